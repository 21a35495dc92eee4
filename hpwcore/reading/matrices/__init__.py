"""Reads a table as a matrix of distances."""

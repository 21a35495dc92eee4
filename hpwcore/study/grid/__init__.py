"""Reads a study file, and expands it into the grid of runs that it asks for."""

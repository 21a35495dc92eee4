"""Reads a table as a list of edges: which columns are the two ends, and which is the length."""

"""Reads a table as one point per row, in the plane, in space or on the globe."""

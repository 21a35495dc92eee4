"""Decides whether a table holds points, a matrix, edges or words."""

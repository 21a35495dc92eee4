"""Seeded inputs, files and networks."""

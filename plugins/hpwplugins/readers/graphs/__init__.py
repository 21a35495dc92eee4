"""Readers of graph formats, and of the benchmark formats of route planning."""

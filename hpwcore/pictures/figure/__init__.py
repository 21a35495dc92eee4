"""Draws a plot with matplotlib, one layer at a time."""

"""Reads objects that are already in memory: arrays, data frames, mappings and NetworkX graphs."""

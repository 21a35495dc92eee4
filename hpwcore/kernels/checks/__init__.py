"""Compiled loops that check and measure a finished network: its tables, its routes and its graph."""

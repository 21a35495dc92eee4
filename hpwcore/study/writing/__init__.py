"""Writes a study's results: the tables, the plots and the report."""

"""Judges and file readers that share no code with the product."""

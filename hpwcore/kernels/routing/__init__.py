"""Compiled loops that route messages by following the tables, and that measure the routes."""

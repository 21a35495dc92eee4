"""The table that every tabular format is turned into, and what can be told about its columns."""

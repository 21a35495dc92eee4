"""Readers of binary tables and arrays: NumPy, Excel and Parquet."""

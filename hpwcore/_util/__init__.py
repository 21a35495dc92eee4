"""Private helpers for every layer: array checks, threads, budgets, progress displays and safe file writing."""

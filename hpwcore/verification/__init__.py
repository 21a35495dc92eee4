"""Verifies a network: routes messages, recomputes the distances, and compares the results with the guarantee."""

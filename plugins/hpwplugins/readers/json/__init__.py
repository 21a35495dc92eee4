"""Readers of JSON: records, matrices, replies of routing services, and nodes with links."""

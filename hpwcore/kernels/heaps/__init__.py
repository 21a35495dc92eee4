"""Two binary heaps: `search` keeps each vertex once and can lower its key, and `plain` keeps any items."""

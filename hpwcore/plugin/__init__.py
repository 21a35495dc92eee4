"""The plugin machinery: the hooks, discovery, the specs that name backends, and adapters for plain Python."""

"""The basis of all reading: the `Reader` interface, a file's bytes and their encoding, and the limits on size."""

"""What all reading rests on: the `Reader` interface, the source of bytes, its encoding, and limits on its size."""

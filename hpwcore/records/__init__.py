"""Plain data: what is asked of a network and proven of it, its graph and tables as flat arrays, and its routes.

Nothing here calls compiled code, so kernels and every other layer may import these records.
"""

"""Makes a checked `Dataset` of points, words, a matrix or a graph, once it is known which the input holds."""

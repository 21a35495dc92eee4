"""Figures about a built network, for `Network.measure` and for studies alike.

A `Measure` is a backend that turns a network into a few numbers. This package holds its interface, and the code that
runs measures and checks their answers. The built-in measures are a plugin like any other, in `hpwplugins.measures`.
"""

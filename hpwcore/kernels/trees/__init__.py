"""Compiled loops that grow, check, bound and label a tree of clusters.

A tree is a set of arrays in preorder. A node holds the items `order[start[node]:stop[node]]`, and `after[node]` is the
first node past its subtree. So its first child is `node + 1`, and each further child is `after` of the one before.
"""

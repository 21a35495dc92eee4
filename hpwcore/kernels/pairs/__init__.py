"""The compiled search for pairs of clusters, which the builders share.

`walk.py` splits pairs of nodes until a builder's test accepts them, and `decomposition.py` runs that walk on all cores.
`clusters.py` packs what a test needs to know of each node. `filling.py` turns the pairs into tables, and
`certificate.py` computes a stretch for any builder's pairs.
"""

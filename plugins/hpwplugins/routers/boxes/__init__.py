"""The router `boxes`, in which a message carries its target's coordinates in place of a label.

A table holds bounding boxes in place of intervals of labels. `cover.py` finds the boxes, `schemes.py` defines the
tables and one hop, and `skipping.py` routes batches at `reach=2`, where a vertex also sees its neighbours' tables.
"""

"""The router `chew`: local routing on a Delaunay triangulation, with routes at most 5.90 times the direct distance.

It is Chew's algorithm as adapted by Bonichon, Bose, De Carufel, Perković and van Renssen (arXiv 1501.01783). A message
carries the positions of its source and its target, and follows the triangles that the segment between them crosses.
`walk.py` makes one hop, `proof.py` decides whether the published bound applies, and `router.py` joins the two.
"""

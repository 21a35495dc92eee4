"""Readers of point clouds and of the vertices of meshes."""

"""Readers of map formats: GeoJSON, GeoPackage, Shapefile, GPX and KML."""

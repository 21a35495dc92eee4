"""Reads delimited text: finds its separator, header and layout, and splits it into cells."""

"""What the text of a single cell or header means: a number, a missing value, an angle or a geometry."""

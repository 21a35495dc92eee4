"""A PNG with fewer colours. Pillow comes with matplotlib."""

import io

from PIL import Image


def reduce_palette(png: bytes, colors: int) -> bytes:
    """The picture in a palette that covers its range of colours, so that a route's few pixels keep theirs."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    reduced = io.BytesIO()
    picture.quantize(colors, Image.Quantize.MAXCOVERAGE, kmeans=1).save(reduced, "png", optimize=True)
    return reduced.getvalue()

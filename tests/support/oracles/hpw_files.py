"""A reader and a writer of .hpw files that follow docs/format.md and share no code with hpwcore."""

import json
import math
import re
import struct
import zlib
from pathlib import Path

import numpy as np

FIXTURES = Path(__file__).parents[2] / "fixtures"
SIGNATURE = bytes.fromhex("894850570d0a1a0a")


def block_sums(body):
    return b"".join(zlib.crc32(body[at : at + 65536]).to_bytes(4, "little") for at in range(0, len(body), 65536))


def version_of(text):
    """3 only for planned links, and 2 only for what a reader of version 1 would misroute."""
    if re.search(rb'"links": ?"planned"', text):
        return 3
    return 2 if re.search(rb'"(via|scheme_\w+)": ?\{', text) else 1


def split(content):
    """The metadata's text and the body of a sound file."""
    signature, version, head_sum, text_size, body_size = struct.unpack_from("<8sIIQQ", content)
    start = 32 + text_size
    body = content[start : start + body_size]
    assert (signature, version, start % 64) == (SIGNATURE, version_of(content[32:start]), 0)
    assert head_sum == zlib.crc32(content[16:start])
    assert content[start + body_size :] == block_sums(body)
    return content[32:start], body


def join(text, body):
    """A file with right checksums, whatever it holds."""
    text += b" " * (-(32 + len(text)) % 64)
    head = struct.pack("<QQ", len(text), len(body)) + text
    return SIGNATURE + struct.pack("<II", version_of(text), zlib.crc32(head)) + head + body + block_sums(body)


def read_file(path):
    """The metadata, without the directory of arrays, and the arrays."""
    text, body = split(Path(path).read_bytes())
    metadata, arrays = json.loads(text, parse_constant=_refuse), {}
    for name, entry in metadata.pop("arrays").items():
        assert entry["offset"] % 64 == 0
        flat = np.frombuffer(body, entry["dtype"], math.prod(entry["shape"]), entry["offset"])
        arrays[name] = flat.reshape(entry["shape"]).copy()
    return metadata, arrays


def write_file(path, metadata, arrays):
    body, directory = b"", {}
    for name, array in arrays.items():
        directory[name] = {"dtype": array.dtype.str, "shape": array.shape, "offset": len(body)}
        body += array.tobytes() + bytes(-array.nbytes % 64)
    Path(path).write_bytes(join(json.dumps({**metadata, "arrays": directory}).encode(), body))


def _refuse(constant):
    raise AssertionError(f"{constant} is not JSON")

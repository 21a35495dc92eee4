"""The names and numbers that a mesh uses on a host. A link's depend on its two hosts alone, so they outlast updates."""

import base64
import collections
import hashlib
import ipaddress
import json
import re
import unicodedata
from collections.abc import Sequence

from hpwcore.exports.linux.hosts import Host

INTERFACE = "hpw[a-z2-7]{11}[ab]"
"""The pattern of every interface's name, which has the 15 characters that Linux allows."""

# The ports stay below those that Linux hands out to clients. Their count is a prime, so that evenly spaced addresses,
# such as 10.N.0.1 or fd77:N::1, get different ones, just as consecutive addresses do.
FIRST_PORT, N_PORTS = 10_000, 18_077

# Route protocols that Linux assigns to nobody. They tell our routes from all others.
SETTLED_PROTOCOL, STAGED_PROTOCOL, GUARD_PROTOCOL = 177, 178, 179
# A guard is an `unreachable` route over a part of the mesh. At this metric it loses to any real route to that part.
GUARD_METRIC = 1 << 30
BIRD_TABLE = 17_700
"""The kernel's routing table for BIRD's routes, and the priority of the rule that looks there."""

_PLAIN = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))\w(?:[\w.-]{0,98}\w)?", re.ASCII | re.IGNORECASE)
_LONGEST_HINT = 24


def folder_names(names: Sequence[str]) -> list[str]:
    """Each host's folder: its name where that is plain, else a hint of it, a plus sign and a digest.

    A plain name is the same one folder on every system. Some know no case, and Windows keeps a few names for devices.
    """
    uses = collections.Counter(name.lower() for name in names)
    return [name if _PLAIN.fullmatch(name) and uses[name.lower()] == 1 else _spelt_safely(name) for name in names]


def interface_name(host: Host, peer: Host) -> str:
    """A host's interface to a peer. The two ends of a link differ in the last letter only."""
    return f"hpw{_digest(*sorted((host.name, peer.name)))}{'a' if host.name < peer.name else 'b'}"


def link_port(host: Host) -> int:
    """The port on which each of a host's peers listens for it."""
    return host.link_port or FIRST_PORT + int(host.address) % N_PORTS


def router_id(host: Host) -> ipaddress.IPv4Address:
    """The 32 bits by which OSPF knows a host: its IPv4 address, or else a digest of its IPv6 address."""
    packed = host.address.packed
    return ipaddress.IPv4Address(packed if len(packed) == 4 else hashlib.sha256(packed).digest()[:4])


def _spelt_safely(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    hint = "-".join(re.findall("[A-Za-z0-9]+", letters))[:_LONGEST_HINT]
    return f"{hint or 'host'}+{_digest(name)}"


def _digest(*names: str) -> str:
    return base64.b32encode(hashlib.sha256(json.dumps(names).encode()).digest()).decode().lower()[:11]

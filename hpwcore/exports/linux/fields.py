"""The cells of a hosts file, checked. A parser's `ValueError` ends the sentence "The address of 'a' ..."."""

import base64
import ipaddress
import re
from collections.abc import Callable
from typing import Any

from hpwcore.reading.cells.cells import is_missing, quoted

Address = ipaddress.IPv4Address | ipaddress.IPv6Address

WITH_PORT = re.compile(r"(\[.*\]|[^:]*):[0-9]{1,5}")
# A last label of digits alone is a mistyped IPv4 address.
_DOMAIN = re.compile(r"(?=.{1,254}$)(?:(?!-)[\w-]{1,63}\.)*(?!-|\d+\.?$)[\w-]{1,63}\.?", re.ASCII)
_KEY = re.compile(r"[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=")


def _address(text: str) -> Address:
    if not text:
        raise ValueError("is empty. Give its address in the mesh, such as 10.77.0.1 or fd77::1.")
    bare, slash, prefix = text.partition("/")
    address = _ip(bare)
    if address is None:
        raise ValueError(f"is {quoted(text)}, which is no IP address. Give one such as 10.77.0.1 or fd77::1.")
    if slash and prefix != str(address.max_prefixlen):
        raise ValueError(f"is {quoted(text)}, which has a network's prefix. Give the address alone: {address}")
    if isinstance(address, ipaddress.IPv4Address):
        special = address.packed[0] == 0 or address.packed == b"\xff" * 4
    else:
        special = address.is_unspecified or address.ipv4_mapped is not None
    if special or address.is_loopback or address.is_multicast or address.is_link_local:
        raise ValueError(f"is {address}, to which no host can route. Give one such as 10.77.0.1 or fd77::1.")
    return address


def _endpoint(text: str) -> str | None:
    if is_missing(text):
        return None
    bare = ported[1] if (ported := WITH_PORT.fullmatch(text)) else text
    if (address := _ip(bare[1:-1] if bare[:1] + bare[-1:] == "[]" else bare)) is not None:
        return bracketed(address)
    if not _DOMAIN.fullmatch(bare):
        raise ValueError(
            f"is {quoted(text)}, which is neither an IP address nor a domain name. "
            "Give one at which other hosts reach it or, for a host behind NAT, leave it empty."
        )
    return bare.lower()


def _public_key(text: str) -> str:
    # The cell is never shown: it may be a private key that was pasted by mistake.
    if not _KEY.fullmatch(text) or not any(base64.b64decode(text)):
        fault = "is no WireGuard key" if text else "is empty"
        raise ValueError(f"{fault}. Give the 44 characters that `wg pubkey` prints on that host.")
    return text


def _link_port(text: str) -> int | None:
    if is_missing(text):
        return None
    if not re.fullmatch(r"[0-9]{1,5}", text) or not 0 < int(text) < 1 << 16:
        raise ValueError(f"is {quoted(text)}. Give a port from 1 to 65535, or leave it empty.")
    return int(text)


PARSERS: dict[str, Callable[[str], Any]] = {
    "address": _address,
    "endpoint": _endpoint,
    "public_key": _public_key,
    "link_port": _link_port,
}


def _ip(text: str) -> Address | None:
    try:
        # Python takes any text after % for an IPv6 zone.
        return None if "%" in text else ipaddress.ip_address(text)
    except ValueError:
        return None


def bracketed(address: Address) -> str:
    """An address as it stands before a port."""
    return f"[{address}]" if address.version == 6 else str(address)

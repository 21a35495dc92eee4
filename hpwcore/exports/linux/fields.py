"""The cells of a hosts file, checked. A parser's `ValueError` ends the sentence "The address of 'a' ..."."""

import base64
import ipaddress
import re
from collections.abc import Callable
from typing import Any

from hpwcore.reading.cells.cells import is_missing, quoted

Address = ipaddress.IPv4Address | ipaddress.IPv6Address
Prefix = ipaddress.IPv4Network | ipaddress.IPv6Network
PrefixedAddress = ipaddress.IPv4Interface | ipaddress.IPv6Interface

WITH_PORT = re.compile(r"(\[.*\]|[^:]*):[0-9]{1,5}")
# A last label of digits alone is a mistyped IPv4 address.
_DOMAIN = re.compile(r"(?=.{1,254}$)(?:(?!-)[\w-]{1,63}\.)*(?!-|\d+\.?$)[\w-]{1,63}\.?", re.ASCII)
_KEY = re.compile(r"[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=")
_WHOLE_NUMBER = re.compile(r"([0-9]{1,9})(?:[.,]00?)?")
_YES, _NO = {"yes", "y", "true", "t", "on", "1", "1.0"}, {"no", "n", "false", "f", "off", "0", "0.0"}
# This host, loopback, link-local, multicast and broadcast; and in IPv6 the addresses that stand for IPv4 ones.
_UNROUTABLE = [
    *map(ipaddress.ip_network, ("0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16", "224.0.0.0/4", "255.255.255.255")),
    *map(ipaddress.ip_network, ("::/127", "fe80::/10", "ff00::/8", "::ffff:0:0/96")),
]
# IPv6 needs 1280 bytes, and WireGuard adds up to 80 to a packet.
_LEAST_MTU, _MOST_MTU = 1280, 65535 - 80


def _address(text: str) -> PrefixedAddress:
    examples = "such as 10.77.0.1, 10.77.0.1/24 or fd77::1"
    if not text:
        raise ValueError(f"is empty. Give its address in the mesh, {examples}.")
    if (address := _prefixed(text)) is None:
        raise ValueError(f"is {quoted(text)}, which is no IP address. Give one {examples}.")
    if special := _unroutable_part(address.network):
        raise ValueError(f"is {text}, which overlaps {special}, to which no host can route. Give one {examples}.")
    return address


def _subnets(text: str) -> tuple[Prefix, ...]:
    subnets = []
    for word in [] if _is_blank(text) else re.findall(r"[^\s,;]+", text):
        if (subnet := _prefixed(word)) is None:
            fault = "is no prefix. Give prefixes with spaces between them, such as 192.168.1.0/24 192.168.2.0/24"
        elif subnet.ip != subnet.network.network_address:
            fault = f"is an address inside a subnet. Give the subnet itself: {subnet.network}"
        elif special := _unroutable_part(subnet.network):
            fault = f"overlaps {special}, to which no host can route. Give only the networks behind that host."
        else:
            subnets.append(subnet.network)
            continue
        raise ValueError(f"include {quoted(word)}, which {fault}")
    return tuple(subnets)


def _transit(text: str) -> bool:
    # A dash or "none" could mean either, so only an empty cell stands for the default.
    if text and text.lower() not in _YES | _NO:
        raise ValueError(f"is {quoted(text)}. Give no if it must not forward for others, and else yes or nothing.")
    return text.lower() not in _NO


def _endpoint(text: str) -> str | None:
    if is_missing(text):
        return None
    bare = ported[1] if (ported := WITH_PORT.fullmatch(text)) else text
    if (address := _ip(bare[1:-1] if bare[:1] + bare[-1:] == "[]" else bare)) is not None:
        return _bracketed(address)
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


def _number(text: str, least: int, most: int, wanted: str) -> int | None:
    if _is_blank(text):
        return None
    if not (whole := _WHOLE_NUMBER.fullmatch(text)) or not least <= int(whole[1]) <= most:
        raise ValueError(f"is {quoted(text)}. Give {wanted.format(least, most)}, or leave it empty.")
    return int(whole[1])


PARSERS: dict[str, Callable[[str], Any]] = {
    "address": _address,
    "endpoint": _endpoint,
    "public_key": _public_key,
    "subnets": _subnets,
    "transit": _transit,
    "max_links": lambda text: _number(text, 1, 10**9, "a whole number of links, at least {}"),
    "mtu": lambda text: _number(text, _LEAST_MTU, _MOST_MTU, "a number of bytes from {} to {}"),
    "link_port": lambda text: _number(text, 1, 65535, "a port from {} to {}"),
}


def endpoint_address(endpoint: str | None) -> Address | None:
    """The address of a checked endpoint, or None if it is a domain name or is missing."""
    return _ip((endpoint or "").strip("[]"))


def _is_blank(text: str) -> bool:
    """A spreadsheet's error, such as #REF!, stands where a value was meant to be."""
    return is_missing(text) and not text.endswith(("!", "?"))


def _prefixed(text: str) -> PrefixedAddress | None:
    try:
        return None if "%" in text else ipaddress.ip_interface(text)
    except ValueError:
        return None


def _unroutable_part(prefix: Prefix) -> Prefix | None:
    return next((each for each in _UNROUTABLE if each.version == prefix.version and each.overlaps(prefix)), None)


def _ip(text: str) -> Address | None:
    try:
        # Python takes any text after % for an IPv6 zone.
        return None if "%" in text else ipaddress.ip_address(text)
    except ValueError:
        return None


def _bracketed(address: Address) -> str:
    """An address as it stands before a port."""
    return f"[{address}]" if address.version == 6 else str(address)

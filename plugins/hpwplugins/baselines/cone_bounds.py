"""Published upper bounds on the spanning and routing ratios of graphs with k cones. None means no bound."""

import math

THETA_SOURCES = {4: "Bose, De Carufel, Hill and Smid", 5: "Bose, Hill and Ooms"}
THETA_SOURCE = "Bose, De Carufel, Morin, van Renssen and Verdonschot"
YAO_SOURCES = {4: "Bose, Damian, Douïeb, O'Rourke, Seamone, Smid and Wuhrer"}
YAO_SOURCE = "Barba et al."


def cone_ratio(k: int) -> float | None:
    """`1 / (1 - 2 sin(pi / k))`, of Ruppert and Seidel: each hop within the target's cone makes enough progress."""
    return 1 / (1 - 2 * math.sin(math.pi / k)) if k >= 7 else None


def theta_spanning_ratio(k: int) -> float | None:
    """The spanning ratio of the Theta graph.

    >>> round(theta_spanning_ratio(6), 4), round(theta_spanning_ratio(7), 4)
    (2.0, 3.5135)
    """
    half = math.pi / k
    if k < 7:
        return {4: 17.0, 5: 5.70, 6: 2.0}.get(k)
    if k % 2:
        return math.cos(half / 2) / (math.cos(half) - math.sin(1.5 * half))
    return 1 + 2 * math.sin(half) / (1 if k % 4 else math.cos(half) - math.sin(half))


def theta_routing_ratio(k: int) -> float | None:
    """The routing ratio of Theta routing on the Theta graph."""
    spanning = theta_spanning_ratio(k)
    if k < 7 or spanning is None or k % 4 == 2:
        return cone_ratio(k)
    return 1 + 2 * math.sin(math.pi / k) * spanning if k % 2 else spanning


def yao_spanning_ratio(k: int) -> float | None:
    """The spanning ratio of the Yao graph."""
    if k < 7:
        return {4: 8 * math.sqrt(2) * (26 + 23 * math.sqrt(2)), 5: 2 + math.sqrt(3), 6: 5.8}.get(k)
    return 1 / (1 - 2 * math.sin(0.75 * math.pi / k)) if k % 2 else cone_ratio(k)

"""The colours of plots and of the viewer. A route's three legs stay distinct under common colour blindness."""

import attrs


@attrs.frozen(kw_only=True)
class Theme:
    """A colour for each thing that is drawn. `sea` fills a map's outline."""

    paper: str
    sea: str
    grid: str
    text: str
    muted: str
    edge: str
    point: str
    cell: str
    heavy: str
    climb: str
    crossing: str
    descent: str

    def leg(self, name: str) -> str:
        """The colour of one leg of a route; a route without legs has the crossing's."""
        return {"climb": self.climb, "descent": self.descent}.get(name, self.crossing)


LIGHT = Theme(
    paper="#ffffff",
    sea="#f6f8fb",
    grid="#d9dfe8",
    text="#17202e",
    muted="#5d6878",
    edge="#4c7bb3",
    point="#1d3557",
    cell="#8a7660",
    heavy="#7b3fa0",
    climb="#e69500",
    crossing="#c2185b",
    descent="#009e73",
)
DARK = Theme(
    paper="#0b1220",
    sea="#0e1829",
    grid="#22304a",
    text="#eef3fb",
    muted="#93a2ba",
    edge="#4f9be8",
    point="#d5e8ff",
    cell="#b8a382",
    heavy="#c99bf0",
    climb="#ffc233",
    crossing="#ff5c8a",
    descent="#3ee6a8",
)

"""Cross-sections, bent about their strong axis."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

from .errors import ModelError, keyword, unknown
from .quantities import number

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}


@dataclass(frozen=True)
class Section:
    """With a yield stress ``fy`` it gives a member ``mp`` and ``np``; with a modulus ``e``, ``ei`` and ``ea``.

    >>> Section.rectangle(b=2, h=6).plastic_modulus
    18.0
    """

    plastic_modulus: float | None = None
    area: float | None = None
    inertia: float | None = None
    web_fraction: float | None = None  # the area outside the flanges, for the Eurocode 3 rule
    definition: dict[str, Any] | None = field(default=None, compare=False, repr=False)  # kept by files

    def __post_init__(self) -> None:
        given = {k: v for k, v in vars(self).items() if v is not None and k != "definition"}
        _dimensions(**given)
        if self.plastic_modulus is None and self.area is None:
            raise ModelError("a section needs a plastic_modulus or an area")
        if self.definition is None:
            object.__setattr__(self, "definition", {k: float(v) for k, v in given.items()})

    @classmethod
    def rectangle(cls, b: float, h: float) -> Self:
        return cls(b * h**2 / 4, b * h, b * h**3 / 12, None, {"shape": "rectangle", **_dimensions(b=b, h=h)})

    @classmethod
    def i_section(cls, h: float, b: float, tw: float, tf: float) -> Self:
        """Equal flanges, without root fillets."""
        definition = {"shape": "i", **_dimensions(h=h, b=b, tw=tw, tf=tf)}
        if 2 * tf >= h or tw > b:
            raise ModelError("an I section needs 2 tf < h and tw <= b")
        return cls(*_hollowed(b, h, b - tw, h - 2 * tf), 1 / (1 + 2 * b * tf / (tw * (h - 2 * tf))), definition)

    @classmethod
    def box(cls, h: float, b: float, t: float) -> Self:
        """A rectangular tube with sharp corners."""
        definition = {"shape": "box", **_dimensions(h=h, b=b, t=t)}
        if 2 * t >= min(h, b):
            raise ModelError("a box needs 2 t < h and 2 t < b")
        return cls(*_hollowed(b, h, b - 2 * t, h - 2 * t), 1 / (1 + b / (h - 2 * t)), definition)

    @classmethod
    def tube(cls, d: float, t: float) -> Self:
        """A circular tube of outer diameter d."""
        definition = {"shape": "tube", **_dimensions(d=d, t=t)}
        if 2 * t > d:
            raise ModelError("a tube needs 2 t <= d")
        bore = d - 2 * t
        area, inertia = math.pi * (d**2 - bore**2) / 4, math.pi * (d**4 - bore**4) / 64
        return cls((d**3 - bore**3) / 6, area, inertia, None, definition)

    @classmethod
    def named(cls, name: str, unit: str) -> Self:
        """An IPE, HE or W profile (``"IPE330"``, ``"HEB200"``, ``"W690x250x192"``) in the model's length unit."""
        unit = keyword(unit, "length unit", MILLIMETRES)
        try:
            from structuralcodes.geometry import profiles
        except ImportError:
            raise ModelError(f"the section {name!r} needs the structuralcodes package: the extra 'sections'") from None
        table = {n.upper(): (n, f) for f in (profiles.IPE, profiles.HE, profiles.W) for n in f.profiles()}
        key = name.replace(" ", "").upper()
        if key.startswith("HE") and key[-1] in "ABM":  # HE 200 B is HEB200
            key = "HE" + key[-1] + key[2:-1]
        if key not in table:
            raise ModelError(unknown("section", name, [n for n, _ in table.values()]))
        name, family = table[key]
        p, mm = family(name), MILLIMETRES[unit]
        web = float(1 - 2 * p.b * p.tf / p.A)
        return cls(float(p.Wply) / mm**3, float(p.A) / mm**2, float(p.Iy) / mm**4, web, {"name": name, "unit": unit})


def _dimensions(**sizes: float) -> dict[str, float]:
    for key, size in sizes.items():
        if number(size, key) <= 0:
            raise ModelError(f"a section's {key} must be positive, not {size:g}")
    return {key: float(size) for key, size in sizes.items()}


def _hollowed(b: float, h: float, gap: float, depth: float) -> tuple[float, float, float]:
    return (b * h**2 - gap * depth**2) / 4, b * h - gap * depth, (b * h**3 - gap * depth**3) / 12

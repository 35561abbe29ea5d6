"""Cross-sections, with their strong axis as the member's local z."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from frames.errors import ModelError, keyword
from frames.quantities import number

from .profiles import profile

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
DENSITY = 7850.0  # of steel, in kg/m^3
SIZES = ("plastic_modulus", "area", "inertia", "plastic_modulus_minor", "torsion_modulus")
CLOSED_SHAPES = ("tube", "box")


@dataclass(frozen=True)
class Section:
    """The cross-section of a member.

    With a yield stress ``fy`` it gives ``mp`` and ``np``, and in a space frame also ``mp_minor`` and ``tp``. With a
    modulus ``e`` it gives ``ei`` and ``ea``.

    Args:
        plastic_modulus: About the major axis.
        area: Of the cross-section.
        inertia: The second moment of area, about the major axis.
        web_fraction: The share of the area outside the flanges, for the Eurocode 3 rule.
        definition: How it was made, which files keep. Leave it out.
        plastic_modulus_minor: About the minor axis.
        torsion_modulus: The plastic torque over the yield stress in shear, without warping.

    Examples:
        >>> Section.rectangle(b=2, h=6).plastic_modulus
        18.0
    """

    plastic_modulus: float | None = None
    area: float | None = None
    inertia: float | None = None
    web_fraction: float | None = None
    definition: dict[str, Any] | None = field(default=None, compare=False, repr=False)
    plastic_modulus_minor: float | None = None
    torsion_modulus: float | None = None

    def __post_init__(self) -> None:
        given = {k: v for k, v in vars(self).items() if v is not None and k != "definition"}
        _dimensions(**given)
        if self.plastic_modulus is None and self.area is None:
            raise ModelError("a section needs a plastic_modulus or an area")
        if self.definition is None:
            object.__setattr__(self, "definition", {k: float(v) for k, v in given.items()})

    @classmethod
    def rectangle(cls, b: float, h: float) -> Self:
        """A solid rectangle.

        Args:
            b: The width.
            h: The depth.

        Returns:
            The section.
        """
        definition = {"shape": "rectangle", **_dimensions(b=b, h=h)}
        return cls(
            **_major_axis(b, h),
            plastic_modulus_minor=h * b**2 / 4,
            torsion_modulus=_plate_torsion(b, h),
            definition=definition,
        )

    @classmethod
    def i_section(cls, h: float, b: float, tw: float, tf: float) -> Self:
        """Equal flanges, without root fillets.

        Args:
            h: The depth.
            b: The flanges' width.
            tw: The web's thickness.
            tf: The flanges' thickness.

        Returns:
            The section.
        """
        definition = {"shape": "i", **_dimensions(h=h, b=b, tw=tw, tf=tf)}
        if 2 * tf >= h or tw > b:
            raise ModelError("an I section needs 2 tf < h and tw <= b")
        web = h - 2 * tf
        return cls(
            **_major_axis(b, h, b - tw, web),
            web_fraction=1 / (1 + 2 * b * tf / (tw * web)),
            plastic_modulus_minor=tf * b**2 / 2 + web * tw**2 / 4,
            torsion_modulus=_open_torsion(h, b, tw, tf),
            definition=definition,
        )

    @classmethod
    def box(cls, h: float, b: float, t: float) -> Self:
        """A rectangular tube with sharp corners.

        Args:
            h: The outer depth.
            b: The outer width.
            t: The wall's thickness.

        Returns:
            The section.
        """
        definition = {"shape": "box", **_dimensions(h=h, b=b, t=t)}
        if 2 * t >= min(h, b):
            raise ModelError("a box needs 2 t < h and 2 t < b")
        return cls(
            **_major_axis(b, h, b - 2 * t, h - 2 * t),
            web_fraction=1 / (1 + b / (h - 2 * t)),
            plastic_modulus_minor=_major_axis(h, b, h - 2 * t, b - 2 * t)["plastic_modulus"],
            torsion_modulus=2 * (h - t) * (b - t) * t,
            definition=definition,
        )

    @classmethod
    def tube(cls, d: float, t: float) -> Self:
        """A circular tube.

        Args:
            d: The outer diameter.
            t: The wall's thickness.

        Returns:
            The section.
        """
        definition = {"shape": "tube", **_dimensions(d=d, t=t)}
        if 2 * t > d:
            raise ModelError("a tube needs 2 t <= d")
        bore = d - 2 * t
        area = math.pi * (d**2 - bore**2) / 4
        inertia = math.pi * (d**4 - bore**4) / 64
        modulus = (d**3 - bore**3) / 6
        torsion = math.pi * modulus / 2
        return cls(
            modulus, area, inertia, plastic_modulus_minor=modulus, torsion_modulus=torsion, definition=definition
        )

    @classmethod
    def named(cls, name: str, unit: str) -> Self:
        """A rolled profile. It needs the extra ``sections``.

        Args:
            name: As ``"IPE330"``, ``"HEB200"``, ``"UB457x191x67"`` or ``"W14x90"``.
            unit: The model's length unit: mm, cm, m, in or ft.

        Returns:
            The section.
        """
        unit = keyword(unit, "length unit", MILLIMETRES)
        p = profile(name)
        mm = MILLIMETRES[unit]
        is_channel = p.name.startswith("UPN")
        return cls(
            plastic_modulus=p.plastic_modulus / mm**3,
            area=p.area / mm**2,
            inertia=p.inertia / mm**4,
            web_fraction=None if is_channel else 1 - 2 * p.b * p.tf / p.area,
            plastic_modulus_minor=p.plastic_modulus_minor / mm**3,
            torsion_modulus=_open_torsion(p.h, p.b, p.tw, p.tf) / mm**3,
            definition={"name": p.name, "unit": unit},
        )

    def scaled(self, factor: float) -> Self:
        """As if its plates were thicker, with the same outline.

        Args:
            factor: On its area, its moduli and its inertia.

        Returns:
            The section. A tube or a box keeps its shape, on which its yield rule depends.
        """
        _dimensions(scale=factor)
        grown = {name: factor * value for name in SIZES if (value := getattr(self, name))}
        definition = None
        if self.definition is not None and self.shape in CLOSED_SHAPES:
            definition = {**self.definition, "scale": factor * self.definition.get("scale", 1.0)}
        return replace(self, definition=definition, **grown)

    @property
    def shape(self) -> str | None:
        """One of "rectangle", "i", "box" or "tube", where it was made from its dimensions."""
        return (self.definition or {}).get("shape")

    @property
    def label(self) -> str:
        """Its name, or its shape and dimensions."""
        keys = dict(self.definition or {})
        shape = keys.pop("shape", "section")
        shape = "I" if shape == "i" else shape
        scale = f", scaled by {keys.pop('scale'):.4g}" if "scale" in keys else ""
        return keys.get("name") or f"{shape} " + " × ".join(f"{value:.4g}" for value in keys.values()) + scale


def _plate_torsion(a: float, b: float) -> float:
    """Twice the volume of a sand heap on a rectangle."""
    return min(a, b) ** 2 * (3 * max(a, b) - min(a, b)) / 6


def _open_torsion(h: float, b: float, tw: float, tf: float) -> float:
    """The flanges and the web, each on its own: a lower bound."""
    return 2 * _plate_torsion(b, tf) + _plate_torsion(h - 2 * tf, tw)


def _dimensions(**sizes: float) -> dict[str, float]:
    for key, size in sizes.items():
        if number(size, key) <= 0:
            raise ModelError(f"a section's {key} must be positive, not {size:g}")
    return {key: float(size) for key, size in sizes.items()}


def _major_axis(b: float, h: float, gap: float = 0, depth: float = 0) -> dict[str, Any]:
    """The properties of a rectangle b by h, less a central one of ``gap`` by ``depth``."""
    return {
        "plastic_modulus": (b * h**2 - gap * depth**2) / 4,
        "area": b * h - gap * depth,
        "inertia": (b * h**3 - gap * depth**3) / 12,
    }

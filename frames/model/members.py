"""Members: what the user gave, and the strengths and stiffnesses that follow."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy

from frames.errors import ModelError, clean_name, keyword, unknown
from frames.quantities import is_zero, number, positive, proportional
from frames.sections import closed as closed_sections
from frames.sections.interaction import Point, as_rule, corners, facets
from frames.sections.shapes import CLOSED_SHAPES, Section
from frames.sections.surfaces import biaxial, ec3_planes
from reliability.arrays import Array
from reliability.variables.expressions import Expression

STRENGTHS = ("mp", "mp_hogging", "mp_start", "mp_end", "np", "np_compression", "fy", "mp_minor", "tp")
QUANTITIES = (*STRENGTHS, "e", "ei", "ea")
KEYS = (
    *QUANTITIES,
    "releases",
    "section",
    "interaction",
    "web_fraction",
    "haunch_start",
    "haunch_end",
    "roll",
    "group",
)
SPACE_KEYS = ("mp_minor", "tp", "roll")


@dataclass(frozen=True, eq=False)
class Member:
    """``given`` holds the keys as the user set them; the other fields are what they amount to."""

    name: str
    start: str
    end: str
    given: Mapping[str, Any]
    mp: Expression | None
    np: Expression | None
    ei: Expression | None
    ea: Expression | None
    releases: tuple[str, ...]
    polygon: list[Point] | None
    mp_minor: Expression | None = None
    tp: Expression | None = None
    np_compression: Expression | None = None

    @property
    def is_bar(self) -> bool:
        return self.mp is None

    @property
    def shape(self) -> str | None:
        """The shape of its section, if that is known."""
        return self.given["section"].shape if "section" in self.given else None

    @property
    def area(self) -> float | None:
        """The area of its section, if that is known."""
        return self.given["section"].area if "section" in self.given else None

    @property
    def is_round(self) -> bool:
        """A round tube in space, which is as strong about any axis as about its own two."""
        if self.shape != "tube" or self.mp is None or self.mp_minor is None:
            return False
        return self.polygon is not None or ("mp_hogging" not in self.given and proportional(self.mp, self.mp_minor))

    @property
    def has_surface(self) -> bool:
        """Whether its bending is limited by the `planes` of a yield surface, and not by each moment on its own."""
        return self.polygon is not None or self.is_round

    @property
    def torsion_joins(self) -> bool:
        """Whether the torque is part of its interaction: in a closed section, all of one material."""
        if self.polygon is None or self.mp is None or self.tp is None:
            return False
        return self.shape in CLOSED_SHAPES and proportional(self.tp, self.mp)

    def moment_limits(self, where: str = "span") -> tuple[Expression, Expression]:
        """Sagging and hogging strength at the ``"start"``, at the ``"end"`` or in the ``"span"``."""
        assert self.mp is not None
        own = self.given.get("mp_" + where)
        return (self.mp, self.given.get("mp_hogging", self.mp)) if own is None else (own, own)

    def axial_limits(self) -> tuple[Expression, Expression]:
        """Tension and compression strength."""
        assert self.np is not None
        return self.np, self.np_compression or self.np

    @property
    def axial_strength(self) -> Expression | None:
        """``np``; for a member that takes compression only, its strength in compression."""
        return self.np_compression if self.np is not None and is_zero(self.np) else self.np

    def check_on(self, length: float) -> None:
        """Raise unless the haunches fit a member of that length."""
        total = self.given.get("haunch_start", 0) + self.given.get("haunch_end", 0)
        if total > length * (1 + 1e-9):
            raise ModelError(f"its haunches are {total:g} long in all, but its length is {length:.10g}")

    def facets(self, where: str) -> list[Point]:
        """The sides a M + b N <= 1 of the yield polygon, at the mean strengths."""
        assert self.polygon is not None
        (sagging, hogging) = self.moment_limits(where)
        (tension, compression) = self.axial_limits()
        return facets(tuple(self.polygon), (sagging.mean, hogging.mean), (tension.mean, compression.mean))

    def planes(self, where: str) -> Array:
        """The yield surface at the mean strengths, as rows with ``row @ (N, Mz) <= 1``.

        In space they are on (N, Mz, My), and where `torsion_joins` on (N, Mz, My, T).
        """
        planes = self._bending_planes(where)
        if self.tp is None or not self.torsion_joins:
            return planes
        return closed_sections.with_torsion(planes) / [1, 1, 1, self.tp.mean]

    def _bending_planes(self, where: str) -> Array:
        sagging, hogging = self.moment_limits(where)
        if self.polygon is None:
            sides = numpy.array([(0, 1 / sagging.mean), (0, -1 / hogging.mean)])
        else:
            sides = numpy.array(self.facets(where))[:, ::-1]
        if self.mp is None or self.mp_minor is None:
            return sides
        minor = self.mp_minor.mean
        if self.is_round:  # it has no axes of its own, so an end's strength holds about all of them
            minor *= sagging.mean / self.moment_limits()[0].mean
        ratios = numpy.where(sides[:, 1] > 0, sagging.mean, hogging.mean) / minor
        if self.is_round:
            return biaxial(sides, ratios, closed_sections.regular_sides(closed_sections.ROUND_SIDES))
        if self.given["interaction"] != "ec3":
            return biaxial(sides, ratios)
        if self.shape == "box":
            planes = closed_sections.box_planes(self.given["section"])
        else:
            planes = ec3_planes(self.given.get("web_fraction") or self.given["section"].web_fraction)
        tension, compression = self.axial_limits()
        positive = [tension.mean, sagging.mean, minor]
        negative = [compression.mean, hogging.mean, minor]
        return planes / numpy.where(planes > 0, positive, negative)


def make_member(name: str, start: str, end: str, keys: Mapping[str, Any], in_space: bool = False) -> Member:
    given = {key: _checked(key, value) for key, value in keys.items() if value is not None or key not in KEYS}
    section: Section | None = given.get("section")
    values = {key: given.get(key) for key in ("mp", "np", "np_compression", "ei", "ea", "mp_minor", "tp")}
    compression_only = "np" in given and is_zero(given["np"])
    if not in_space and (beyond := [key for key in SPACE_KEYS if key in given]):
        raise ModelError(f"{beyond[0]} belongs to a space frame, whose nodes have three coordinates")
    if section is None and ("fy" in given or "e" in given):
        raise ModelError("fy and e need a section")
    if section is not None:
        derived = [
            ("mp", "fy", section.plastic_modulus),
            ("np_compression" if compression_only else "np", "fy", section.area),
            ("ei", "e", section.inertia),
            ("ea", "e", section.area),
        ]
        if in_space and section.plastic_modulus is not None:
            torsion = section.torsion_modulus and section.torsion_modulus / math.sqrt(3)  # von Mises
            derived += [("mp_minor", "fy", section.plastic_modulus_minor), ("tp", "fy", torsion)]
        for key, material, size in derived:
            if size is not None and material in given:
                if key not in given:
                    values[key] = given[material] * size
                elif key != "np_compression":  # a strut may be weaker than its section, as it buckles
                    raise ModelError(f"{key} is given twice: directly, and by the section with {material}")
    if values["mp"] is None and values["np"] is None:
        raise ModelError("it needs a strength: mp, np, or a section with fy")
    if compression_only and (values["np_compression"] is None or is_zero(values["np_compression"])):
        raise ModelError("np must be positive; it may be zero only beside a positive np_compression")
    needs: dict[str, tuple[str, ...]] = {"mp": ("mp_hogging", "mp_start", "mp_end", "interaction", "mp_minor", "tp")}
    needs["np"] = ("np_compression", "interaction")
    for needed, dependants in needs.items():
        for key in dependants:
            if key in given and values[needed] is None:
                raise ModelError(f"{key} needs {needed} as well")
    releases = ("start", "end") if values["mp"] is None else given.get("releases", ())
    for where in releases:
        if f"mp_{where}" in given:
            raise ModelError(f"its {where} is released, so it cannot have mp_{where}")
    _check_haunches(given, in_space)
    if in_space and values["mp"] is not None and values["mp_minor"] is None:
        raise ModelError("in a space frame it needs mp_minor, the plastic moment about its local y axis")
    if "web_fraction" in given and given.get("interaction") != "ec3":
        raise ModelError("web_fraction is used only by the ec3 interaction")
    polygon = None
    if "interaction" in given:
        for key in ("np", "np_compression"):
            if key in given and is_zero(given[key]):
                raise ModelError(f"an interaction needs a positive {key}")
        rule = given["interaction"]
        if rule == "ec3" and section is not None and section.shape in CLOSED_SHAPES:
            rule = closed_sections.exact_corners(section)
        polygon = corners(rule, given.get("web_fraction", section and section.web_fraction))
    member = Member(name, start, end, given, releases=releases, polygon=polygon, **values)
    for where in ("span", "start", "end") if polygon is not None else ():
        member.facets(where)
    return member


def _check_haunches(given: Mapping[str, Any], in_space: bool) -> None:
    for where in ("start", "end"):
        if f"haunch_{where}" not in given:
            continue
        if f"mp_{where}" not in given:
            raise ModelError(f"haunch_{where} needs mp_{where}, the strength that it tapers from")
        if "interaction" in given and (in_space or "mp_hogging" in given):
            other = "in a space frame" if in_space else "and mp_hogging"
            raise ModelError(f"a haunch cannot taper with an interaction {other}; model it as members of its own")


def _checked(key: str, value: Any) -> Any:
    if key in QUANTITIES:
        return positive(value, key, zero_allowed=key in ("np", "np_compression"))
    if key == "releases":
        ends = [keyword(e, "release", ("start", "end", "both")) for e in ([value] if isinstance(value, str) else value)]
        return tuple(e for e in ("start", "end") if e in ends or "both" in ends)
    if key == "group":
        return clean_name(value, "group")
    if key == "interaction":
        return as_rule(value)
    if key == "web_fraction":
        if not 0 < number(value, key) < 1:
            raise ModelError(f"web_fraction must lie between 0 and 1, not {value:g}")
        return float(value)
    if key == "roll":
        return number(value, key)
    if key in ("haunch_start", "haunch_end"):
        if number(value, key) <= 0:
            raise ModelError(f"{key} is a length, and must be positive, not {value:g}")
        return float(value)
    if key != "section":
        raise ModelError(unknown("key", key, KEYS))
    if not isinstance(value, Section):
        raise ModelError(f"section must be a Section, such as Section.named('IPE330', unit='m'), not {value!r}")
    return value

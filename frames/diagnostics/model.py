"""Everyday mistakes in a model, which leave it solvable but not what was meant."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from frames.errors import listing
from frames.model.contacts import contacts, layout
from frames.model.frame import Frame
from frames.sections.shapes import CLOSED_SHAPES, DENSITY, MILLIMETRES

from .orientation import leaning_columns, z_up

MOST_OF_A_KIND = 8  # warnings; the rest are counted
DEEPEST = 0.35  # a section's depth over the size of the whole frame
MOST_SLENDER = {False: 500, True: 20_000}  # a member's length over its depth; a bar may be a cable
CANCEL = 0.2  # two lateral load groups whose sum is less than this of either are taken for alternatives


def model_warnings(frame: Frame) -> list[str]:
    """Each warning names the culprit and says what to do."""
    found = list(frame.warnings)
    of_any_frame = (
        _unjoined,
        _repeated,
        _wrong_tails,
        _wrong_units,
        _wrong_masses,
        _closed_sections,
        _load_groups,
    )
    for check in (*of_any_frame, leaning_columns, z_up):
        own = list(check(frame))
        found += own[:MOST_OF_A_KIND]
        if len(own) > MOST_OF_A_KIND:
            found[-1] += f" There are {len(own) - MOST_OF_A_KIND} more of this sort."
    return found + _strong_ends(frame)


def _unjoined(frame: Frame) -> Iterator[str]:
    points, ends = layout(frame)
    nodes = list(frame.nodes)
    members = list(frame.members)
    near, inside = contacts(points, ends)
    for a, b in near:
        yield (
            f"The nodes {nodes[a]!r} and {nodes[b]!r} nearly coincide, {math.dist(points[a], points[b]):.2g} apart, "
            "but are not joined. Use one node, or call frame.connect()."
        )
    on_member = defaultdict(set)
    members_at = defaultdict(list)
    for node, member, _ in inside:
        on_member[member].add(node)
    for member, pair in enumerate(ends.tolist() if inside else ()):
        for node in pair:
            members_at[node].append(member)
    for member, own in on_member.items():
        # Another member overlaps this one if both its ends lie along it, or if each holds an end of the other.
        tips = set(ends[member].tolist())
        meeting = {k for node in own for k in members_at[node]}
        others = {k for k in meeting if set(ends[k].tolist()) <= own | tips or on_member.get(k, set()) & tips}
        if others:
            yield (
                f"The member {members[member]!r} overlaps {listing(members[k] for k in sorted(others))}, so their "
                "strengths add. Remove what is not meant, or call frame.connect()."
            )
        for node in sorted(own - {n for k in others for n in ends[k].tolist()}):
            yield (
                f"The node {nodes[node]!r} lies on the member {members[member]!r} but is not connected to it. "
                "Split the member there, or call frame.connect()."
            )


def _repeated(frame: Frame) -> Iterator[str]:
    between = defaultdict(list)
    for member in frame.members.values():
        between[frozenset((member.start, member.end))].append(member.name)
    for pair, names in between.items():
        if len(names) > 1:
            yield (
                f"The members {listing(names)} repeat each other between the nodes {listing(sorted(pair))}, so their "
                "strengths add. Remove what is not meant, or call frame.connect()."
            )


def _wrong_tails(frame: Frame) -> Iterator[str]:
    used = {v for load in frame.loads for e in load.components.values() for v in e.terms if v.mean < -v.std}
    for name, variable in frame.variables.items() if used else ():
        if variable in used:
            low, median, high = variable.from_normal([-2.5, 0, 2.5])
            if high - median > 1.2 * (median - low):
                yield (
                    f"The variable {name!r} has a negative mean, so its long tail points to zero and its large values "
                    f'are too rare. Give it a positive mean, and write "-{name}" in the load.'
                )


def _wrong_units(frame: Frame) -> Iterator[str]:
    sections = {
        name: section for name, m in frame.members.items() if (section := m.given.get("section")) and section.area
    }
    size = float(np.ptp([node.point for node in frame.nodes.values()], axis=0).max()) if sections else 0.0
    wrong = defaultdict(list)
    for name, section in sections.items():
        depth = 3 * section.plastic_modulus / section.area if section.plastic_modulus else math.sqrt(section.area)
        if (
            depth > DEEPEST * size
            or frame.length(name)
            > MOST_SLENDER[frame.members[name].is_bar or len(frame.members[name].releases) == 2] * depth
        ):
            wrong[f"{depth:.2g}"].append(name)
    for depth_text, names in wrong.items():
        yield (
            f"The section of {listing(names, 4)} is about {float(depth_text):g} deep, "
            f"which cannot fit a frame {size:.4g} across. "
            "Give its dimensions, or its unit, in the length unit of the nodes."
        )


def _wrong_masses(frame: Frame) -> Iterator[str]:
    """A metric name ends in the profile's mass, which checks the table that its dimensions come from."""
    for section in dict.fromkeys(m.given["section"] for m in frame.members.values() if "section" in m.given):
        if named := re.fullmatch(r"[A-Z]+\d{3,}x(?:\d+x)?([\d.]+)#?", section.definition.get("name", "")):
            mass = DENSITY * section.area * (MILLIMETRES[section.definition["unit"]] / 1000) ** 2
            if abs(mass - float(named[1])) > max(0.02 * mass, 0.7):
                yield (
                    f"The table's dimensions of {named[0]} give {mass:.1f} kg/m, not the mass in its name, so its "
                    "strength may be off as much. Take its plastic_modulus and area from the maker's table."
                )


def _closed_sections(frame: Frame) -> Iterator[str]:
    closed = [member for member in frame.members.values() if member.shape in CLOSED_SHAPES and member.polygon]
    if unused := [member.name for member in closed if "web_fraction" in member.given]:
        yield (
            f"The web_fraction of {listing(unused)} is not used: it describes an I section, and a tube or a box "
            "has a rule of its own. Remove it."
        )
    if apart := [member.name for member in closed if member.tp is not None and not member.torsion_joins]:
        yield (
            f"Torsion is left out of the interaction of {listing(apart)}, as tp is no multiple of mp. That overstates "
            "the strength under bending with torsion. Give the section a yield stress fy in their place."
        )


def _load_groups(frame: Frame) -> Iterator[str]:
    if frame.combinations:
        for group in frame.load_groups:
            if not any(group in factors for factors in frame.combinations.values()):
                yield f"The load group {group!r} is in no combination, so it never acts. Add it to one, or remove it."
        return
    push: dict[str, float] = defaultdict(float)
    for load in frame.loads:
        if load.group is not None and load.axes != "local" and not load.permanent:
            push[load.group] += load.components["fx"].mean if "fx" in load.components else 0.0
            push[load.group] += (
                load.components["qx"].mean * frame.length(load.target) if "qx" in load.components else 0.0
            )
    for (first, a), (second, b) in combinations(islice(push.items(), 100), 2):
        if abs(a + b) < CANCEL * min(abs(a), abs(b)):
            yield (
                f"The load groups {first!r} and {second!r} push opposite ways and cancel, as all loads act together. "
                "If they are alternatives, put them in separate combinations."
            )


def _strong_ends(frame: Frame) -> list[str]:
    """An end stronger than its member must be so over a length, which the model does not know."""
    relying = [
        m.name
        for m in frame.members.values()
        if any(
            m.given[f"mp_{end}"].mean > min(s.mean for s in m.moment_limits())
            for end in ("start", "end")
            if f"mp_{end}" in m.given and f"haunch_{end}" not in m.given
        )
    ]
    warning = (
        f"An end is stronger than the span in {listing(relying)}: the result assumes that it reaches as far into "
        "the member as the larger moment does. Give its length as haunch_start or haunch_end."
    )
    return [warning] if relying else []


def double_counting(frame: Frame, only: str | None = None) -> list[str]:
    """For a probability: partial factors stand for the very scatter that random loads already have."""
    random = {load.group for load in frame.all_loads() if any(e.has_scatter for e in load.components.values())}
    chosen = {name: factors for name, factors in frame.combinations.items() if only in (None, name)}
    groups = dict.fromkeys(
        g for factors in chosen.values() for g, factor in factors.items() if g in random and abs(factor) > 1
    )
    warning = (
        f"Partial factors multiply the random loads of {listing(groups)}, which counts their uncertainty twice. "
        "For the real probability of failure, use combinations with factors of 1."
    )
    return [warning] if groups else []

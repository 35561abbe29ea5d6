"""Joining what touches: merging nodes, splitting members, and carrying the loads along."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np

from frames.errors import ModelError, listing
from frames.quantities import NO_LENGTH, number, same
from reliability.arrays import Array
from reliability.variables.expressions import Expression

from .axes import axes_of, is_plumb, roll_toward
from .contacts import TOLERANCE, contacts, layout
from .editing import EditableFrame
from .loads import DISTANCES, Load, extent
from .members import HAUNCHES, Member, make_member
from .nodes import Support

SLIGHT_TURN = 0.1  # degrees: a section that turns by less when its nodes move is left alone
ROLL_DECIMALS = 6  # of a degree, so that a roll of 90 reads as 90


class Piece(NamedTuple):
    """A part of a member that is split, between two distances from that member's start."""

    name: str
    first: float
    last: float


def connect(frame: EditableFrame, tolerance: float | None, merge: bool) -> list[str]:
    """Edit the frame in place, and say what was done."""
    if not frame.members:
        return []
    if tolerance is None:
        tolerance = TOLERANCE * float(np.median([frame.length(name) for name in frame.members]))
    elif number(tolerance, "the tolerance") < 0:
        raise ModelError(f"the tolerance must not be negative, not {tolerance:g}")
    if not merge:
        return _split_members(frame, tolerance)
    done = _merge_nodes(frame, tolerance)
    original = set(frame.members)
    done += _split_members(frame, tolerance)
    return done + _merge_repeats(frame, original)


def _merge_nodes(frame: EditableFrame, tolerance: float) -> list[str]:
    """Of nodes that nearly coincide the first stays, with the supports and loads of all."""
    lengths = {name: frame.length(name) for name in frame.members}
    chords = {name: frame.chord(name) for name in frame.members}
    into = _coinciding(frame, tolerance)
    done = [_merge_node(frame, old, new) for old, new in into.items()]
    for name, tied in frame.diaphragms.items():
        frame.diaphragms[name] = tuple(dict.fromkeys(into.get(node, node) for node in tied))
    loaded = {load.member for load in frame.loads}
    for name, member in list(frame.members.items()):
        start = into.get(member.start, member.start)
        end = into.get(member.end, member.end)
        frame.members[name] = replace(member, start=start, end=end)
        if start == end and name in loaded:
            raise ModelError(f"the member {name!r} is shorter than the tolerance, but it carries a load")
        if start == end:
            del frame.members[name]
            done.append(f"removed the member {name!r}, whose nodes became one")
        elif frame.dimensions == 3 and not is_plumb(frame.chord(name)):  # one that is set upright becomes a column
            done += _keep_web(frame, name, chords[name])
    for k, load in enumerate(frame.loads):
        if load.node:
            frame.loads[k] = replace(load, node=into.get(load.node, load.node))
        else:
            frame.loads[k] = _stretched(load, frame.length(load.target) / lengths[load.target])
    return done


def _coinciding(frame: EditableFrame, tolerance: float) -> dict[str, str]:
    """For each node that is to go, the node that it is merged into."""
    import networkx as nx

    names = list(frame.nodes)
    points, ends = layout(frame)
    short = [pair for name, pair in zip(frame.members, ends.tolist()) if frame.length(name) <= tolerance]
    graph = nx.Graph(contacts(points, ends, tolerance).nodes)
    graph.add_edges_from(short)
    groups = map(sorted, nx.connected_components(graph))
    return {names[other]: names[first] for first, *others in groups for other in others}


def _merge_node(frame: EditableFrame, old: str, new: str) -> str:
    gone = frame.nodes.pop(old).support
    kept = frame.nodes[new].support
    if gone and kept and gone.angle != kept.angle:
        raise ModelError(f"the nodes {new!r} and {old!r} coincide, but their supports are turned differently")
    if gone:
        held = gone.restrained + (kept.restrained if kept else ())
        frame.set_support(new, Support(held, gone.angle))
    return f"merged the node {old!r} into {new!r}"


def _keep_web(frame: EditableFrame, name: str, old_chord: Array) -> list[str]:
    """Near the vertical a slight move swings the default axes round, so a roll turns the section back."""
    member = frame.members[name]
    old_roll = member.given.get("roll", 0.0)
    web = axes_of(old_chord, old_roll)[1]
    roll = roll_toward(frame.chord(name), web)
    if abs(math.remainder(roll - old_roll, 360)) < SLIGHT_TURN:
        return []
    frame.update_member(name, roll=round(roll, ROLL_DECIMALS))
    return [f"set the roll of the member {name!r} to {roll:.4g}, so that its section points as before"]


def _stretched(load: Load, factor: float) -> Load:
    distances = {key: factor * getattr(load, key) for key in DISTANCES if getattr(load, key) is not None}
    return replace(load, **distances)


def _split_members(frame: EditableFrame, tolerance: float) -> list[str]:
    """Split each member at the nodes that lie on it. Its pieces take its place in the order of the members."""
    nodes = list(frame.nodes)
    names = list(frame.members)
    cuts = defaultdict(list)
    for contact in contacts(*layout(frame), tolerance).inside:
        cuts[names[contact.member]].append((contact.distance, nodes[contact.node]))
    members = {}
    pieces: dict[str, list[Piece]] = defaultdict(list)
    old_chords = {}
    done = []
    for name, member in frame.members.items():
        if name not in cuts:
            members[name] = member
            continue
        length = frame.length(name)
        free_names = (f"{name}.{k}" for k in count(1) if f"{name}.{k}" not in frame.members)
        for (first, start), (last, end) in pairwise([(0.0, member.start), *cuts[name], (length, member.end)]):
            piece = Piece(next(free_names), first, last)
            keys = _keys_between(member, first, last, length)
            members[piece.name] = make_member(piece.name, start, end, keys, frame.dimensions == 3)
            old_chords[piece.name] = frame.chord(name)
            pieces[name].append(piece)
        at = listing(node for _, node in cuts[name])
        done.append(f"split the member {name!r} at {at} into {listing(piece.name for piece in pieces[name])}")
    frame.members = members
    if frame.dimensions == 3:
        for name, chord in old_chords.items():
            done += _keep_web(frame, name, chord)
    loads = []
    for load in frame.loads:
        loads += _shared_out(frame, load, pieces[load.target]) if load.member in pieces else [load]
    frame.loads = loads
    return done


def _keys_between(member: Member, first: float, last: float, length: float) -> dict[str, Any]:
    """A piece keeps the releases and strengths of the ends that it has, and its part of any haunch."""
    of_ends = ("mp_start", "mp_end", *HAUNCHES, "releases")
    keys = {key: value for key, value in member.given.items() if key not in of_ends}
    outer = {"start": first == 0, "end": last == length}
    if releases := [end for end in member.given.get("releases", ()) if outer[end]]:
        keys["releases"] = releases
    for end, gap in (("start", first), ("end", length - last)):
        reach = member.given.get(f"haunch_{end}", 0) - gap
        if reach > last - first + NO_LENGTH * length or (reach > 0 and gap and "mp_hogging" in member.given):
            raise ModelError(f"the member {member.name!r} would be split within its haunch; split it by hand")
        if outer[end] and f"mp_{end}" in member.given:
            keys[f"mp_{end}"] = member.given[f"mp_{end}"]
        if reach > 0:
            keys[f"haunch_{end}"] = reach
    return keys


def _shared_out(frame: EditableFrame, load: Load, pieces: list[Piece]) -> list[Load]:
    """A load on a member, as loads on its pieces."""
    length = pieces[-1].last
    start, end = extent(load, length)
    parts = []
    for name, first, last in pieces:
        scale = frame.length(name) / (last - first)  # not quite one, if a node lies just beside the member
        if load.at is not None:
            if load.at <= last or last == length:
                return [replace(load, member=name, at=max(min(load.at, last) - first, 0) * scale)]
            continue
        low = max(start, first)
        high = min(end, last)
        if high - low <= NO_LENGTH * length:
            continue
        components = dict(load.components)
        for key in [key.removesuffix("_end") for key in components if key.endswith("_end")]:
            before = load.components.get(key, Expression())
            slope = (load.components[f"{key}_end"] - before) / (end - start)
            components |= {key: before + slope * (low - start), f"{key}_end": before + slope * (high - start)}
        part_start = (low - first) * scale or None
        part_end = (high - first) * scale if high < last else None
        parts.append(replace(load, member=name, components=components, start=part_start, end=part_end))
    return parts


def _merge_repeats(frame: EditableFrame, original: set[str]) -> list[str]:
    """Of equal members between two nodes one stays, with the loads of all. Unequal ones are the user's to choose."""
    between = defaultdict(list)
    moved = {}
    done = []
    for member in sorted(frame.members.values(), key=lambda m: m.name not in original):
        between[frozenset((member.start, member.end))].append(member)
    loaded = {load.member for load in frame.loads}
    for kept, *others in between.values():
        for other in others:
            turned = other.start != kept.start
            if _alike(kept, other) and not (turned and (other.name in loaded or _has_direction(kept))):
                moved[other.name] = kept.name
                del frame.members[other.name]
                its_loads = "; its loads are now there" if other.name in loaded else ""
                done.append(f"removed the member {other.name!r}, which repeats {kept.name!r}{its_loads}")
            else:
                done.append(f"left both {kept.name!r} and {other.name!r}, which overlap but differ: remove one by hand")
    frame.loads = [replace(load, member=moved[load.member]) if load.member in moved else load for load in frame.loads]
    return done


def _alike(a: Member, b: Member) -> bool:
    if a.given.keys() != b.given.keys():
        return False
    pairs = ((value, b.given[key]) for key, value in a.given.items())
    return all(same(x, y) if isinstance(x, Expression) else x == y for x, y in pairs)


def _has_direction(member: Member) -> bool:
    return len(member.releases) == 1 or any(key in member.given for key in ("mp_start", "mp_end", "mp_hogging", "roll"))

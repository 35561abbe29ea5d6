"""Joining what touches: merging nodes, splitting members, and carrying the loads along."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import count, pairwise
from typing import Any

import numpy as np

from frames.errors import ModelError, listing
from frames.quantities import number, same
from reliability.arrays import Array
from reliability.variables.expressions import Expression

from .axes import axes_of, is_plumb, roll_toward
from .contacts import TOLERANCE, contacts, layout
from .editing import EditableFrame
from .loads import Load
from .members import Member, make_member
from .nodes import as_support

SLIGHT_TURN = 0.1  # degrees: a section that turns by less when its nodes move is left alone


def connect(frame: EditableFrame, tolerance: float | None, merge: bool) -> list[str]:
    """Edits the frame in place, and says what it did."""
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
    import networkx as nx

    names = list(frame.nodes)
    lengths = {name: frame.length(name) for name in frame.members}
    chords = {name: frame.chord(name) for name in frame.members}
    short = [(names.index(m.start), names.index(m.end)) for m in frame.members.values() if lengths[m.name] <= tolerance]
    groups = [
        sorted(group) for group in nx.connected_components(nx.Graph(contacts(*layout(frame), tolerance).nodes + short))
    ]
    into = {names[k]: names[group[0]] for group in groups for k in group[1:]}
    done = []
    for old, new in into.items():
        gone = frame.nodes.pop(old)
        kept = frame.nodes[new]
        if gone.support and kept.support and gone.support.angle != kept.support.angle:
            raise ModelError(f"the nodes {new!r} and {old!r} coincide, but their supports are turned differently")
        if gone.support:
            held = {*gone.support.restrained, *(kept.support.restrained if kept.support else ())}
            frame.nodes[new] = replace(
                kept, support=as_support({"type": held, "angle": gone.support.angle}, frame.dimensions == 3)
            )
        done.append(f"merged the node {old!r} into {new!r}")
    frame.diaphragms = {
        name: tuple(dict.fromkeys(into.get(n, n) for n in nodes)) for name, nodes in frame.diaphragms.items()
    }
    loaded = {load.member for load in frame.loads}
    for name, m in list(frame.members.items()):
        frame.members[name] = m = replace(m, start=into.get(m.start, m.start), end=into.get(m.end, m.end))
        if m.start == m.end and name in loaded:
            raise ModelError(f"the member {name!r} is shorter than the tolerance, but it carries a load")
        if m.start == m.end:
            del frame.members[name]
            done.append(f"removed the member {name!r}, whose nodes became one")
        elif frame.dimensions == 3 and not is_plumb(frame.chord(name)):  # one that is set upright becomes a column
            done += _keep_web(frame, name, chords[name])
    frame.loads = [
        replace(w, node=into.get(w.node, w.node))
        if w.node
        else _stretched(w, frame.length(w.target) / lengths[w.target])
        for w in frame.loads
    ]
    return done


def _keep_web(frame: EditableFrame, name: str, old_chord: Array) -> list[str]:
    """Near the vertical a slight move swings the default axes round, so a roll turns the section back."""
    member = frame.members[name]
    old_roll = member.given.get("roll", 0.0)
    web = axes_of(old_chord, old_roll)[1]
    roll = roll_toward(frame.chord(name), web)
    if abs(math.remainder(roll - old_roll, 360)) < SLIGHT_TURN:
        return []
    frame.update_member(name, roll=round(roll, 6))
    return [f"set the roll of the member {name!r} to {roll:.4g}, so that its section points as before"]


def _stretched(load: Load, factor: float) -> Load:
    return replace(load, **{key: factor * d for key in ("at", "start", "end") if (d := getattr(load, key)) is not None})


def _split_members(frame: EditableFrame, tolerance: float) -> list[str]:
    nodes = list(frame.nodes)
    names = list(frame.members)
    cuts = defaultdict(list)
    for node, inside, distance in contacts(*layout(frame), tolerance).inside:
        cuts[names[inside]].append((distance, nodes[node]))
    members = {}
    pieces = dict[str, list[tuple[str, float, float]]]()
    done = []
    for name, member in frame.members.items():
        if name not in cuts:
            members[name] = member
            continue
        length = frame.length(name)
        free = (f"{name}.{k}" for k in count(1) if f"{name}.{k}" not in frame.members)
        pieces[name] = []
        for (first, start), (last, end) in pairwise([(0.0, member.start), *cuts[name], (length, member.end)]):
            piece = next(free)
            members[piece] = make_member(
                piece, start, end, _keys_between(member, first, last, length), frame.dimensions == 3
            )
            pieces[name].append((piece, first, last))
        done.append(
            f"split the member {name!r} at {listing(n for _, n in cuts[name])} into "
            f"{listing(p[0] for p in pieces[name])}"
        )
    chords = {piece: frame.chord(name) for name, own in pieces.items() for piece, _, _ in own}
    frame.members = members
    loads = []
    for piece, chord in chords.items() if frame.dimensions == 3 else ():
        done += _keep_web(frame, piece, chord)
    for load in frame.loads:
        own = pieces.get(load.member or "")
        parts = [load] if own is None else [_part_on(load, *piece, own[-1][2], frame.length(piece[0])) for piece in own]
        loads += [part for part in parts if part][: 1 if load.at is not None else None]
    frame.loads = loads
    return done


def _keys_between(member: Member, first: float, last: float, length: float) -> dict[str, Any]:
    """A piece keeps the releases and strengths of the ends that it has, and its part of any haunch."""
    keys = {
        k: v
        for k, v in member.given.items()
        if k not in ("mp_start", "mp_end", "haunch_start", "haunch_end", "releases")
    }
    outer = {"start": first == 0, "end": last == length}
    if releases := [end for end in member.given.get("releases", ()) if outer[end]]:
        keys["releases"] = releases
    for end, gap in (("start", first), ("end", length - last)):
        reach = member.given.get(f"haunch_{end}", 0) - gap
        if reach > last - first + 1e-9 * length or (reach > 0 and gap and "mp_hogging" in member.given):
            raise ModelError(f"the member {member.name!r} would be split within its haunch; split it by hand")
        if outer[end] and f"mp_{end}" in member.given:
            keys[f"mp_{end}"] = member.given[f"mp_{end}"]
        if reach > 0:
            keys[f"haunch_{end}"] = reach
    return keys


def _part_on(load: Load, piece: str, first: float, last: float, length: float, own_length: float) -> Load | None:
    scale = own_length / (last - first)
    if load.at is not None:
        return (
            replace(load, member=piece, at=max(min(load.at, last) - first, 0) * scale)
            if load.at <= last or last == length
            else None
        )
    start, end = load.start or 0.0, length if load.end is None else load.end
    low, high = max(start, first), min(end, last)
    if high - low <= 1e-9 * length:
        return None
    components = dict(load.components)
    for key in [key.removesuffix("_end") for key in components if key.endswith("_end")]:
        before = load.components.get(key, Expression())
        slope = (load.components[f"{key}_end"] - before) / (end - start)
        components |= {key: before + slope * (low - start), f"{key}_end": before + slope * (high - start)}
    place = {"start": (low - first) * scale or None, "end": (high - first) * scale if high < last else None}
    return replace(load, member=piece, components=components, **place)  # type: ignore[arg-type]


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
                done.append(
                    f"removed the member {other.name!r}, which repeats {kept.name!r}"
                    + "; its loads are now there" * (other.name in loaded)
                )
            else:
                done.append(f"left both {kept.name!r} and {other.name!r}, which overlap but differ: remove one by hand")
    frame.loads = [replace(load, member=moved[load.member]) if load.member in moved else load for load in frame.loads]
    return done


def _alike(a: Member, b: Member) -> bool:
    pairs = ((value, b.given[key]) for key, value in a.given.items())
    return a.given.keys() == b.given.keys() and all(
        same(x, y) if isinstance(x, Expression) else x == y for x, y in pairs
    )


def _has_direction(member: Member) -> bool:
    return len(member.releases) == 1 or any(key in member.given for key in ("mp_start", "mp_end", "mp_hogging", "roll"))

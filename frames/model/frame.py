"""The frame: nodes, members, loads and the variables they use."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy

from frames.errors import ModelError, clean_name, find, keyword, naming
from frames.quantities import number, positive, quantity
from frames.sections.shapes import Section
from reliability.arrays import Array
from reliability.variables.expressions import Expression, Quantity
from reliability.variables.nataf import as_pearson
from reliability.variables.ranks import Coefficient, Rank, size_of
from reliability.variables.variable import Variable

from . import topology
from .loads import AXES, SPACE_ONLY, Load, SelfWeight
from .members import KEYS, STRENGTHS, Member, make_member
from .nodes import Node, SupportLike, as_support


class Frame:
    """A structure of nodes, members and loads, in any consistent units.

    x points right, y up, and moments turn anticlockwise. Nodes with a z make a space frame.

    Args:
        title: What results and pictures call it.

    Examples:
        >>> frame = Frame("Cantilever")
        >>> frame.add_node("A", 0, 0, support="fixed")
        >>> frame.add_node("B", 3, 0)
        >>> frame.add_member("arm", "A", "B", mp=60)
        >>> frame.add_load("B", fy=-10)
        >>> frame
        Frame('Cantilever': 2 nodes, 1 members, 1 loads, 0 variables)
    """

    def __init__(self, title: str = "") -> None:
        self.title = title
        self.nodes: dict[str, Node] = {}
        self.members: dict[str, Member] = {}
        self.loads: list[Load] = []
        self.correlations: list[tuple[tuple[Variable, ...], float]] = []
        self.combinations: dict[str, dict[str, float]] = {}  # the factor on each load group that takes part
        self.diaphragms: dict[str, tuple[str, ...]] = {}
        self.self_weight: SelfWeight | None = None
        self.warnings: list[str] = []  # what was assumed in reading it; every result repeats them
        self.floors: list[float] | None = None  # their levels; detected from the members if None
        self.declared: list[Variable] = []  # a file's variables, in order, used or not

    @property
    def notes(self) -> list[str]:
        """Another name for ``warnings``."""
        return self.warnings

    @notes.setter
    def notes(self, warnings: list[str]) -> None:
        self.warnings = warnings

    def add_node(
        self, name: str | int, x: float, y: float, support: SupportLike = None, *, z: float | None = None
    ) -> None:
        """Add a node.

        Args:
            name: A new one.
            x: To the right.
            y: Upwards.
            support: ``"fixed"``, ``"pinned"``, ``"roller"``, the directions to restrain, or a `Support`.
            z: For a space frame, all of whose nodes have one.
        """
        name = _new(name, "node", self.nodes)
        with naming(f"node {name!r}"):
            held = as_support(support, z is not None)
            if self.nodes and (z is not None) != (self.dimensions == 3):
                first = next(iter(self.nodes))
                raise ModelError(
                    f"it has {2 if z is None else 3} coordinates, but the node {first!r} has {self.dimensions}"
                )
            self.nodes[name] = Node(name, number(x, "x"), number(y, "y"), held, None if z is None else number(z, "z"))

    def add_member(
        self,
        name: str | int,
        start: str | int,
        end: str | int,
        mp: Quantity | None = None,
        *,
        mp_hogging: Quantity | None = None,
        mp_start: Quantity | None = None,
        mp_end: Quantity | None = None,
        np: Quantity | None = None,
        np_compression: Quantity | None = None,
        releases: Iterable[str] | None = None,
        interaction: str | Iterable[Sequence[float]] | None = None,
        web_fraction: float | None = None,
        section: Section | None = None,
        fy: Quantity | None = None,
        e: Quantity | None = None,
        ei: Quantity | None = None,
        ea: Quantity | None = None,
        haunch_start: float | None = None,
        haunch_end: float | None = None,
        mp_minor: Quantity | None = None,
        tp: Quantity | None = None,
        roll: float | None = None,
        group: str | None = None,
    ) -> None:
        """Add a member. With only the axial limit ``np`` it is a pin-ended bar.

        Strengths and stiffnesses are numbers or linear expressions of variables. Sagging stretches the right-hand side,
        seen from start to end.

        Args:
            name: A new one.
            start: The name of its first node.
            end: That of its last.
            mp: The plastic moment; in space, about local z.
            mp_hogging: The hogging one, where it differs.
            mp_start: The start's own plastic moment, for both signs.
            mp_end: The end's.
            np: The axial limit; without it, there is none. Zero, with ``np_compression``, for compression only.
            np_compression: The compressive one, where it differs; zero for tension only.
            releases: ``"start"``, ``"end"`` or ``"both"``: where it carries no moment.
            interaction: ``"linear"``, ``"aisc"``, ``"ec3"``, or the corners ``[N / np, M / mp]`` of a convex polygon.
            web_fraction: (A - 2 b tf) / A for ``"ec3"``, where the section does not give it.
            section: With ``fy`` it gives the strengths, and with ``e`` the stiffnesses.
            fy: The yield stress.
            e: Young's modulus.
            ei: The bending stiffness, for pushover and the buckling check.
            ea: The axial stiffness.
            haunch_start: The length over which the strength tapers from ``mp_start`` to the span's.
            haunch_end: The same at the end.
            mp_minor: In space, the plastic moment about local y.
            tp: In space, the plastic torque.
            roll: In space, the turn of local y and z about the member, in degrees.
            group: Members of one group are designed together.
        """
        keys = {key: value for key, value in dict(locals()).items() if key in KEYS}
        name = _new(name, "member", self.members)
        with naming(f"member {name!r}"):
            first, last = find(start, "node", self.nodes), find(end, "node", self.nodes)
            if first.point == last.point:
                raise ModelError(f"it has zero length, from {first.name!r} to {last.name!r}")
            self.members[name] = make_member(name, first.name, last.name, keys, self.dimensions == 3)

    def add_load(
        self,
        node: str | int,
        fx: Quantity | None = None,
        fy: Quantity | None = None,
        mz: Quantity | None = None,
        *,
        fz: Quantity | None = None,
        mx: Quantity | None = None,
        my: Quantity | None = None,
        permanent: bool = False,
        group: str | None = None,
    ) -> None:
        """Add a load on a node. Each component is a number or a linear expression of variables.

        Args:
            node: Its name.
            fx: The force to the right.
            fy: The force upwards.
            mz: The anticlockwise moment.
            fz: In space, the force along z.
            mx: In space, the moment about x.
            my: In space, the moment about y.
            permanent: The load factor does not scale it.
            group: The load group, for combinations.
        """
        with naming(f"load on node {node!r}"):
            load = self._load({"fx": fx, "fy": fy, "fz": fz, "mx": mx, "my": my, "mz": mz}, permanent, group)
            self.loads.append(replace(load, node=find(node, "node", self.nodes).name))

    def add_member_load(
        self,
        member: str | int,
        qx: Quantity | None = None,
        qy: Quantity | None = None,
        *,
        qx_end: Quantity | None = None,
        qy_end: Quantity | None = None,
        start: float | None = None,
        end: float | None = None,
        at: float | None = None,
        fx: Quantity | None = None,
        fy: Quantity | None = None,
        mz: Quantity | None = None,
        qz: Quantity | None = None,
        qz_end: Quantity | None = None,
        fz: Quantity | None = None,
        mx: Quantity | None = None,
        my: Quantity | None = None,
        axes: str = "global",
        permanent: bool = False,
        group: str | None = None,
    ) -> None:
        """Add a spread load on a member, or a point load ``at`` a place on it. Distances run from the member's start.

        Args:
            member: Its name.
            qx: The spread load along x, per length.
            qy: The same along y.
            qx_end: The value of ``qx`` at ``end``, for a load that varies linearly.
            qy_end: That of ``qy``.
            start: Where a partial load begins.
            end: Where it ends.
            at: The place of a point load.
            fx: Its force along x.
            fy: Its force along y.
            mz: Its moment about z.
            qz: In space, the spread load along z.
            qz_end: Its value at ``end``.
            fz: In space, the point force along z.
            mx: In space, the point moment about x.
            my: And about y.
            axes: ``"global"``; ``"local"``, where x runs along the member; or ``"projected"``, where ``qy`` is per
                horizontal and ``qx`` per vertical projection.
            permanent: The load factor does not scale it.
            group: The load group, for combinations.
        """
        components = {"qx": qx, "qy": qy, "qx_end": qx_end, "qy_end": qy_end, "fx": fx, "fy": fy, "mz": mz}
        components |= {"qz": qz, "qz_end": qz_end, "fz": fz, "mx": mx, "my": my}
        with naming(f"load on member {member!r}"):
            name = find(member, "member", self.members).name
            distances = {"at": at, "start": start, "end": end}
            place: dict[str, Any] = {k: number(d, k) for k, d in distances.items() if d is not None}
            load = replace(
                self._load(components, permanent, group), member=name, axes=keyword(axes, "axes", AXES), **place
            )
            load.check_on(self.length(name))
            self.loads.append(load)

    def _load(self, components: Mapping[str, Quantity | None], permanent: bool, group: str | None) -> Load:
        allowed = [key for key in components if self.dimensions == 3 or key not in SPACE_ONLY]
        given = {key: quantity(value, key) for key, value in components.items() if value is not None}
        if not given:
            raise ModelError(f"it needs at least one of {', '.join(allowed)}")
        if beyond := [key for key in given if key not in allowed]:
            raise ModelError(f"{beyond[0]} belongs to a space frame, whose nodes have three coordinates")
        if permanent not in (True, False):
            raise ModelError(f"permanent must be true or false, not {permanent!r}")
        return Load(given, permanent=bool(permanent), group=None if group is None else clean_name(group, "group"))

    def add_self_weight(self, unit_weight: Quantity, *, group: str | None = None, permanent: bool = False) -> None:
        """Load every member with its own weight, whatever its section later becomes.

        Args:
            unit_weight: The weight per volume, which multiplies each section's area.
            group: The load group, for combinations.
            permanent: The load factor does not scale it.
        """
        with naming("self-weight"):
            load = self._load({"qy": positive(unit_weight, "unit_weight")}, permanent, group)
        self.self_weight = SelfWeight(load.components["qy"], load.group, load.permanent)

    def add_combination(self, name: str | int, factors: Mapping[str, float]) -> None:
        """Add a load combination.

        Args:
            name: A new one.
            factors: By load group. A group that is not named is absent; a load with no group is always there.
        """
        name = _new(name, "combination", self.combinations)
        with naming(f"combination {name!r}"):
            self.combinations[name] = {
                clean_name(group, "group"): number(f, str(group)) for group, f in factors.items()
            }

    def add_diaphragm(self, name: str | int, nodes: Iterable[str | int]) -> None:
        """Make nodes of a space frame move as one rigid body in the horizontal plane.

        Args:
            name: A new one.
            nodes: They are level, and in no other diaphragm.
        """
        name = _new(name, "diaphragm", self.diaphragms)
        tied = tuple(clean_name(node, "node") for node in nodes)
        topology.check_diaphragms(self.nodes, {name: tied})
        if shared := [other for other, own in self.diaphragms.items() if not set(own).isdisjoint(tied)]:
            topology.check_diaphragms(self.nodes, {shared[0]: self.diaphragms[shared[0]], name: tied})
        self.diaphragms[name] = tied

    def correlate(self, variables: Iterable[Variable], rho: Coefficient) -> None:
        """Give every pair of some variables one correlation.

        Args:
            variables: Two or more.
            rho: A Pearson coefficient. A `Spearman` or `Kendall` one is kept as each pair's Pearson coefficient.
        """
        group = tuple(variables)
        with naming("correlation of " + ", ".join(repr(getattr(v, "name", None) or v) for v in group[:4])):
            if len(set(group)) < max(len(group), 2) or not all(isinstance(v, Variable) for v in group):
                raise ModelError("it needs two or more different variables")
            if not -1 <= number(size_of(rho), "the coefficient") <= 1:
                raise ModelError(f"the coefficient must lie in [-1, 1], not {size_of(rho):g}")
        if isinstance(rho, Rank):
            self.correlations += [((a, b), as_pearson(a, b, rho)) for a, b in itertools.combinations(group, 2)]
        else:
            self.correlations.append((group, float(rho)))

    def set_support(self, node: str | int, support: SupportLike) -> None:
        """Add, change or remove a support.

        Args:
            node: Its name.
            support: As for `add_node`; None removes it.
        """
        with naming(f"support at {node!r}"):
            old = find(node, "node", self.nodes)
            self.nodes[old.name] = replace(old, support=as_support(support, old.z is not None))

    def move_node(self, node: str | int, x: float, y: float, z: float | None = None) -> None:
        """Move a node, and with it the ends of its members.

        Args:
            node: Its name.
            x: Its new x.
            y: Its new y.
            z: Its new z; by default it stays.
        """
        old = find(node, "node", self.nodes)
        with naming(f"node {old.name!r}"):
            if z is not None and old.z is None:
                raise ModelError("z belongs to a space frame, whose nodes have three coordinates")
            self.nodes[old.name] = replace(
                old, x=number(x, "x"), y=number(y, "y"), z=old.z if z is None else number(z, "z")
            )

    def update_member(self, member: str | int, **keys: Any) -> None:
        """Change a member.

        Args:
            member: Its name.
            **keys: Those of `add_member`; None removes one.
        """
        old = find(member, "member", self.members)
        with naming(f"member {old.name!r}"):
            self.members[old.name] = make_member(
                old.name, old.start, old.end, {**old.given, **keys}, self.dimensions == 3
            )

    def scale_strength(self, member: str | int, factor: float) -> None:
        """Multiply every strength of a member; its variables and their COVs stay.

        Args:
            member: Its name.
            factor: A positive number.
        """
        given = find(member, "member", self.members).given
        self.update_member(member, **{key: factor * given[key] for key in STRENGTHS if key in given})

    def remove_member(self, member: str | int) -> None:
        """Remove a member and the loads on it.

        Args:
            member: Its name.
        """
        name = find(member, "member", self.members).name
        del self.members[name]
        self.loads = [load for load in self.loads if load.member != name]

    def remove_node(self, node: str | int) -> None:
        """Remove a node, its members and the loads on them.

        Args:
            node: Its name.
        """
        name = find(node, "node", self.nodes).name
        for member in [m for m in self.members.values() if name in (m.start, m.end)]:
            self.remove_member(member.name)
        del self.nodes[name]
        self.loads = [load for load in self.loads if load.node != name]
        self.diaphragms = {floor: tuple(n for n in tied if n != name) for floor, tied in self.diaphragms.items()}

    def connect(self, tolerance: float | None = None, *, merge: bool = True) -> list[str]:
        """Merge nodes that nearly coincide, split members at nodes that lie on them, and drop members that repeat.

        The loads are carried along. After an error the frame is as it was.

        Args:
            tolerance: A distance; by default a thousandth of the median member's length.
            merge: Without it, members are only split.

        Returns:
            What it did, in sentences.
        """
        from .connect import connect

        twin = self.copy()
        done = connect(twin, tolerance, merge)
        self.nodes = twin.nodes
        self.members = twin.members
        self.loads = twin.loads
        self.diaphragms = twin.diaphragms
        return done

    def copy(self) -> Frame:
        """Copy the frame.

        Returns:
            A frame to edit on its own. It shares the variables.
        """
        twin = copy.copy(self)
        for key, value in vars(self).items():
            setattr(twin, key, copy.copy(value))
        twin.combinations = copy.deepcopy(self.combinations)
        return twin

    def all_loads(self) -> list[Load]:
        """The loads, with the self-weight spelled out.

        Returns:
            The loads, and then each member's weight.
        """
        if (weight := self.self_weight) is None:
            return list(self.loads)
        areas: dict[str, Any] = {n: getattr(m.given.get("section"), "area", None) for n, m in self.members.items()}
        if lacking := [name for name, area in areas.items() if area is None]:
            raise ModelError(f"self-weight: the member {lacking[0]!r} needs a section with an area")
        flags: dict[str, Any] = {"permanent": weight.permanent, "group": weight.group}
        return self.loads + [
            Load({"qy": -weight.unit_weight * area}, member=name, **flags) for name, area in areas.items()
        ]

    @property
    def load_groups(self) -> list[str]:
        groups = [load.group for load in self.loads] + [self.self_weight.group if self.self_weight else None]
        return [group for group in dict.fromkeys(groups) if group]

    def under(self, combination: str | None) -> Frame:
        """The frame under one set of loads, its self-weight among them.

        Args:
            combination: The name of a load combination, or None for all loads together.

        Returns:
            A copy with those loads, and with no combinations.
        """
        twin = self.copy()
        twin.loads = self.all_loads()
        twin.self_weight = None
        twin.combinations = {}
        if combination is not None:
            factors = find(combination, "combination", self.combinations)
            scales = [1.0 if load.group is None else factors.get(load.group, 0.0) for load in twin.loads]
            twin.loads = [
                replace(w, components={k: f * e for k, e in w.components.items()})
                for w, f in zip(twin.loads, scales)
                if f
            ]
        return twin

    def at(self, values: Mapping[str, float]) -> Frame:
        """The frame at one point of its variables.

        Args:
            values: By name. The other variables take their means.

        Returns:
            A deterministic copy.
        """
        variables = self.variables
        point = {v: v.mean for v in variables.values()}
        point |= {find(name, "variable", variables): number(x, name) for name, x in values.items()}

        def fixed(keys: Mapping[str, Any]) -> dict[str, Any]:
            return {
                key: Expression(e.constant + sum(c * point[v] for v, c in e.terms.items()))
                for key, e in keys.items()
                if isinstance(e, Expression)
            }

        twin = self.copy()
        for member in self.members.values():
            twin.update_member(member.name, **fixed(member.given))
        twin.loads = [replace(load, components=fixed(load.components)) for load in self.loads]
        twin.self_weight = self.self_weight and replace(self.self_weight, **fixed(vars(self.self_weight)))
        twin.correlations = []
        twin.declared = []
        return twin

    def length(self, member: str) -> float:
        """The length of a member.

        Args:
            member: Its name.

        Returns:
            The distance between its nodes.
        """
        found = self.members[member]
        return math.dist(self.nodes[found.start].point, self.nodes[found.end].point)

    def chord(self, member: str) -> Array:
        """The vector along a member.

        Args:
            member: Its name.

        Returns:
            From its start to its end.
        """
        found = self.members[member]
        return numpy.subtract(self.nodes[found.end].point, self.nodes[found.start].point)

    @property
    def dimensions(self) -> int:
        """3 if the nodes have a z, and else 2."""
        return next((len(node.point) for node in self.nodes.values()), 2)

    @property
    def variables(self) -> dict[str, Variable]:
        """The variables by name. One without a name is named after its first use, as in ``mp_left``."""
        places = dict.fromkeys(self.declared, "X")
        owners = [(m.name, m.given) for m in self.members.values()] + [(w.target, w.components) for w in self.loads]
        owners += [("self", vars(self.self_weight))] if self.self_weight else []
        for owner, keys in owners:
            for key, value in keys.items():
                for variable in value.terms if isinstance(value, Expression) else ():
                    places.setdefault(variable, f"{key}_{owner}")
        for group, _ in self.correlations:
            places |= {v: "X" for v in group if v not in places}
        names: dict[Variable, str] = {}
        taken: set[str] = set()
        for variable in sorted(places, key=lambda v: v.name is None):
            name = clean_name(variable.name or places[variable], "variable")
            count = 1
            if variable.name and name in taken:
                raise ModelError(f"two different variables are both named {name!r}")
            while name in taken:
                name = f"{places[variable]}_{count + 1}"
                count = count + 1
            names[variable] = name
            taken.add(name)
        return {names[v]: v for v in places}

    @property
    def graph(self) -> Any:
        """A ``networkx.MultiGraph``: the nodes, and an edge keyed by each member's name."""
        return topology.graph(self.nodes, self.members)

    def validate(self) -> None:
        """Raise `ModelError` unless the frame is complete enough to analyse."""
        topology.check_diaphragms(self.nodes, self.diaphragms)
        topology.check(self.nodes, self.members, self.diaphragms)
        groups = {group: group for group in self.load_groups} if self.combinations else {}
        for name, factors in self.combinations.items():
            with naming(f"combination {name!r}"):
                for group in factors:
                    find(group, "load group", groups)
        for member in self.members.values():
            if "haunch_start" in member.given or "haunch_end" in member.given:
                with naming(f"member {member.name!r}"):
                    member.check_on(self.length(member.name))
        for load in self.loads:
            if load.member is not None:
                with naming(f"load on member {load.member!r}"):
                    load.check_on(self.length(load.member))
        if not any(e.terms or e.constant for load in self.all_loads() for e in load.components.values()):
            raise ModelError("the frame has no load")

    def save(self, path: str | PathLike[str]) -> None:
        """Write a model file, whole or not at all.

        Args:
            path: It ends in ``.toml``, ``.json`` or ``.xlsx``. With no ending, it is a folder for CSV files.
        """
        from frames.files.model_files import save

        save(self, path)

    @classmethod
    def from_tables(
        cls, nodes: Any, members: Any, loads: Any = None, variables: Any = None, *, title: str = "", **others: Any
    ) -> Frame:
        """Make a frame from DataFrames or lists of rows, with the columns of a workbook's sheets.

        Args:
            nodes: The table of nodes.
            members: That of members.
            loads: That of loads.
            variables: That of variables.
            title: The frame's title.
            **others: The tables ``supports``, ``combinations``, ``correlations``, ``diaphragms`` and ``model``.

        Returns:
            The frame.
        """
        from frames.files.tables.memory import from_tables

        return from_tables(
            {"nodes": nodes, "members": members, "loads": loads, "variables": variables, **others}, title
        )

    def _repr_html_(self) -> str:
        from .sketch import frame_html

        return frame_html(self)

    def __repr__(self) -> str:
        parts: dict[str, Any] = {
            "nodes": self.nodes,
            "members": self.members,
            "loads": self.loads,
            "variables": self.variables,
        }
        return f"Frame({self.title!r}: {', '.join(f'{len(items)} {kind}' for kind, items in parts.items())})"


def _new(name: object, kind: str, existing: Mapping[str, Any]) -> str:
    text = clean_name(name, kind)
    if text in existing:
        raise ModelError(f"the {kind} name {text!r} is repeated")
    return text

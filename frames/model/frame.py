"""The frame. Its data are in `data` and its edits in `editing`; the rest it leaves to the functions beside it."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import Any

from frames.errors import find
from reliability.variables.variable import Variable

from .connect import connect
from .editing import EditableFrame
from .loads import factored
from .sketch import frame_html
from .validation import as_graph, validate
from .variables import fix_variables, named_variables


class Frame(EditableFrame):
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

    @property
    def variables(self) -> dict[str, Variable]:
        """The variables by name. One without a name is named after its first use, as in ``mp_left``."""
        return named_variables(self)

    @property
    def graph(self) -> Any:
        """A ``networkx.MultiGraph``: the nodes, and an edge keyed by each member's name."""
        return as_graph(self)

    def validate(self) -> None:
        """Raise `ModelError` unless the frame is complete enough to analyse."""
        validate(self)

    def connect(self, tolerance: float | None = None, *, merge: bool = True) -> list[str]:
        """Merge nodes that nearly coincide, split members at nodes that lie on them, and drop members that repeat.

        The loads are carried along. After an error the frame is as it was.

        Args:
            tolerance: A distance; by default a thousandth of the median member's length.
            merge: Without it, members are only split.

        Returns:
            What it did, in sentences.
        """
        draft = self.copy()
        done = connect(draft, tolerance, merge)
        self.nodes = draft.nodes
        self.members = draft.members
        self.loads = draft.loads
        self.diaphragms = draft.diaphragms
        return done

    def under(self, combination: str | None) -> Frame:
        """The frame under one set of loads, its self-weight among them.

        Args:
            combination: The name of a load combination, or None for all loads together.

        Returns:
            A copy with those loads, and with no combinations.
        """
        frame = self.copy()
        frame.loads = self.all_loads()
        frame.self_weight = None
        frame.combinations = {}
        if combination is not None:
            frame.loads = factored(frame.loads, find(combination, "combination", self.combinations))
        return frame

    def at(self, values: Mapping[str, float]) -> Frame:
        """The frame at one point of its variables.

        Args:
            values: By name. The other variables take their means.

        Returns:
            A deterministic copy.
        """
        frame = self.copy()
        fix_variables(frame, values)
        return frame

    # Files are a layer above the model, so these two methods import them only when they are called.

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

        tables = {"nodes": nodes, "members": members, "loads": loads, "variables": variables, **others}
        return from_tables(tables, title)

    def _repr_html_(self) -> str:
        return frame_html(self)

    def __repr__(self) -> str:
        return (
            f"Frame({self.title!r}: {len(self.nodes)} nodes, {len(self.members)} members, {len(self.loads)} loads, "
            f"{len(self.variables)} variables)"
        )

"""A frame compiled to the sparse matrices of its equilibrium.

    H @ stresses == P @ amplitudes

There is one equation for each freedom. The stresses are the members' axial forces and end moments, and the
amplitudes are the sizes of the loads. By virtual work, ``H.T @ motion`` gives the extensions and the hinge rotations
that go with a motion of the freedoms, and ``P.T @ motion`` the work of each unit load on the nodes.
"""

import copy
from functools import cached_property
from typing import Any, Self

import numpy as np

from frames import Frame, ModelError
from frames.buildings.storeys import Storeys, find_storeys
from frames.errors import find
from limitanalysis.errors import UnstableError
from reliability.arrays import Array

from .framing import Framing
from .geometry import Geometry
from .loading import Loading

OFF_END = 1e-6  # of its length: a position that passes a member's end by less is that end


class Assembly:
    """The matrices ``H`` and ``P`` of a frame. They are built once, from a copy of it."""

    def __init__(self, frame: Frame) -> None:
        if not isinstance(frame, Frame):
            raise TypeError(f"expected a Frame, not {frame!r}; read a model file with frames.load")
        frame.validate()
        if not any(node.support for node in frame.nodes.values()):
            raise UnstableError(list(frame.nodes), "; it has no supports")
        frame = frame.copy()
        frame.loads = frame.all_loads()  # with the self-weight spelled out
        frame.self_weight = None
        self.frame = frame
        self.geometry = Geometry(frame)
        self.dofs = self.geometry.dofs
        self.loading = Loading(frame, self.geometry)
        self.H = self.geometry.equilibrium
        self.P = self.loading.on_freedoms
        self.amplitudes = self.loading.amplitudes  # as expressions of the variables
        self.mean_loads = np.array([amplitude.mean for amplitude in self.amplitudes])
        self.combination: str | None = None
        self.factors = np.ones(len(self.amplitudes))  # of the combination

    def under(self, combination: str, factors: Array) -> Self:
        """The same matrices, with these factors on the amplitudes."""
        factored = copy.copy(self)
        factored.combination = combination
        factored.factors = factors
        factored.mean_loads = factors * self.mean_loads
        factored.amplitudes = [factor * amplitude for factor, amplitude in zip(factors.tolist(), self.amplitudes)]
        return factored

    @cached_property
    def storeys(self) -> Storeys:
        return find_storeys(self.frame)

    @cached_property
    def framing(self) -> Framing:
        return Framing(self.frame, self.geometry, self.storeys)

    def locate(self, member: str, position: Any) -> tuple[int, Array]:
        """A member's number, and distances along it as fractions of its length."""
        k = find(member, "member", self.geometry.member_index)
        length = self.geometry.lengths[k]
        t = np.asarray(position, float) / length
        if not ((t >= -OFF_END) & (t <= 1 + OFF_END)).all():
            raise ModelError(f"the position {position} is off member {member!r}, whose length is {length:.10g}")
        return k, np.clip(t, 0, 1)

    def split(self, amplitudes: Array) -> tuple[Array, Array]:
        """The scaled loads and the permanent ones."""
        return amplitudes * ~self.loading.permanent, amplitudes * self.loading.permanent

"""A frame at any column overdesign factor (COF): its columns are scaled, and its lateral loads with them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frames import Frame, ModelError, node_cofs
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from reliability import Expression, inverse_form
from reliability.arrays import Array

from .rigid_members import RigidMembers, rigid_error
from .storey_mechanisms import lateral_loads, lateral_push


@dataclass(eq=False)
class CofScaling:
    """At each COF, the lateral loads have the level at which the ``beam_hinging`` mechanism has the index ``beta``.

    ``own_cof`` is the COF of the frame as it is given: that of its weakest joint.
    """

    statics: Statics
    randomness: Randomness
    own_cof: float
    beam_hinging: Mechanism
    beta: float

    def __post_init__(self) -> None:
        self._lateral = lateral_loads(self.statics)
        members = [self.statics.geometry.members[strength.member] for strength in self.statics.strengths]
        self._in_column = np.array([member in self.statics.storeys.columns for member in members])
        self._levels: dict[float, float] = {}

    def factors(self, cof: float, level: float) -> tuple[Array, Array]:
        """The factor on each strength, and that on each load's amplitude."""
        return np.where(self._in_column, cof / self.own_cof, 1), np.where(self._lateral, level, 1.0)

    def limit_states(self, mechanisms: Sequence[Mechanism], cof: float, level: float) -> Array:
        """Each mechanism's internal less its external work, as a row on [1, x]."""
        on_strengths, on_loads = self.factors(cof, level)
        internal = np.array([m.dissipation for m in mechanisms]) * on_strengths
        external = np.array([m.load_work for m in mechanisms]) * on_loads
        return internal @ self.randomness.strengths - external @ self.randomness.loads

    def load_level(self, cof: float) -> float:
        """The factor on the lateral loads, by FORM."""
        if not cof > 0:
            raise ModelError(f"a COF must be positive, not {cof}")
        if cof not in self._levels:
            space = self.randomness.space
            (unloaded,) = self.limit_states([self.beam_hinging], cof, 0)
            (loaded,) = self.limit_states([self.beam_hinging], cof, 1)
            guess = next(reversed(self._levels.values()), 1.0)

            def limit_state(scale: float) -> Expression:
                row = unloaded + guess * scale * (loaded - unloaded)
                return Expression(row[0], dict(zip(space.variables, row[1:].tolist())))

            try:
                self._levels[cof] = guess * inverse_form(limit_state, self.beta, correlations=space.correlations).scale
            except ValueError:
                raise ModelError(f"no lateral load gives the beam-hinging mechanism a beta of {self.beta:g}") from None
        return self._levels[cof]

    def frame_at(self, cof: float) -> Frame:
        _, on_loads = self.factors(cof, self.load_level(cof))
        frame = self.statics.frame.copy()
        for name in self.statics.storeys.columns:
            frame.scale_strength(name, cof / self.own_cof)
        factors = iter(on_loads)  # the amplitudes are in the order of the loads' components
        frame.loads = [
            replace(load, components={key: value * next(factors) for key, value in load.components.items()})
            for load in frame.loads
        ]
        return frame


def joint_cofs(statics: Statics) -> list[float]:
    """The COFs of the joints with no rigid column, which would have no say. A rigid beam would leave no COF at all."""
    cofs = node_cofs(statics.frame)
    rigid = RigidMembers(statics, lateral_push(statics))
    ends = [(member, node) for member, node in rigid.at_ends() if node in cofs]
    members = list(dict.fromkeys(member for member, _ in ends))
    if beams := [member for member in members if member not in statics.storeys.columns]:
        raise rigid_error("no column can be stronger than a rigid beam", beams)
    joints = {node for _, node in ends}
    if joints and joints == cofs.keys():
        raise rigid_error("no joint has a finite COF", members)
    return [cof for node, cof in cofs.items() if node not in joints]

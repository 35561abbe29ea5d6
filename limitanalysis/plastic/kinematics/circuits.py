"""The motions whose hinges leave one degree of freedom.

These are the directions z whose flows, ``flows @ z``, are zero at so many sections that one more would stop all motion.
To find them, each section in turn is either made rigid, which costs a dimension, or *promised* to yield. A *state* is
a basis of the motions that are left, as columns; its rows hold each section's flow, and then the direction itself.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reliability.arrays import Array

TINY = 1e-9  # the directions have a length of one, so a smaller flow is rounding
PARALLEL = 1 - 1e-14  # the cosine past which two sections' flows are multiples of each other
AT_ONCE = 4000  # states in one batch, which bounds the memory
PROBES = 150  # states of each dimension that a forecast follows


def circuits(flows: Array) -> Iterator[tuple[Array, float]]:
    """Batches of directions, one of each opposite pair, each with an effort that roughly follows its time."""
    stack = [(0, _root(flows))] if flows.shape[1] else []
    while stack:
        section, states = stack.pop()
        directions, branches = _branch(states, section, len(flows))
        yield directions, states.size
        for branch in branches:
            stack += [(section + 1, branch[start : start + AT_ONCE]) for start in range(0, len(branch), AT_ONCE)]


def forecast(flows: Array) -> Iterator[tuple[Array, float, float]]:
    """As `circuits`, on a random part of the branches. The third number is how many each batch stands for."""
    rng = np.random.default_rng(0)
    level = [(_root(flows), 1.0)] if flows.shape[1] else []
    for section in range(len(flows) + 1):
        by_dimension = defaultdict(list)
        for states, weight in level:
            directions, branches = _branch(states, section, len(flows))
            yield directions, states.size, weight
            for branch in filter(len, branches):
                by_dimension[branch.shape[2]].append((branch, np.full(len(branch), weight)))
        level = []
        for parts in by_dimension.values():
            states, weights = map(np.concatenate, zip(*parts))
            total = weights.sum()
            if len(states) > PROBES or np.ptp(weights):
                states = states[rng.choice(len(states), min(len(states), PROBES), p=weights / total)]
            level.append((states, total / len(states)))


def _root(flows: Array) -> Array:
    """The first state, in which no section is rigid, as a batch of one."""
    return np.vstack([flows, np.eye(flows.shape[1])])[None]


def _moving(states: Array, sections: int) -> Array:
    """By state, which of so many first sections can still flow."""
    return np.abs(states[:, :sections]).max(axis=2) > TINY


def _branch(states: Array, section: int, sections: int) -> tuple[Array, list[Array]]:
    """The directions that are settled at this section, and the states that go on."""
    dimension = states.shape[2]
    if dimension == 1:
        return states[:, sections:, 0], []
    moving = _moving(states, sections)
    has_choice = moving[:, section]  # in the other states, this section is rigid already
    choosing = states[has_choice]
    promised = moving[has_choice, : section + 1]

    # If it is rigid: a Householder reflection turns its flow into the first direction, which is dropped.
    mirror = choosing[:, section].copy()
    mirror[:, 0] += np.copysign(np.linalg.norm(mirror, axis=1), mirror[:, 0])
    mirror /= np.linalg.norm(mirror, axis=1, keepdims=True)
    rigid = choosing[:, :, 1:] - 2 * (choosing @ mirror[:, :, None]) * mirror[:, None, 1:]
    keeps_promises = (_moving(rigid, section) == promised[:, :section]).all(axis=1)

    # If it yields, and the later sections cannot stop all motion, they must all be rigid: that leaves one direction.
    _, sizes, axes = np.linalg.svd(_may_be_rigid(choosing[:, :sections], section), full_matrices=False)
    undecided = sizes[:, -1] > TINY
    settled = ~undecided & (sizes[:, -2] > TINY)
    last = choosing[settled] @ axes[settled, -1, :, None]
    yields_as_promised = (_moving(last, section + 1) == promised[settled]).all(axis=1)
    directions = last[yields_as_promised, sections:, 0]
    return directions, [np.concatenate([states[~has_choice], choosing[undecided]]), rigid[keeps_promises]]


def _may_be_rigid(flows: Array, section: int) -> Array:
    """The flows of the later sections, with zeros for those that move only together with a promised one."""
    sizes = np.linalg.norm(flows, axis=2, keepdims=True)
    units = flows / np.where(sizes > TINY, sizes, np.inf)
    cosines = units[:, section + 1 :] @ units[:, : section + 1].mT
    tied = (np.abs(cosines) > PARALLEL).any(axis=2, keepdims=True)
    padding = max(flows.shape[2] - tied.shape[1], 0)  # rows of zeros, so that each dimension has a singular value
    return np.pad(flows[:, section + 1 :] * ~tied, [(0, 0), (0, padding), (0, 0)])

"""The sets of members that must grow together: they gain more so than they do one by one."""

from collections.abc import Iterator

import numpy as np
import scipy
from scipy import sparse

from reliability.arrays import Array

from .nudged import NO_WORK
from .slopes import Slopes
from .ties import Tie
from .twin_checks import Members

WORTH_NAMING = 1.02  # a set's gain over the sum of its members' own: with less they might as well grow one by one
SAME_WEIGHT = 1e-6  # relative: like members differ only by the rounding of their coordinates


def partners(slopes: Slopes, ends: Array, weights: Array) -> list[Members]:
    """``ends`` has the two nodes of each member."""
    candidates = slopes.twins
    for tie in slopes.ties:
        candidates.update(_sets_in(tie, ends, weights))
    return [members for members in sorted(candidates, key=sorted) if _gain_together(slopes, members)]


def _gain_together(slopes: Slopes, members: Members) -> bool:
    one_by_one = sum(slopes.saved(frozenset([member])) for member in members)
    return slopes.saved(members) > WORTH_NAMING * one_by_one


def _sets_in(tie: Tie, ends: Array, weights: Array) -> Iterator[Members]:
    """Subsets are too many to try. These do not depend on how the members are numbered."""
    members = np.array(sorted(tie.members))
    joined = _joined(members, ends)
    yield from joined
    yield from _alike(members, weights)
    if tie.part(tie.members) > sum(map(tie.part, joined)) + NO_WORK:  # the joined sets depend on each other too
        yield tie.members


def _joined(members: Array, ends: Array) -> list[Members]:
    """The parts of the frame that these members make, as at a joint or in a line of columns."""
    starts, finishes = ends[members].T
    nodes = ends.max() + 1
    graph = sparse.coo_array((np.ones(len(members)), (starts, finishes)), (nodes, nodes))
    _, label_of_node = scipy.sparse.csgraph.connected_components(graph, directed=False)
    labels = label_of_node[starts]
    return [frozenset(members[labels == label].tolist()) for label in np.unique(labels)]


def _alike(members: Array, weights: Array) -> set[Members]:
    """Those of one weight, as a member and its mirror image are."""
    of_members = weights[members]
    return {frozenset(members[np.abs(of_members - weight) <= SAME_WEIGHT * weight].tolist()) for weight in of_members}

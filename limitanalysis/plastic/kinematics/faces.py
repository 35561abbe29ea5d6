"""Which faces of a yield surface can yield together: those that meet at one of its corners.

An LP's optimum never flows on any others. A row of a tableau can, and would then claim too much internal work.
"""

from collections import defaultdict

import numpy as np
import scipy

from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

ON_FACE = 1e-7  # of the strength: a corner that is nearer to a face lies on it
IN_SPAN = 0.5  # as a value of t, it stands for every place between a member's ends, as they share one surface


class YieldFaces:
    """The corners that lie on each face of a frame's yield surfaces."""

    def __init__(self, statics: Statics) -> None:
        self._checks = checks = statics.checks
        self._interacts = statics.sites.on_surface(checks.side)
        faces = checks[self._interacts].both_ways()
        faces = faces[faces.upper != NONE]
        _, one_of_each_side = np.unique(faces.side, return_index=True)
        faces = faces[one_of_each_side]
        places = np.where(faces.at_end & ~faces.station, faces.t, IN_SPAN)
        self._corners_of_side: dict[int, set[int]] = {}
        for member, place in set(zip(faces.member.tolist(), places.tolist())):
            surface = faces[(faces.member == member) & (places == place)]
            corners = _corners_on(_planes(surface, statics.mean_strengths))
            self._corners_of_side |= dict(zip(surface.side.tolist(), corners))

    def can_yield_together(self, flow: Array) -> bool:
        """Whether, at every section, one stress lies on all the faces that flow. ``flow`` has an entry a check."""
        flowing = np.flatnonzero(self._interacts & (flow != 0))
        if len(flowing) < 2:
            return True
        faces = self._checks[flowing].facing(flow[flowing])
        corners_at = defaultdict(list)
        for member, segment, t, side in zip(faces.member, faces.segment, faces.t, faces.side):
            corners_at[member, segment, t].append(self._corners_of_side[side])
        return all(set.intersection(*corners) for corners in corners_at.values())


def _planes(surface: Checks, strengths: Array) -> Array:
    """Rows with ``row @ stress <= 1``, in the resultants that interact, each scaled to be of order one."""
    planes = surface.normal.copy()
    # A haunch changes the weight of the axial force with the plastic moment, but not which faces meet.
    planes[:, AXIAL] *= strengths[surface.upper] / surface.limits(strengths)[0]
    planes = planes[:, planes.any(axis=0)]
    return planes / np.abs(planes).max(axis=0)


def _corners_on(planes: Array) -> list[set[int]]:
    """For each plane, the numbers of the corners on it. The corners are the facets of the planes' convex hull."""
    if planes.shape[1] == 1:  # the other resultants are rigid, so the surface is two points
        return [{int(plane > 0)} for plane in planes[:, 0]]
    facets = scipy.spatial.ConvexHull(planes).equations
    gaps = planes @ facets[:, :-1].T + facets[:, -1]
    return [set(np.flatnonzero(gap > -ON_FACE).tolist()) for gap in gaps]

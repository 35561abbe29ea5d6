"""Seismic mechanism control: how strong columns must be for a frame to fail as it was designed to.

Read `storey_mechanisms` first, on which two methods build. `cof` finds the column overdesign factor, with the frames of
`cof_scaling`, and returns `cof_results`. `tpmc` designs the columns by plastic mechanism control, from the mechanisms'
`equilibrium_curves`. `rigid_members` finds the strengths that neither can use. The rest stand alone: the random
pushovers of `capacity`, the `empirical` formulas, and parameter `sweeps`.
"""

from .cof import CofStudy
from .cof_results import CofCurve, CofPoint, TargetCof
from .empirical import Fitted, empirical_cof, empirical_overstrength
from .equilibrium_curves import EquilibriumCurve, equilibrium_curve
from .storey_mechanisms import StoreyMechanism, storey_mechanisms
from .sweeps import Sweep, sweep
from .tpmc import MechanismControl, tpmc, tpmc_frame

__all__ = [
    "CofCurve",
    "CofPoint",
    "CofStudy",
    "EquilibriumCurve",
    "Fitted",
    "MechanismControl",
    "StoreyMechanism",
    "Sweep",
    "TargetCof",
    "empirical_cof",
    "empirical_overstrength",
    "equilibrium_curve",
    "storey_mechanisms",
    "sweep",
    "tpmc",
    "tpmc_frame",
]

"""Results as strict JSON: whatever is not finite becomes null."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from .summaries import for_type

if TYPE_CHECKING:
    from reliability import Variable

    from ..incremental.history import Event
    from ..incremental.pushover import Pushover
    from ..mechanics.collapse import Collapse
    from ..mechanics.mechanism import Mechanism
    from ..seismic import MechanismControl, TargetCof
    from ..stochastic.results import Analysis


def as_data(result: Any) -> dict[str, Any]:
    return for_type(result, _DATA, "JSON form")(result)


def dumps(data: Any) -> str:
    return json.dumps(_strict(data), allow_nan=False, indent=1)


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _pick(source: Any, keys: str) -> dict[str, Any]:
    return {key: getattr(source, key) for key in keys.split()}


def _names(result: Collapse | Analysis) -> dict[Variable, str]:
    return {variable: name for name, variable in result.statics.frame.variables.items()}


def _mechanism(mechanism: Mechanism, names: dict[Variable, str]) -> dict[str, Any]:
    g = mechanism.limit_state
    return {
        "hinges": [asdict(hinge) for hinge in mechanism.hinges],
        "limit_state": {"constant": g.constant, "coefficients": {names[v]: c for v, c in g.terms.items()}},
    }


def _collapse(result: Collapse) -> dict[str, Any]:
    return {
        **_pick(result, "load_factor lower_bound upper_bound"),
        "mechanism": {**_mechanism(result.mechanism, _names(result)), "displacements": result.mechanism.displacements},
        **_pick(result, "moments reactions"),
        "axial_forces": {m: result.axial_force(m) for m in result.moments},
        "warnings": result.warnings,
    }


def _analysis(result: Analysis) -> dict[str, Any]:
    system, first, names = result.system, result.system.first_order, _names(result)
    return {
        "mechanisms": [
            {
                **_pick(m, "beta pf converged share number"),
                "kind": str(m.kind),
                "class": m.kind.seismic_class,
                **_mechanism(m, names),
                "design_point": m.design_point,
            }
            for m in result.mechanisms
        ],
        "system": {
            **_pick(system, "pf beta interval cov samples missed_share"),
            "first_order": {**_pick(first, "pf beta ditlevsen"), "modes": len(first.betas)},
            **_pick(system, "members variables loads kinds classes class_probabilities"),
        },
        "search": {**_pick(result, "method lp_count ended_by_budget"), "found": len(result.trace)},
        **_pick(result, "seed warnings"),
    }


def _event(event: Event) -> dict[str, Any]:
    return _pick(
        event,
        "load_factor member position node kind permanent_fraction displacement base_shear rotation extension moments",
    )


def _pushover(result: Pushover) -> dict[str, Any]:
    return {
        **_pick(result, "load_factor base_shear ended control"),
        "events": list(map(_event, result.events)),
        "unloadings": [_pick(e, "load_factor member position") for e in result.unloadings],
        "curve": _pick(result, "load_factors displacements base_shears"),
        "warnings": result.warnings,
    }


def _target_cof(result: TargetCof) -> dict[str, Any]:
    point = {
        **_pick(result.point, "cof load_level pf_beam_hinging pf_other gamma gamma_error"),
        "governing": result.point.governing_name,
    }
    return {
        **_pick(result, "target_cof factor beta gamma against measure node_cofs floor_cofs warnings"),
        "point": point,
    }


def _control(result: MechanismControl) -> dict[str, Any]:
    sampled = result.sampled and _pick(result.sampled, "pf interval samples")
    return {
        **_pick(result, "ditlevsen overstrength column_moments betas ultimate_sway warnings"),
        "monte_carlo": sampled,
    }


_DATA: dict[str, Callable[..., dict[str, Any]]] = {
    "Collapse": _collapse,
    "Analysis": _analysis,
    "Simulation": lambda result: _pick(result, "pf interval samples failures beta cov warnings"),
    "Pushover": _pushover,
    "TargetCof": _target_cof,
    "MechanismControl": _control,
    "Sweep": lambda result: {"results": result.rows},
}

"""A frame as a limit-state function, for any reliability method or for another program."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np

from frames import Frame, ModelError
from frames.diagnostics.model import model_warnings
from frames.errors import listing
from limitanalysis.assembly.combinations import combinations_of
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.criterion import Criterion
from limitanalysis.criteria.randomness import frame_space, is_linear
from limitanalysis.errors import NoCollapseError
from limitanalysis.plastic.lp.program import Aim, Program
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array
from reliability.limit_states.functions import Function
from reliability.limit_states.states import BoundFunction
from reliability.variables.arguments import Correlations, Variables, space_of
from reliability.variables.space import Space
from reliability.wording import warnings_suffix

OFF_MEDIAN = 0.01  # standard deviations: a typical frame is built beside the medians, which may be zero


class FrameFunction(BoundFunction):
    """The factor on all loads at which a frame collapses, less one. Each value costs an LP for each combination.

    Call it with a value for each of ``variables``. The ``warnings`` are about the model.
    """

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Found on first use, as that can take a buckling analysis, which no worker needs."""
        return tuple(self._warnings())

    def _warnings(self) -> list[str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"FrameFunction({listing(self.names)}{warnings_suffix(self.warnings)})"


class Compiled(FrameFunction):
    """Strengths and loads are linear in the variables, so one LP serves every point, warm from the last."""

    def __init__(self, cases: Sequence[Criterion]) -> None:
        super().__init__(cases[0].randomness.space)
        self._cases = [case.fresh() for case in cases]
        self._in_use = Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, ([case.fresh() for case in self._cases],)  # a solver cannot be sent to a worker

    def _warnings(self) -> list[str]:
        return self._cases[0].warnings(self._cases)

    def _at(self, x: Array) -> float:
        with self._in_use:
            return min(case.load_factor(x) for case in self._cases) - 1


class Rebuilt(FrameFunction):
    """The frame is built anew at each point."""

    def __init__(self, build: Callable[[list[float]], Frame], space: Space, combination: str | None) -> None:
        super().__init__(space)
        self._build = build
        self._combination = combination
        self._typical = self._frame(space.physical(np.full(space.size, OFF_MEDIAN)))
        if _factor(self._typical, combination, checked=True) == np.inf:
            raise NoCollapseError

    def _warnings(self) -> list[str]:
        return model_warnings(self._typical)

    def _frame(self, x: Array) -> Frame:
        frame = self._build(x.tolist())
        if not isinstance(frame, Frame):
            raise TypeError(f"the function must return a Frame, not {frame!r}")
        if left := list(frame.variables):
            raise TypeError(
                f"the frame built still has the random variables {listing(left)}: "
                "list them in variables, and build it from their values"
            )
        return frame

    def _at(self, x: Array) -> float:
        return _factor(self._frame(x), self._combination) - 1


def _factor(frame: Frame, combination: str | None, checked: bool = False) -> float:
    statics = Statics(frame)
    form = StandardForm(statics)
    least = np.inf
    for loaded in combinations_of(statics, combination):
        program = Program(form.under(loaded))
        factor = program.solve(statics.mean_strengths, loaded.mean_loads, aim=Aim.EXACT)
        if checked and factor < np.inf:
            program.vertex()  # raises if the frame is unstable
        least = min(least, factor)
    return least


def _stays_linear(frame: Frame) -> bool:
    """An interaction may be linear only while a variable without scatter keeps its value, which a caller can change."""
    members = frame.members.values()
    has_fixed = not all(variable.has_scatter for variable in frame.variables.values())
    if has_fixed and any(member.polygon for member in members):
        return False
    return all(map(is_linear, members))


def limit_state(
    model: Frame | Callable[..., Frame],
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    combination: str | None = None,
) -> FrameFunction:
    """The collapse factor less one, as a function of the variables.

    The factor scales every load, the permanent ones too. So the function is continuous, and it is negative exactly
    where `analyze` counts a failure.

    Args:
        model: A random frame. Or a function of ``variables`` that builds a frame from their values, so that its
            geometry can be random too.
        variables: For a function: its variables, in order or by name.
        correlations: For a function: triples ``(X, Y, coefficient)``, or a matrix over ``variables``.
        combination: Take this load combination alone, and not the worst.

    Returns:
        A function that brings its variables and their correlations to any method of `reliability`.

    Examples:
        >>> import frames, reliability
        >>> beam = frames.Frame()
        >>> beam.add_node("A", 0, 0, support="fixed")
        >>> beam.add_node("B", 2, 0)
        >>> beam.add_member("arm", "A", "B", mp=reliability.Normal(100, std=6))
        >>> beam.add_load("B", fy=-reliability.Normal(35, std=4))
        >>> reliability.form(limit_state(beam))
        FormResult(beta=3, pf=0.00135)
    """
    if not isinstance(model, Frame):
        if not callable(model):
            raise TypeError(f"expected a Frame or a function that builds one, not {model!r}")
        space = space_of(variables, correlations)
        if not space.size:
            raise ModelError("a function that builds a frame needs variables=[...], one per argument")
        return Rebuilt(Function(model, space.names, isinstance(variables, Mapping)).apply, space, combination)
    if variables is not None or space_of((), correlations).correlations:
        raise ModelError("a frame brings its own variables and correlations; list them only for a function")
    if _stays_linear(model):
        return Compiled(PlasticCollapse.cases(model, combination))
    frame = model.copy()
    space = frame_space(model, model.variables)
    return Rebuilt(lambda x: frame.at(dict(zip(space.names, x))), space, combination)

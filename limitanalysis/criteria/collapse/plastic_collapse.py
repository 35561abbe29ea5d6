"""A random frame, compiled once, under each of its load combinations."""

from dataclasses import dataclass

import numpy as np

from frames import Frame
from limitanalysis.assembly.combinations import combinations_of
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.errors import NoCollapseError
from limitanalysis.plastic.lp.program import Program
from limitanalysis.plastic.lp.solver import Start
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array


@dataclass(frozen=True, eq=False)
class Case:
    """Plain data, which worker processes can receive."""

    form: StandardForm
    randomness: Randomness
    start: Start  # the basis of a first solution
    dependent: Array  # the equilibrium equations that follow from the others

    @property
    def statics(self) -> Statics:
        return self.form.statics

    def program(self) -> Program:
        """A new one, whose solutions do not depend on what others have solved."""
        program = Program(self.form)
        program.solver.recall(self.start)
        return program


def prepare(frame: Frame, combination: str | None = None, twins: bool = False) -> list[Case]:
    """Solves each case once, at a point that no symmetry or zero mean makes special, to see that it is sound."""
    statics = Statics(frame, twins=twins)
    form = StandardForm(statics)
    randomness = Randomness(statics)
    cases = []
    space = randomness.space
    point = space.means + 0.1 * space.stds * np.random.default_rng(0).uniform(0.5, 1, space.size)
    for loaded in combinations_of(statics, combination):
        program = Program(form.under(loaded))
        scaled = randomness.scaled(loads=loaded.factors)
        if program.solve(statics.mean_strengths, scaled.at(point)[1]) < np.inf:
            program.vertex()  # raises if the frame is unstable
            cases.append(Case(program.form, scaled, program.solver.remember(), program.dependent_equations()))
    if not cases:
        raise NoCollapseError
    return cases

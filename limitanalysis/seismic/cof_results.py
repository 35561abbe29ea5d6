"""The results of a study of the column overdesign factor (COF)."""

from dataclasses import dataclass

from frames import Frame, floor_cofs, node_cofs
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.presentation import Presentable
from reliability.wording import warnings_suffix


@dataclass(frozen=True, eq=False)
class CofPoint:
    """The study at one COF, with the lateral loads multiplied by ``load_level``.

    ``gamma`` is ``pf_other / pf_beam_hinging``, both by the same measure; ``gamma_error`` is its standard
    error where it was sampled. ``probabilities`` are FORM's for each storey mechanism.
    """

    cof: float
    load_level: float
    pf_beam_hinging: float
    pf_other: float
    gamma_error: float
    governing: Mechanism
    governing_name: str
    probabilities: dict[str, float]
    warnings: tuple[str, ...]

    @property
    def gamma(self) -> float:
        return self.pf_other / self.pf_beam_hinging


@dataclass(frozen=True, eq=False)
class CofCurve(Presentable):
    """A study's ``points``, one for each COF."""

    points: tuple[CofPoint, ...]
    beta: float
    against: str


@dataclass(frozen=True, eq=False, repr=False)
class TargetCof(Presentable):
    """``target_cof`` is the least joint COF once the columns are multiplied by ``factor``.

    Both are None if no COF reaches the target; ``point`` and ``frame`` then show the nearest miss.
    """

    target_cof: float | None
    factor: float | None
    beta: float
    gamma: float
    against: str
    measure: str
    point: CofPoint
    frame: Frame
    warnings: tuple[str, ...]

    @property
    def node_cofs(self) -> dict[str, float]:
        return node_cofs(self.frame)

    @property
    def floor_cofs(self) -> dict[int, float]:
        return floor_cofs(self.frame)

    def __repr__(self) -> str:
        value = "None" if self.target_cof is None else f"{self.target_cof:.4f}"
        return f"TargetCof({value}, governing={self.point.governing_name!r}{warnings_suffix(self.warnings)})"

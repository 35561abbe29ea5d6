"""The searches that come with the program. Each uses only the public calls of `Search`, as a user's own would."""

from collections.abc import Callable
from typing import Any

from frames.errors import keyword
from limitanalysis.stochastic.search.search import Search

from .combination import combination
from .full import Full
from .genetic import genetic
from .ohi import ohi

Strategy = Callable[[Search], Any]
Method = str | Strategy
METHODS = ("full", "ohi", "combination", "genetic")


def strategy_for(method: Method) -> tuple[str, Strategy]:
    """Its name, and the function to call."""
    if callable(method):
        return getattr(method, "__name__", type(method).__name__), method
    name = keyword(method, "method", METHODS)
    strategies: dict[str, Strategy] = {"full": Full(), "ohi": ohi, "combination": combination, "genetic": genetic}
    return name, strategies[name]

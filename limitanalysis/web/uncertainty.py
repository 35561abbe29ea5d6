"""The page's reliability analysis, which reports its progress."""

import time
from collections.abc import Callable
from dataclasses import replace

from limitanalysis.output.displays import summarise
from limitanalysis.output.displays.stochastic import gain_table
from limitanalysis.stochastic.analysis import analyze
from limitanalysis.stochastic.families import LEADING, Family
from limitanalysis.stochastic.search.search import Search

from . import scenes
from .models import frame_of
from .scenes import Data

EVERY = 0.1  # seconds between two reports of the search


def analysis(say: Callable[[Data], None], model: Data, combination: str | None = None) -> Data:
    last = 0.0

    def watch(search: Search) -> None:
        nonlocal last
        if time.monotonic() > last + EVERY:
            last = time.monotonic()
            say(
                {
                    "text": f"Searching: {len(search.store.every):,} mechanisms from {search.lp_count:,} LPs",
                    "part": None,
                }
            )

    def progress(done: int, total: int) -> None:
        say({"text": f"Sampling: {done:,} of {total:,}", "part": done / total})

    result = analyze(frame_of(model), combination=combination, watch=watch, progress=progress)
    gains = gain_table(result)
    return {
        "pf": result.system.pf,
        "beta": result.system.beta,
        "interval": result.system.interval,
        "samples": result.system.samples,
        "families": list(map(_family, result.families[:LEADING])),
        "others": sum(family.share for family in result.families[LEADING:]),
        "gains": {**scenes.table(gains), "note": gains.note},
        "warnings": result.warnings,
    }


def _family(family: Family) -> Data:
    design_point = summarise(family).tables[-1]
    return {
        **{key: getattr(family, key) for key in ("name", "share", "pf", "beta", "members", "combination")},
        "motion": scenes.motion(family.mechanism),
        "design_point": scenes.table(replace(design_point, most=6)),
    }

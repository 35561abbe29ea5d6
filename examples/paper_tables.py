"""Recompute the papers' tables, and write every entry to paper_tables.csv. Takes a few minutes on two cores.

An entry outside its tolerance is printed with its governing mechanism and a check by sampling.
"""

import copy
from itertools import groupby

import published_tables as published

import frames
from limitanalysis import seismic


def sampled_gamma(study, cofs, mechanisms):
    study = copy.copy(study)
    study.seed += 1  # the samples that set a target cannot check it
    found = [study.sample(cof, mechanisms) for cof in cofs]
    return "sampled gamma {:.3f} at ours, {:.3f} at theirs".format(*(other / own for own, other, _ in found))


def target_cof(theirs, beta, gamma=1.0, against="storey", bays=2, **frame):
    study = seismic.CofStudy(frames.cof_frame(bays=bays, **frame), beta)
    found = study.target(gamma, against)
    return (
        found.target_cof,
        found.point.governing_name,
        lambda: sampled_gamma(study, (found.target_cof, theirs), [found.point.governing]),
    )


def ono(theirs, **case):
    return target_cof(theirs, against="any", **case)


def optimum_cof(theirs, beta, **frame):
    study = seismic.CofStudy(frames.cof_frame(bays=2, **frame), beta)
    ours = study.optimum()
    point = study.at(theirs)
    return ours, f"{point.governing_name} at theirs", lambda: sampled_gamma(study, (ours, theirs), [point.governing])


def system_cof(theirs, beta, **frame):
    study = seismic.CofStudy(frames.cof_frame(bays=2, **frame), beta)
    found, by_moments = (study.target(against="system", measure=measure) for measure in ("sampling", "moments"))
    union = [m.mechanism for m in study.storey_mechanisms]
    moments = f"; by moments {by_moments.target_cof or float('nan'):.2f}" + (
        ", outside their range" if by_moments.point.warnings else ""
    )
    return (
        found.target_cof,
        found.point.governing_name,
        lambda: sampled_gamma(study, (found.target_cof, theirs), union) + moments,
    )


def mechanism_control(storeys, bays, **case):
    found = seismic.tpmc(seismic.tpmc_frame(storeys, bays), first_order_margins=True, **case)
    return found, min(found.betas, key=found.betas.get), lambda: f"Monte Carlo {found.sampled.pf:.4f}"


def bound(theirs, bound, **case):
    found, *rest = mechanism_control(10, 2, **case)
    return found.ditlevsen[bound == "upper"], *rest


def overstrength(theirs, **case):
    found, *rest = mechanism_control(target_pf=0.05, **case)
    return found.overstrength, *rest


# The entries, how each is computed, and the tolerance: absolute, then relative.
STUDIES = [
    (published.ONO, ono, 0, 0.02),
    (published.SHARFUDDIN, target_cof, 0.03, 0),
    (published.SHARFUDDIN_OPTIMUM, optimum_cof, 0.03, 0),
    (published.SHARFUDDIN_SYSTEM, system_cof, 0.03, 0),
    (published.PILUSO_BOUNDS, bound, 0.02, 0),
    (published.PILUSO_FACTORS, overstrength, 0.015, 0),
]
ENTRIES = [(*entry, *how) for entries, *how in STUDIES for entry in entries]


def recompute(entry):
    table, case, theirs, compute, absolute, relative = ENTRIES[entry]
    ours, governing, check = compute(theirs, **case)
    within = abs(ours - theirs) <= absolute + relative * theirs
    label = ", ".join(f"{key} {value}" for key, value in case.items())
    row = {"table": table, "case": label, "published": theirs, "ours": ours, "within": within, "governing": governing}
    return row | {"check": "" if within else check()}


def formula_gaps(rows):
    """The largest differences between the papers' fitted formulas and our values."""
    formulas = {
        "Sharfuddin 3.1": lambda case: seismic.empirical_cof(case["storeys"], case["beta"]),
        "Piluso 3": lambda case: seismic.empirical_overstrength(**case),
    }
    return {
        table: max(abs(formula(ENTRIES[r["entry"]][1]).value - r["ours"]) for r in rows if r["table"] == table)
        for table, formula in formulas.items()
    }


if __name__ == "__main__":
    result = seismic.sweep(recompute, {"entry": range(len(ENTRIES))}, n_jobs=-1)
    result.to_csv("paper_tables.csv")
    for table, group in groupby(result.rows, lambda row: row["table"]):
        rows = list(group)
        gaps = [(abs(r["ours"] - r["published"]), abs(r["ours"] / r["published"] - 1)) for r in rows]
        worst = f"{max(g[1] for g in gaps):.1%}" if "Ono" in table else f"{max(g[0] for g in gaps):.3f}"
        print(f"{table}: {sum(r['within'] for r in rows)} of {len(rows)} within tolerance, largest gap {worst}")
        for r in rows:
            if not r["within"]:
                print(f"    {r['case']}: {r['ours']:.3f} against {r['published']}; {r['governing']}; {r['check']}")
    print("Largest gap to the fitted formulas:", formula_gaps(result.rows))

"""Global seismic reliability of a six-storey concrete frame, after Lu, Song, Yu and Wang. Units: kN, m.

The variables, section sizes and loads are the paper's. It gives no geometry or reinforcement, so its tables
cannot be reproduced; these are assumed: bays of 6, 3 and 6 m; a ground storey of 4.2 m and five of 3.3 m;
the steel areas below, the same on both faces; P-delta; and the base shear at its peak or at 2% drift.
"""

import matplotlib.pyplot as plt

import frames
import limitanalysis as la
from reliability import Gumbel, LogNormal, Normal, correlate

SPANS = [6, 3, 6]
HEIGHTS = [4.2] + [3.3] * 5
COVER = 0.04
COLUMN, MAIN_BEAM, SIDE_BEAM = (0.5, 0.5, 19.6e-4), (0.3, 0.6, 15.2e-4), (0.2, 0.5, 9.4e-4)  # b, h, steel per face
FLOOR_LOADS = [20.06] * 5 + [16.6]
FORCES = [33.513, 58.379, 80.345, 98.292, 111.170, 91.721]
CHARACTERISTIC_ACTION = 631.224


def section(sizes, fc, fy, es, axial=0.0):
    """A rectangular stress block with both layers yielding; the stiffness is 0.2 Ec Ig + Es Is."""
    b, h, steel = sizes
    lever = h - 2 * COVER
    ec = 3e7 * (fc / 14.3e3) ** (1 / 3)
    mp = steel * fy * lever + axial * h / 2 * (1 - axial / (fc * b * h))
    return {"mp": mp, "ei": 0.2 * ec * b * h**3 / 12 + es * steel * lever**2 / 2, "ea": ec * b * h}


def limit_base_shear(fc, fy, es, hardening, *forces):
    frame = frames.regular_frame(
        HEIGHTS, SPANS, column_mp=1, beam_mp=1, lateral=forces, gravity=lambda k, j: FLOOR_LOADS[k - 1]
    )
    for k in range(1, 7):
        for j, width in enumerate([3, 4.5, 4.5, 3]):
            frame.update_member(f"c{k}_{j}", **section(COLUMN, fc, fy, es, width * sum(FLOOR_LOADS[k - 1 :])))
        for j, sizes in enumerate([MAIN_BEAM, SIDE_BEAM, MAIN_BEAM]):
            frame.update_member(f"b{k}_{j}", **section(sizes, fc, fy, es))
    return la.pushover(frame, hardening=hardening, p_delta=True, drift_limit=0.02, control=("n6_0", "x")).base_shear


def study(cov, rho, samples=0, n_jobs=-1):
    materials = [LogNormal(mean, cov=0.2, name=name) for name, mean in (("fc", 14.3e3), ("fy", 363e3), ("Es", 2e8))]
    forces = [Gumbel(mean, cov=cov, name=f"F{k}") for k, mean in enumerate(FORCES, 1)]
    capacity = la.random_pushover(
        limit_base_shear,
        [*materials, Normal(0.05, cov=0.2, name="hardening"), *forces],
        correlations=correlate(materials, 0.3) + correlate(forces, rho),
        samples=samples,
        n_jobs=n_jobs,
    )
    return capacity, la.global_reliability(capacity, la.seismic_action(CHARACTERISTIC_ACTION, cov=cov))


def plot(covs, rhos, n_jobs=-1):
    left, right = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained", sharey=True)[1]
    by_cov = [study(c, 0, 0, n_jobs)[1].beta for c in covs]
    by_rho = [study(0.5, r, 0, n_jobs)[1].beta for r in rhos]
    left.plot(covs, by_cov, "o-", color="#0072b2")
    left.set(xlabel="COV of the seismic action", ylabel="Global reliability index", title="Independent floor loads")
    right.plot(rhos, by_rho, "o-", color="#0072b2")
    right.set(xlabel="Correlation of the floor loads", title="COV 0.5")
    la.plots.save(left, "concrete_frame.png")
    return by_cov, by_rho


if __name__ == "__main__":
    capacity, result = study(0.5, 0.3, samples=1000)
    print(
        capacity,
        f"1000 sampled pushovers: mean {capacity.samples.mean():.1f}, std {capacity.samples.std():.1f}",
        result,
        sep="\n",
    )
    plot([0.1, 0.2, 0.3, 0.5, 0.7, 1.0], [0, 0.3, 0.6, 0.9])

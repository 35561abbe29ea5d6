"""Ohi's procedure and the full search, beside the list of all mechanisms."""

import frames
import limitanalysis as la
from reliability import Gumbel, LogNormal, Normal, form

frame = frames.regular_frame(
    [4],
    [6, 8],
    column_mp=lambda k, j: LogNormal(150 + 20 * j, cov=0.1),
    beam_mp=lambda k, j: LogNormal(130 + 30 * j, cov=0.1),
    lateral=[Normal(40, std=55)],
)
frame.add_member_load("b1_0", at=2.5, fy=-Gumbel(85, cov=0.25))
frame.add_member_load("b1_1", at=4.5, fy=-Gumbel(80, cov=0.25))

every = la.all_mechanisms(frame)
exact = sorted(form([m.limit_state for m in every]).beta)[:10]
print(f"all {len(every)} mechanisms:", " ".join(f"{beta:.3f}" for beta in exact))
found = {method: la.find_mechanisms(frame, top=10, method=method) for method in ("full", "ohi")}
for method, result in found.items():
    print(f"{method}, {result.lp_count} LPs:", " ".join(f"{m.beta:.3f}" for m in result.mechanisms))

print("\nHow the full search came to the tenth:")
trace = found["full"].trace
step = trace[found["full"].mechanisms[-1].number]
while step:
    print(f"  beta {step.beta:.3f} by {step.source}")
    step = None if step.parent is None else trace[step.parent]

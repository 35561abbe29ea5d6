"""From a first guess to rolled profiles: a three-storey office frame for reliability class RC2. Units: kN, m."""

import limitanalysis as la
from frames import Frame, Section, named_model

BAYS = [0, 7.2, 14.4]
HEIGHTS = [0, 4, 7.5, 11]
guess = {"columns": Section.named("HEB300", "m"), "beams": Section.named("IPE450", "m")}
dead = named_model("concrete_weight", 28, name="dead")
live = named_model("live", 15, cov=0.35, years=50, name="live")
wind = named_model("wind", 24, cov=0.3, years=50, name="wind")

frame = Frame("Three-storey office")
for floor, y in enumerate(HEIGHTS):
    for line, x in zip("ABC", BAYS):
        frame.add_node(f"{line}{floor}", x, y, support=None if floor else "fixed")
for floor in (1, 2, 3):
    steel = {
        part: {
            "section": section,
            "fy": named_model("steel", 355e3, unit="kPa", uncertainty=True, name=f"fy_{part}{floor}"),
            "group": f"{part}{floor}",
        }
        for part, section in guess.items()
    }
    for line in "ABC":
        ends = f"{line}{floor - 1}", f"{line}{floor}"
        frame.add_member(f"col_{line}{floor}", *ends, interaction="ec3", **steel["columns"])
    for left, right in ("AB", "BC"):
        beam = f"beam_{left}{right}{floor}"
        frame.add_member(beam, f"{left}{floor}", f"{right}{floor}", **steel["beams"])
        frame.add_member_load(beam, qy=-dead - live)
    frame.add_load(f"A{floor}", fx=wind)
frame.add_self_weight(named_model("steel_weight", 77, name="steel_weight"))

# Plastic collapse knows nothing of buckling or deflection, so the catalogues start where those would allow.
columns = [f"HEB{size}" for size in range(160, 320, 20)]
catalogues = {f"{part}{floor}": own for floor in (1, 2, 3) for part, own in (("columns", columns), ("beams", "IPE"))}
result = la.design(frame, "RC2", catalogues=catalogues)
for name, group in result.groups.items():
    print(f"{name:<10}{group.profile}")
print(
    f"{result.mass:,.0f} kg, {1 - result.weight / result.first_weight:.0%} less than the guess; beta {result.beta:.2f}"
)
result.save("office-designed.toml")

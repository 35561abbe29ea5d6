"""A propped cantilever: the span hinge is found, not guessed."""

import limitanalysis as la
from frames import Frame

frame = Frame("Propped cantilever")
frame.add_node("A", 0, 0, support="fixed")
frame.add_node("B", 10, 0, support="roller")
frame.add_member("span", "A", "B", mp=100)
frame.add_member_load("span", qy=-1)

result = la.collapse(frame)
print(result.mechanism.equation())

guess = la.check_mechanism(frame, [("span", "start"), ("span", 5)])
print("\nWith the hinge guessed at midspan:", guess.verdict)
la.plots.save(la.plots.moments(result), "beam.png")

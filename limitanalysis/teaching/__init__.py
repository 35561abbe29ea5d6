"""Plastic analysis as it is taught: the theorems, minimum weight, and mechanisms by hand.

Read `textbook` first, which states the two bound theorems; `minimum_weight` builds on it. The hand methods start from
the sections and motions of `hand`: `independent` lists a frame's mechanisms, and `combining` adds them. `balance`
checks guessed moments, with the help of `redundants`, and `proposal` checks guessed hinges. `exercises` puts these
steps together. `polygon` stands alone.
"""

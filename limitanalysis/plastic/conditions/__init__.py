"""Yield conditions: where a member can yield, and under which forces.

Read `rules`, which turns a member's strengths into linear inequalities, and then `checks`, which gives those their
places. `spans` covers the sections between the checks under a spread load, `sites` numbers the hinges that can form,
and `rigid` picks out the strengths that are too great to need a check.
"""

"""The lightest frame that reaches a target reliability.

Read `groups` and `demands` first, which say what may change and what must be reached. `trials` analyses one design
after another, and keeps their mechanisms as `cuts`. A `forecast` turns these into probabilities at other sizes, on
which `steps` picks the next design. `design` puts all this together, and `comparison` sets it beside published rules.
"""

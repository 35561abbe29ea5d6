"""A mechanism in an engineer's words. Those with the same description are one family.

Each word is a claim, and has a function that tests it on the mechanism and returns None if it is false. Read
`describe`, which tries them in turn. The words are in `single_spans`, `crushing`, `swaying` and `spanning`, and
`by_members` serves where none fits. `description` holds the result, and `phrases` has the English that they all share.
"""

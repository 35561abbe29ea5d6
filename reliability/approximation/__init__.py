"""Probabilities without sampling: FORM, SORM, systems of limit states, and moment methods."""

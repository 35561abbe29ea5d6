"""Mechanisms without the LP's solver: independent ones, their sums, full lists, and the tableau."""

"""The collapse linear program (LP) and its solver."""

"""Random variables, their correlations, and the map from standard normal space."""

"""Probabilities by sampling: plain Monte Carlo, importance sampling and subset simulation."""

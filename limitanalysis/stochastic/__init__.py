"""The search for likely mechanisms, and the probability that the frame fails."""

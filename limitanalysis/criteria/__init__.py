"""Failure criteria: when a frame has failed, as a function of its random variables.

`criterion` says what the search, the sampler and design may ask, and `collapse` answers it for plastic collapse.
`indicator` asks it of many samples at once.
"""

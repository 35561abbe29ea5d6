"""Structural reliability: variables, FORM, SORM, systems and sampling. The public names are in ``__init__.pyi``."""

import lazy_loader

DISTRIBUTION = "limitanalysis"  # what installs this package; an unrelated project also has a `reliability`

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Finds the best design when each evaluation is costly, has no gradient and must obey constraints.

This is a client of `evop serve`. Every default, check and message is the engine's.
"""

from ._messages import EvopError
from ._minimize import fit, minimize
from ._node import engine_version as _engine_version
from ._records import Estimate, Fit, Receipt, Result, Trial
from ._scipy import scipy_method
from ._study import Study

__version__ = _engine_version()

__all__ = [
    "Estimate",
    "EvopError",
    "Fit",
    "Receipt",
    "Result",
    "Study",
    "Trial",
    "fit",
    "minimize",
    "scipy_method",
]

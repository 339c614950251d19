"""The evolution of cooperation in groups, exactly and fast.

Each command of the command line is a method of `Model`, and gives the same bits.

>>> import koinon
>>> model = koinon.Model(parameters={"P": 0.33}, process="diffusion", population=1e4)
>>> run = model.run(generations=1e4, replicates=8, seed=1)
>>> run.final.shape
(8, 7)
"""

from . import results
from ._explorer import Explorer
from ._gallery import examples
from ._model import Model
from ._native import VERSION as _VERSION
from ._paper import reproduce
from ._result import Result, load
from ._tables import games
from ._warnings import KoinonWarning

__version__: str = _VERSION

__all__ = [
    "Explorer",
    "KoinonWarning",
    "Model",
    "Result",
    "examples",
    "games",
    "load",
    "reproduce",
    "results",
]

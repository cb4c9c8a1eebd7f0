"""The roots of polynomials with proof: each answer is a disc known to hold a root.

`roots`, `polyroots` and `chebroots` stand in for numpy's. `solve`, `count`, `evaluate`, `radii`,
`factor` and `roots_batch` take the options of the command line, and give discs.

>>> roots([1, -3, 3, -1])
array([1., 1., 1.])
>>> count("x^12 - 1", "unit").boundary
12
"""

from ._answers import Answer, Count, Incomplete, Radii, Root, Roots, Stage, Values
from ._batch import roots_batch
from ._calls import count, evaluate, factor, radii, solve
from ._discs import Disc, Discs
from ._drop_ins import chebroots, polyroots, roots
from ._factors import Factor, Factorization, Residue
from ._native import VERSION
from ._progress import Progress

__version__: str = VERSION

__all__ = [
    "Answer",
    "Count",
    "Disc",
    "Discs",
    "Factor",
    "Factorization",
    "Incomplete",
    "Progress",
    "Radii",
    "Residue",
    "Root",
    "Roots",
    "Stage",
    "Values",
    "chebroots",
    "count",
    "evaluate",
    "factor",
    "polyroots",
    "radii",
    "roots",
    "roots_batch",
    "solve",
]

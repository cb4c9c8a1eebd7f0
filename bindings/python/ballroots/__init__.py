"""The roots of polynomials with proof: each answer is a disc known to hold a root.

`roots`, `polyroots`, `chebroots` and `eigvals` stand in for numpy's. `solve`, `count`, `evaluate`, `radii`,
`factor`, `roots_batch` and `count_batch` give discs and counts, and `plot` and `plot_batch` draw them.
The `help` of each lists its keywords.

>>> roots([1, -3, 3, -1])
array([1., 1., 1.])
>>> count("x^12 - 1", "unit").boundary
12
"""

from ._answers import Answer, Count, Incomplete, Radii, Root, Roots, Stage, Values
from ._batch import Counts, count_batch, roots_batch
from ._calls import count, evaluate, factor, radii, solve
from ._discs import Disc, Discs
from ._drop_ins import chebroots, polyroots, roots
from ._eigvals import eigvals
from ._factors import Factor, Factorization, Residue
from ._gauss import Rule, gauss
from ._interpolants import SplineRoots
from ._matrices import Matrix
from ._native import VERSION
from ._pictures import plot, plot_batch
from ._progress import Progress
from ._recurrence import Moments, Recurrence
from ._regions import Region

__version__: str = VERSION

__all__ = [
    "Answer",
    "Count",
    "Counts",
    "Disc",
    "Discs",
    "Factor",
    "Factorization",
    "Incomplete",
    "Matrix",
    "Moments",
    "Progress",
    "Radii",
    "Recurrence",
    "Region",
    "Residue",
    "Root",
    "Roots",
    "Rule",
    "SplineRoots",
    "Stage",
    "Values",
    "chebroots",
    "count",
    "count_batch",
    "eigvals",
    "evaluate",
    "factor",
    "gauss",
    "plot",
    "plot_batch",
    "polyroots",
    "radii",
    "roots",
    "roots_batch",
    "solve",
]

"""The poles and zeros of the systems of python-control and scipy.signal.

Each is taken in the form that it has. Nothing is converted or cancelled, so a mode that the inputs or the
outputs cannot see still counts as a pole.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact
from ._matrices import Matrix

CHOICE_NEEDED = "say poles=True for the poles of the system, or poles=False for its zeros"


def is_system(value: Any) -> bool:
    """Whether the value comes from one of the two libraries."""
    return _exact.is_from(value, "control") or _exact.is_from(value, "scipy.signal")


def problem(system: Any, poles: bool) -> Matrix | NDArray[Any]:
    """A matrix, or else coefficients with the highest power first, whose roots are the poles or the zeros."""
    kinds = {kind.__name__ for kind in type(system).__mro__}
    if "StateSpace" in kinds:
        return Matrix(system.A) if poles else _system_pencil(system)
    if "ZerosPolesGain" in kinds:
        if not poles and not np.any(system.gain):
            raise ValueError("the gain is zero, so every number is a zero of this system")
        return Matrix._diagonal(_one_channel(system.poles if poles else system.zeros))
    if "TransferFunction" not in kinds:
        raise TypeError(
            f"expected a system in state-space, transfer-function or zero-pole form, not {type(system).__name__}"
        )
    if _exact.is_from(system, "scipy.signal"):
        return _one_channel(system.den if poles else system.num)
    if (system.noutputs, system.ninputs) != (1, 1):
        raise ValueError("this transfer function has several channels: pass one, as system[0, 0], or a state space")
    return np.asarray((system.den if poles else system.num)[0][0])


def _one_channel(values: Any) -> NDArray[Any]:
    array = np.asarray(values)
    if array.ndim > 1 and len(array) > 1:
        raise ValueError("this system has several outputs, each with zeros of its own: pass one of them")
    return array.reshape(-1)


def _system_pencil(system: Any) -> Matrix:
    """Rosenbrock's pencil, whose finite eigenvalues are the invariant zeros."""
    a, b, c, d = (np.asarray(part) for part in (system.A, system.B, system.C, system.D))
    if d.shape[0] != d.shape[1]:
        raise ValueError(f"zeros need as many inputs as outputs, and this system has {d.shape[1]} and {d.shape[0]}")
    parts = [a, b, c, d]
    if len({part.dtype for part in parts}) > 1:
        # A common type of floats might round integers.
        parts = [part.astype(object) for part in parts]
    return Matrix(np.block([parts[:2], parts[2:]]), np.diag([1.0] * len(a) + [0.0] * len(d)))

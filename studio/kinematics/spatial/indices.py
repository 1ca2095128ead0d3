"""How well a manipulator stands in a pose: conditioning, and the margins to its limits.

The angular rows of J are first multiplied by a characteristic length, so that no index depends
on the unit of length.
"""

from collections.abc import Mapping

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.spatial.base import Manipulator, Posture, invert
from studio.kinematics.spatial.geometry import dot, wrapped

Limits = Mapping[str, tuple[float, float] | float]


def scaled(machine: Manipulator, posture: Posture, length: float | None) -> Floats:
    """J or K, whichever the machine gives, with its angles turned into lengths."""
    factors = np.where(machine.angular(), length or 1.0, 1.0)
    return (
        posture.matrix() / factors if machine.gives_inverse else posture.matrix() * factors[:, None]
    )


def jacobian(machine: Manipulator, posture: Posture) -> Floats:
    return invert(posture.matrix())[0] if machine.gives_inverse else posture.matrix()


def conditioning(matrix: Floats) -> Floats:
    """n / (|J| |K|) in the Frobenius norm, with the determinant's sign. Smooth, and 1 at best."""
    inverse, signs = invert(matrix)
    norms = [np.sqrt(np.einsum("pij,pij->p", m, m)) for m in (matrix, inverse)]
    return np.asarray(signs * matrix.shape[1] / (norms[0] * norms[1] + 1e-300))


def singular_values(machine: Manipulator, matrix: Floats) -> Floats:
    """Those of J, the largest first. The eigenvalues take half as long as a full decomposition."""
    roots = np.sqrt(np.maximum(np.linalg.eigvalsh(matrix.swapaxes(1, 2) @ matrix), 1e-300))
    return np.asarray(1 / roots if machine.gives_inverse else roots[:, ::-1])


def ball_swings(posture: Posture, rest: Floats) -> Floats:
    """Degrees from the leg directions `rest`, about which the sockets are set."""
    assert posture.sockets is not None
    chord = posture.sockets - rest
    return np.asarray(2 * np.degrees(np.arcsin(np.minimum(np.sqrt(dot(chord, chord)) / 2, 1))))


def margins(
    machine: Manipulator, posture: Posture, limits: Limits, rest: Floats | None
) -> dict[str, Floats]:
    """(pose, leg) for each limit; a range has its lower ends first, and then its upper."""
    found = {"assembly": posture.assembly}
    for name, limit in limits.items():
        if isinstance(limit, tuple):
            values = posture.limited[name]
            if machine.limits[name].wraps:
                values = wrapped(values, about=sum(limit) / 2)
            found[name] = np.hstack([values - limit[0], limit[1] - values])
        elif name in machine.limits and rest is not None:
            found[name] = limit - ball_swings(posture, rest)
    return found

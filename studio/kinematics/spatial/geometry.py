"""Rotations, and the two-link leg that three of the manipulators have."""

from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats

THIRDS = np.exp(1j * np.radians([0, 120, 240]))
PLANAR_LEGS = np.exp(1j * np.radians([210, 330, 90]))


def lifted(plane: Complexes | Floats, height: Floats | float = 0.0) -> Floats:
    """Vectors with x + iy from `plane`, along a last axis."""
    return np.stack(np.broadcast_arrays(plane.real, plane.imag, height), axis=-1)


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...k,...k->...", a, b))


def length(a: Floats) -> Floats:
    return np.asarray(np.sqrt(dot(a, a)) + 1e-150)


def rotation(angles: Floats) -> Floats:
    """Rx(alpha) Ry(beta) Rz(gamma), from platform to base."""
    (sa, sb, sg), (ca, cb, cg) = np.sin(np.radians(angles.T)), np.cos(np.radians(angles.T))
    rows = [
        [cb * cg, -cb * sg, sb],
        [ca * sg + sa * sb * cg, ca * cg - sa * sb * sg, -sa * cb],
        [sa * sg - ca * sb * cg, sa * cg + ca * sb * sg, ca * cb],
    ]
    return np.array(rows).transpose(2, 0, 1)


def about_z(degrees: Floats) -> Floats:
    return rotation(np.column_stack([0 * degrees, 0 * degrees, degrees]))


def angles_of(q: Floats) -> Floats:
    alpha, gamma = np.arctan2(-q[:, 1, 2], q[:, 2, 2]), np.arctan2(-q[:, 0, 1], q[:, 0, 0])
    beta = np.arcsin(np.clip(q[:, 0, 2], -1, 1))
    return np.asarray(np.degrees([alpha, beta, gamma]).T)


def euler_rates(angles: Floats, omega: Floats) -> Floats:
    """The rates of alpha, beta and gamma for angular velocities (pose, 3, ...)."""
    alpha, beta = np.radians(angles.T[:2]).reshape(2, -1, *[1] * (omega.ndim - 2))
    x, y, z = omega.swapaxes(0, 1)
    gamma_rate = (np.cos(alpha) * z - np.sin(alpha) * y) / np.cos(beta)
    return np.stack(
        [x - np.sin(beta) * gamma_rate, np.cos(alpha) * y + np.sin(alpha) * z, gamma_rate], 1
    )


def figure(*levels: Floats) -> dict[str, Floats]:
    """A skeleton from the joints (pose, leg, 3) at each level, from the base to the platform."""
    joints = np.stack(np.broadcast_arrays(*levels), axis=2)
    legs = {f"leg {k + 1}": joints[:, k] for k in range(joints.shape[1])}
    return {"base": joints[:, :, 0], "platform": joints[:, :, -1], **legs}


class Leg(NamedTuple):
    """A driven arm and a forearm, in the arm's plane."""

    angle: Floats  # of the arm, in degrees
    assembly: Floats
    elbow: Floats  # the angle between arm and forearm, 180° when stretched
    forearm: Complexes
    lever: Floats  # cross(arm, forearm): zero where the leg is stretched or folded

    def stretch_rate(self) -> Floats:
        """The arm's turn, in radians, that moves the tip as far as a unit error of the forearm's length."""
        return np.asarray(abs(self.forearm / self.lever))


def reach_for(
    span: Complexes | Floats,
    arm: Floats,
    forearm: Floats,
    modes: Floats,
    aside: Floats | float = 0.0,
) -> Leg:
    """Bend legs to end at `span` from their pivots, and `aside` out of their planes."""
    distance = abs(span) + 1e-150
    squared = distance**2 + aside**2
    cosine = np.clip((squared + arm**2 - forearm**2) / (2 * arm * distance), -1e6, 1e6)
    opening = modes * np.arccos(np.clip(cosine, -1 + 1e-15, 1 - 1e-15))
    angle = np.angle(span) + opening
    elbow = np.arccos(np.clip((arm**2 + forearm**2 - squared) / (2 * arm * forearm), -1, 1))
    lever = -arm * distance * np.sin(opening)
    return Leg(
        np.degrees(angle), 1 - cosine**2, np.degrees(elbow), span - arm * np.exp(1j * angle), lever
    )


def wrapped(degrees: Floats, about: Floats | float = 0.0) -> Floats:
    return np.asarray((degrees - about + 180) % 360 - 180 + about)

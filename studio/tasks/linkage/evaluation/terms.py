"""Measures of error as smooth terms, the largest of which is the measure."""

import math

import numpy as np

from studio.core.arrays import Floats

Rows = tuple[Floats, Floats]  # values (row,), and their Jacobian (row, variable) or no columns


def joined(one: Rows, other: Rows) -> Rows:
    return np.append(one[0], other[0]), np.vstack([one[1], other[1]])


def sum_of_squares(errors: Rows) -> Rows:
    flat = errors[0].ravel()
    return np.array([flat @ flat]), (2 * flat @ errors[1])[None]


def root_mean_square(errors: Rows, count: int) -> Rows:
    flat, jacobian = errors[0].ravel(), errors[1]
    rms = math.sqrt(flat.dot(flat) / count) + 1e-300
    slopes = flat.dot(jacobian)[None] / (rms * count) if jacobian.size else jacobian[:1]
    return np.array([rms]), slopes


def distances(errors: Rows) -> Rows:
    """At each target. A lone reading has a term for each sign, and so no kink at zero."""
    values, jacobian = errors
    if len(values) == 1:
        return np.concatenate([values[0], -values[0]]), np.vstack([jacobian, -jacobian])
    sizes = np.sqrt(np.sum(values**2, axis=0)) + 1e-300
    by_reading = jacobian.reshape(*values.shape, jacobian.shape[1])
    return sizes, np.einsum("ci,civ->iv", values / sizes, by_reading)

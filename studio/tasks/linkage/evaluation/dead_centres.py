"""The stroke and the time ratio of an output that swings once in each turn of its crank."""

import numpy as np

from studio.core.arrays import Floats

POSES = 180  # in a turn


def strokes_and_ratios(readings: Floats) -> tuple[Floats, Floats]:
    """From (linkage, pose), at even steps of a turn. A Fourier series gives the peaks between them."""
    terms = np.fft.rfft(readings)[:, 1:-1] * 2 / readings.shape[1]
    orders = np.arange(1, terms.shape[1] + 1)
    step = 2 * np.pi / readings.shape[1]
    peaks, angles = [], []
    for pose in readings.argmax(axis=1), readings.argmin(axis=1):
        angle = step * pose
        for _ in range(4):  # Newton's method, on the slope
            waves = terms * np.exp(1j * np.outer(angle, orders))
            slope, bend = -waves.imag @ orders, -waves.real @ orders**2
            angle = angle - np.clip(slope / np.where(bend, bend, np.inf), -step, step)
        peaks.append(waves.real.sum(axis=1))
        angles.append(angle)
    share = (angles[0] - angles[1]) / (2 * np.pi) % 1
    slow, quick = np.maximum(share, 1 - share), np.minimum(share, 1 - share)
    return peaks[0] - peaks[1], slow / np.maximum(quick, 1e-9)

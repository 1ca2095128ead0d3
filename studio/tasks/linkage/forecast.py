"""What making a design would do to its error, beyond what each trial measures."""

import math

import numpy as np

from studio.core.results.linkage import Forecast
from studio.kinematics.planar.model.holes import Fit
from studio.kinematics.planar.model.loads import METRES
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.tolerance_samples import ToleranceSamples
from studio.tasks.linkage.keys.processes import PROCESSES

USUAL_SIZE = 200.0  # mm
LIKELY_MM = 30, 3000  # sizes that are taken to be in mm, where a file names no unit
SLIGHT = 1e-3  # of a deviation's own scatter: a change that acts to first order


def forecast(figures: Figures, unit: str | None, has_no_scale: bool) -> Forecast:
    """The error of one design as built by each process, in the file's own unit."""
    size, rms = float(figures.size[0]), float(figures.rms[0])
    millimetres = METRES[unit or "mm"] / METRES["mm"]
    if has_no_scale or not (unit or LIKELY_MM[0] <= size <= LIKELY_MM[1]):
        millimetres = USUAL_SIZE / size
    samples = ToleranceSamples(figures.configuration, figures.x[0])
    fits = {name: Fit(*(mm / millimetres for mm in own.fit)) for name, own in PROCESSES.items()}
    errors = {name: math.hypot(rms, samples.scatter(fit)) for name, fit in fits.items()}
    return {"size_mm": size * millimetres, "has_no_scale": has_no_scale, "built_rms_errors": errors}


def stroke_scatters(figures: Figures, fit: Fit) -> dict[str, float]:
    """The rms change of a stroke, and of its time ratio, over all builds."""
    samples = ToleranceSamples(figures.configuration, figures.x[0])
    steps = np.diag(SLIGHT * np.sqrt(samples.deviations.variances(fit)))
    found = samples.strokes_and_ratios(np.vstack([0 * steps[0], steps]))
    return {
        name: float(np.linalg.norm(values[1:] - values[0]) / SLIGHT)
        for name, values in zip(("stroke_scatter", "time_ratio_scatter"), found, strict=True)
    }

"""What a designer might change, given the best design or else the nearest."""

import numpy as np

from studio.core.rounding import after
from studio.tasks.linkage.describing import stray
from studio.tasks.linkage.evaluation.criteria import Criteria
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.limits.built import MaxBacklash
from studio.tasks.linkage.limits.max_size import MaxSize
from studio.tasks.linkage.limits.max_stray import TraceLimit
from studio.tasks.linkage.limits.roles import Advising
from studio.tasks.linkage.limits.transmission_angle import MinTransmissionAngle

POOR_ANGLE = 15
SPRAWLING = 10  # times the target's size
LOOSE = 0.05  # of the same: a backlash that would be noticed


def advice(figures: Figures, keys: LinkageKeys, criteria: Criteria, feasible: bool) -> str:
    if not feasible:
        broken = [limit for limit in criteria.limits if limit.least(figures)[0] < 0]
        said = [limit.advice(figures) for limit in broken if isinstance(limit, Advising)]
        return " ".join(filter(None, said))
    given, said = keys.constraints.record(), []
    if not any(isinstance(limit, TraceLimit) for limit in criteria.kernel_limits):
        said.append(_on_straying(figures))
    if MinTransmissionAngle.key not in given:
        said.append(_on_the_angle(figures))
    if MaxSize.key not in given:
        said.append(_on_the_size(figures))
    if MaxBacklash.is_metric(keys) and MaxBacklash.key not in given:
        said.append(_on_the_backlash(figures, keys))
    return " ".join(filter(None, said))


def _on_straying(figures: Figures) -> str:
    target = figures.configuration.target
    if not target.floating or len(target.weights) < 4:
        return ""
    far = stray(figures.configuration, figures.x[0])
    spacing = float(np.median(abs(np.diff(target.points))))
    if far <= max(5 * figures.largest[0], spacing):
        return ""
    remedy = 'Set objective = "shape", or' if len(target.wanted) == 2 else "Set"
    return (
        f"Between the points, its trace strays {far:.3g} from the line through them. {remedy} "
        f"max_stray = {spacing / 2:.2g} under [constraints]."
    )


def _on_the_angle(figures: Figures) -> str:
    if figures.angle[0] >= POOR_ANGLE:
        return ""
    return (
        f"Its transmission angle falls to {figures.angle[0]:.2g}°, so it may jam. "
        "Set min_transmission_angle under [constraints]; 30 is usual."
    )


def _on_the_backlash(figures: Figures, keys: LinkageKeys) -> str:
    target = figures.configuration.target
    backlash = float(MaxBacklash.gauge(keys, target).figure(figures)[0])
    if backlash <= LOOSE * max(target.size, target.angle_length):
        return ""
    unit = after(target.output_unit or keys.length_unit or "")
    return (
        f"With its input held, its output can move by {backlash:.2g}{unit}. If no steady load takes "
        "up the play, set max_backlash under [constraints]."
    )


def _on_the_size(figures: Figures) -> str:
    target, size = figures.configuration.target, float(figures.size[0])
    if not (figures.layout.generated and target.has_scale and size > SPRAWLING * target.size):
        return ""
    return (
        f"It is {size:.4g} across, {size / target.size:.0f} times the size of its target. To bound "
        f"it, set max_size under [constraints], as in max_size = {float(f'{5 * target.size:.2g}'):g}."
    )

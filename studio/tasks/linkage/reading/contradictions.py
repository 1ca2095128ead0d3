"""Targets that no linkage can follow, since they ask for two things of one pose."""

import numpy as np

from studio.core.errors import InputError
from studio.tasks.linkage.targets.base import Target

SLIGHT = 1e-3  # of the target's size: a smaller contradiction is rounding
GROSS = 0.05  # an rms error this large, of the same size, leaves nothing worth fitting


def contradictions(target: Target, has_crank: bool) -> list[str]:
    """A note on the worst contradiction. A cycle of more than one turn is refused."""
    if target.inputs is None:
        return []
    if not np.ptp(target.inputs):
        raise InputError(
            f"target: has every point at the input {target.inputs[0]:g}. "
            "Give each its own timing, or none."
        )
    if not len(counted := np.setdiff1d(np.flatnonzero(target.weights), target.loose)):
        return []
    inputs, weights, total = target.inputs[counted], target.weights[counted], target.count
    target = target.taken(counted, weights)
    laps = np.floor((inputs - inputs.min()) / 360 + 1e-9) * has_crank
    places = (inputs - 360 * laps).round(7)
    wanted = target.comparable(places, laps)
    _, groups = np.unique(places, return_inverse=True)
    means = [
        np.bincount(groups, weights**2 * row) / np.bincount(groups, weights**2) for row in wanted
    ]
    misses = np.linalg.norm(wanted - np.array(means)[:, groups], axis=0)
    floor = float(np.sqrt(np.sum((weights * misses) ** 2) / total))
    # Two branches whose inputs never coincide make a zigzag, once they are sorted by input.
    order = np.argsort(places, kind="stable")
    steps, given = (np.linalg.norm(np.diff(w), axis=0) for w in (wanted[:, order], wanted))
    zigzags = len(steps) > 3 and steps.sum() > 1.2 * given.sum() + SLIGHT * target.size
    if misses.max() > SLIGHT * target.size:
        one = int(misses.argmax())
        gaps = np.linalg.norm(wanted - wanted[:, [one]], axis=0) * (groups == groups[one])
        pair, bound = (
            sorted([one, int(gaps.argmax())]),
            f", so no rms below {floor:.5g} is possible",
        )
    elif zigzags:
        pair, bound = sorted(order[steps.argmax() :][:2].tolist()), ""
    else:
        return []
    values = [", ".join(f"{v:.6g}" for v in target.wanted[:, k]) for k in pair]
    clash = (
        f"asks for {values[0]} at {inputs[pair[0]]:.6g} and {values[1]} at {inputs[pair[1]]:.6g}"
    )
    if laps[pair[0]] == laps[pair[1]]:
        return [f"Warning: a linkage has one pose at each input, but the target {clash}{bound}."]
    fault = f"a linkage repeats every 360°, but the target {clash}{bound}."
    if np.count_nonzero(laps) < 2 or not (zigzags or floor > GROSS * target.size):
        return [f"Warning: {fault}"]
    turns, key = int(np.ceil(np.ptp(inputs) / 360 - 1e-9)), "timing" if target.floating else "input"
    raise InputError(
        f"target: {fault} Drive it from a shaft that turns at 1/{turns} of the speed: divide "
        f"the inputs by {turns}, or beside `file` add scale = {{ {key} = {1 / turns:.8g} }}."
    )

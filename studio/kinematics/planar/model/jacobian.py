"""Every joint as equations in the links' places and angles. It needs no decomposition.

A state is (pose, link, 3): how far each link has moved and turned from the drawing.
Lengths are in units of the drawing's size, so that no tolerance depends on the user's unit.
"""

from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.mobility import pins
from studio.kinematics.planar.model.mechanism import GROUND, Mechanism

RANK_TOLERANCE = 1e-7


class Equations(NamedTuple):
    """The inputs' equations come last, and the first input's last of all. Their values are travels."""

    values: Floats  # (pose, equation)
    jacobian: Floats  # (pose, equation, 3 * moving link)
    bias: Floats  # the second time derivative of the values, were no link accelerating


class Closure:
    def __init__(self, mechanism: Mechanism, driven: bool = True) -> None:
        self.links = sorted(mechanism.links, key=lambda link: link != GROUND)
        self.size = mechanism.size
        self.centre = complex(np.mean(list(mechanism.points.values())))
        number = {link: k for k, link in enumerate(self.links)}
        # An offset is the part, along a direction, of the gap between two links' copies of a point.
        offsets = [
            (number[one], number[other], 0, point, axis)
            for point, one, other in pins(mechanism.links)
            for axis in (1, 1j)
        ]
        turns = []
        for name, slider in mechanism.sliders.items():
            across, ends = (
                1j * mechanism.slider_direction(name),
                (number[slider.link], number[slider.guide]),
            )
            offsets.append((*ends, ends[1], mechanism.slider_point(name), across))
            turns.append(ends)
        driving: list[int] = []  # an offset's number, or a turn's counted back from -1
        cylinders: dict[int, str] = {}
        for port in mechanism.inputs if driven else ():
            driving.append(~len(turns) if port.link else len(offsets))
            if port.link:
                turns.append((number[port.link], 0))
            elif port.slider:
                slider, name = mechanism.sliders[port.slider], port.slider
                ends = number[slider.link], number[slider.guide]
                offsets.append(
                    (*ends, ends[1], mechanism.slider_point(name), mechanism.slider_direction(name))
                )
            elif (
                port.between
            ):  # its offset is between two points, and along the line that joins them
                first, second = (number[mechanism.holders(point)[0]] for point in port.between)
                cylinders[len(offsets)] = port.between[1]
                offsets.append((first, second, 0, port.between[0], 1))
        last = [k if k >= 0 else len(offsets) + ~k for k in reversed(driving)]
        self.order = [k for k in range(len(offsets) + len(turns)) if k not in last] + last
        self.cylinders = list(cylinders)
        self.bodies = np.array([offset[:3] for offset in offsets], np.int64).reshape(-1, 3).T
        self.drawn = np.array([mechanism.points[offset[3]] for offset in offsets], complex)
        self.other_drawn = self.drawn.copy()
        self.other_drawn[self.cylinders] = [mechanism.points[p] for p in cylinders.values()]
        self.axes = np.array([offset[4] for offset in offsets], complex)
        self.turns = np.array(turns, np.int64).reshape(-1, 2).T

    def at_rest(self) -> Floats:
        return np.zeros((1, len(self.links), 3))

    def _arms(self, state: Floats, links: Ints, drawn: Complexes) -> Complexes:
        return np.asarray(np.exp(1j * state[:, links, 2]) * (drawn - self.centre) / self.size)

    def follow(self, motion: list[Floats], links: Ints, drawn: Complexes) -> list[Complexes]:
        """Points fixed to links, and their rates, for a state and its rates. In the user's unit."""
        arms = self._arms(motion[0], links, drawn)
        shifts = [part[:, links, 0] + 1j * part[:, links, 1] for part in motion]
        moved = [self.centre / self.size + shifts[0] + arms]
        if motion[1:]:
            spin, gain = motion[1][:, links, 2], motion[2][:, links, 2]
            moved += [shifts[1] + 1j * spin * arms, shifts[2] + (1j * gain - spin**2) * arms]
        return [self.size * part for part in moved]

    def equations(self, state: Floats, rate: Floats | None = None) -> Equations:
        rate = np.zeros_like(state) if rate is None else rate
        one, other, carrier = self.bodies
        (arm, place, speed, pull), (other_arm, *others) = (
            (
                arms := self._arms(state, links, drawn),
                state[:, links, 0] + 1j * state[:, links, 1] + arms,
                rate[:, links, 0] + 1j * rate[:, links, 1] + 1j * rate[:, links, 2] * arms,
                -(rate[:, links, 2] ** 2) * arms,
            )
            for links, drawn in ((one, self.drawn), (other, self.other_drawn))
        )
        gap, gap_speed, gap_pull = place - others[0], speed - others[1], pull - others[2]
        along, spin = (self.axes * np.exp(1j * state[:, carrier, 2])).conj(), rate[:, carrier, 2]
        for k in self.cylinders:
            along[:, k] = gap[:, k].conj() / abs(gap[:, k])
        offsets, rows = len(self.axes), np.arange(len(self.axes))
        jacobian = np.zeros((len(state), offsets + self.turns.shape[1], len(self.links), 3))
        for links, arms, sign in (one, arm, 1), (other, other_arm, -1):
            slopes = np.stack([along.real, -along.imag, -(along * arms).imag], axis=-1)
            jacobian[:, rows, links] += sign * slopes
        jacobian[:, rows, carrier, 2] += (along * gap).imag
        for links, sign in zip(self.turns, (1, -1), strict=True):
            jacobian[:, offsets + np.arange(len(links)), links, 2] = sign
        turned = state[:, self.turns[0], 2] - state[:, self.turns[1], 2]
        values = np.hstack([(along * gap).real, turned])
        bias = np.hstack(
            [(along * (gap_pull - 2j * spin * gap_speed - spin**2 * gap)).real, 0 * turned]
        )
        for k in self.cylinders:
            values[:, k] -= abs(self.drawn[k] - self.other_drawn[k]) / self.size
            bias[:, k] += (along * gap_speed)[:, k].imag ** 2 / abs(gap[:, k])
        order = self.order
        flat = jacobian[:, order, 1:].reshape(len(state), len(order), 3 * (len(self.links) - 1))
        return Equations(values[:, order], flat, bias[:, order])

    def freedoms(self) -> tuple[int, list[str], list[str]]:
        """As drawn: how many ways it can begin to move, which links do, and which are held twice."""
        jacobian = self.equations(self.at_rest()).jacobian[0]
        left, singular, right = np.linalg.svd(jacobian)
        rank = int(np.sum(singular > RANK_TOLERANCE))
        moves = abs(right[rank:]).sum(axis=0)
        loads = abs(left[:, rank:]).sum(axis=1).round(6) @ abs(jacobian)
        free, strained = (
            [
                link
                for link, use in zip(self.links[1:], uses.reshape(-1, 3), strict=True)
                if use.max() > 1e-6
            ]
            for uses in (moves, loads)
        )
        return jacobian.shape[1] - rank, free, strained

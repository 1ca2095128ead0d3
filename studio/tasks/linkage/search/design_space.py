"""How a row of numbers stands for a linkage: its choices of type and senses, then its variables.

The drawing fixes each group's branch for the whole motion. So no design has a circuit defect, and the
circuits need no variables of their own.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Floats, Ints
from studio.core.errors import InputError
from studio.core.problem import Variable
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.assembly_modes import assembly_modes
from studio.tasks.linkage.layouts.layout import SPAN, Layout
from studio.tasks.linkage.search import starts
from studio.tasks.linkage.targets.base import Target

_SENSES = {"ccw": 1, "cw": -1, "same": 1, "opposite": -1}


def _senses(layout: Layout, keys: LinkageKeys, target: Target) -> tuple[list[str], list[str]]:
    """Those of the input and the output to try, less any that only mirror or turn another design."""
    allowed, drawing, room = keys.constraints, layout.drawing, layout.room
    drives, outputs = ["ccw", "cw"], ["same", "opposite"]
    if not room:
        assert drawing.output
        drives = ["cw" if drawing.input.sense < 0 else "ccw"]
        if drawing.input.sense != drawing.output.sense:
            outputs.reverse()
        outputs = outputs if target.paired else outputs[:1]  # either stroke may be the slow one
    elif target.floating:
        outputs = ["same"]
    elif not (room.pivots or room.is_placed) and keys.given.start_angle is None:
        drives = ["ccw"]
        outputs = outputs[:1] if target.has_scale else outputs
    if drawing.input.is_linear and room:
        drives = ["ccw"]
    if target.floating and allowed.output_sense != "either":
        raise InputError("constraints.output_sense: applies to function generation. Remove it.")
    return (
        drives if allowed.input_sense == "either" else [allowed.input_sense],
        outputs if allowed.output_sense == "either" else [allowed.output_sense],
    )


def _shared_variables(layouts: Sequence[Layout]) -> list[Variable]:
    """Types share a variable of the same name, with bounds that suit them all."""
    found: dict[str, Variable] = {}
    for new in (layout.variables[k] for layout in layouts for k in layout.free):
        old = found.get(new.name, new)
        found[new.name] = Variable(
            new.name, min(old.low, new.low), max(old.high, new.high), new.unit
        )
    return sorted(found.values(), key=lambda variable: variable.name)


class DesignSpace:
    """With `fills_range`, an untimed target's last point ends the working range."""

    def __init__(
        self, layouts: Sequence[Layout], keys: LinkageKeys, target: Target, fills_range: bool
    ) -> None:
        drives, outputs = _senses(layouts[0], keys, target)
        options = {
            "linkage": [layout.name for layout in layouts],
            "input_sense": drives,
            "output_sense": outputs,
        }
        self.choices = [Variable(name, choices=tuple(o)) for name, o in options.items() if o[1:]]
        self.shape = tuple(len(choice.choices) for choice in self.choices)
        self.variables = [*self.choices, *_shared_variables(layouts)]
        self.middle = np.array([(v.low + v.high) / 2 for v in self.variables])
        column = {variable.name: k for k, variable in enumerate(self.variables)}
        self.configurations = [
            Configuration(
                layout=layout,
                senses=(_SENSES[drive], 1 if target.floating else _SENSES[drive] * _SENSES[output]),
                columns=np.array([column[layout.variables[k].name] for k in layout.free]),
                target=target,
                full_turn=keys.constraints.full_turn,
                fills_range=fills_range and (layout.index(SPAN) >= 0 or bool(layout.stroke)),
            )
            for layout, drive, output in product(layouts, drives, outputs)
        ]

    def _numbers(self, designs: Floats) -> Ints:
        """The configuration of each design."""
        if not self.shape:
            return np.zeros(len(designs), np.int64)
        chosen = np.rint(designs[:, : len(self.shape)]).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(chosen.T), self.shape, mode="clip"))

    def configuration(self, design: Floats) -> Configuration:
        return self.configurations[int(self._numbers(design[None])[0])]

    def split(self, designs: Floats) -> Iterator[tuple[Configuration, Ints, Floats]]:
        """Each configuration, with the rows of its designs and their values of its variables."""
        numbers = self._numbers(designs)
        for number in np.flatnonzero(np.bincount(numbers)):
            rows, configuration = np.flatnonzero(numbers == number), self.configurations[number]
            yield configuration, rows, configuration.local(designs.take(rows, axis=0))

    def placed(self, design: Floats, points: Floats) -> Floats:
        """Designs with the choices of `design`, and these values for the variables it uses."""
        designs = np.tile(self.middle, (len(points), 1))
        designs[:, : len(self.shape)] = design[: len(self.shape)]
        configuration = self.configuration(design)
        designs[:, configuration.columns] = points[:, configuration.layout.free]
        return designs

    def sample(self, n: int, random: Generator) -> Floats:
        """Each size of linkage gets the same share, however many types it has."""
        sizes = [configuration.layout.size_class for configuration in self.configurations]
        counts = Counter(sizes)
        numbers = random.choice(len(sizes), n, p=[1 / (len(counts) * counts[s]) for s in sizes])
        designs = np.tile(self.middle, (n, 1))
        if self.shape:
            designs[:, : len(self.shape)] = np.transpose(np.unravel_index(numbers, self.shape))
        for configuration, rows, _ in self.split(designs):
            points = starts.draw(configuration, len(rows), random)
            designs[np.ix_(rows, configuration.columns)] = points[:, configuration.layout.free]
        return designs

    def families(self, designs: Floats) -> list[str]:
        """Each design's type, assembly mode and senses."""
        labels = np.empty(len(designs), object)
        for configuration, rows, points in self.split(designs):
            chosen = zip(self.choices, designs[rows[0]], strict=False)
            senses = [str(v.shown(value)) for v, value in chosen if v.name != "linkage"]
            for row, mode in zip(rows, assembly_modes(configuration.layout, points), strict=True):
                labels[row] = " ".join(filter(None, (configuration.layout.name, mode, *senses)))
        return list(labels)

    def named(self, design: Floats) -> dict[str, float | str]:
        used = {*range(len(self.shape)), *self.configuration(design).columns.tolist()}
        return {v.name: v.shown(design[k]) for k, v in enumerate(self.variables) if k in used}

    def unnamed(self, named: Mapping[str, float | str]) -> Floats:
        """The design that `named` gave."""
        design = self.middle.copy()
        for k, variable in enumerate(self.variables):
            value = named.get(variable.name, design[k])
            design[k] = variable.choices.index(value) if isinstance(value, str) else value
        return design

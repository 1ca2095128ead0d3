"""[[legs]]: a user's own manipulator, as a kind like those that are built in."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from studio.core.arrays import Floats
from studio.core.errors import InputError, located
from studio.files import formula
from studio.files.schema import Number, Table, Word, one_or_two
from studio.kinematics.spatial.base import SIX, Dimension
from studio.kinematics.spatial.geometry import dot, length
from studio.kinematics.spatial.legs import ARM, SLIDE, STRUT, LegLayout, Legs, limits_for

ASKEW = 0.02  # the cosine between `axis` and `zero` that rounding can explain
NEEDED = {STRUT: set[str](), SLIDE: {"axis", "rod"}, ARM: {"axis", "zero", "arm", "rod"}}
_NUMBER = one_or_two(Number, Number, 'Give a number, or a formula in "quotes".')
Formula = Annotated[
    float | str, BeforeValidator(lambda v: v if isinstance(v, str) else _NUMBER.func(v))
]
Vector = tuple[Formula, Formula, Formula]
Coordinate = Word[Literal["x", "y", "z", "alpha", "beta", "gamma"]]


class LegTable(Table):
    type: Word[Literal["strut", "slide", "arm"]]
    base: Vector
    platform: Vector
    axis: Vector | None = None
    zero: Vector | None = None
    arm: Formula | None = None
    rod: Formula | None = None
    mode: Literal[1, -1] = 1

    @model_validator(mode="after")
    def _has_its_types_keys(self) -> Self:
        given, needed = self.model_fields_set - {"type", "base", "platform"}, NEEDED[self.type]
        if missing := needed - given:
            raise ValueError(f"a leg of the type {self.type} needs `{min(missing)}`. Add it.")
        if extra := given - needed - ({"mode"} if needed else set()):
            raise ValueError(f"a leg of the type {self.type} has no `{min(extra)}`. Remove it.")
        return self


def _values(
    legs: Sequence[LegTable], key: str, sizes: Mapping[str, Floats], is_strict: bool
) -> Floats:
    """(design, leg, 3) or (design, leg)."""
    usual, cells = np.ravel(LegLayout._field_defaults.get(key, 0)).tolist(), []
    for k, leg in enumerate(legs, 1):
        given = getattr(leg, key)
        with located(f"legs[{k}].{key}"):
            cells += [
                formula.evaluate(part, sizes, is_strict)
                if isinstance(part, str)
                else np.array([part])
                for part in (
                    usual if given is None else given if isinstance(given, tuple) else [given]
                )
            ]
    table = np.stack(np.broadcast_arrays(*cells), axis=1).astype(float)
    return table if len(cells) == len(legs) else table.reshape(len(table), len(legs), 3)


def _written(
    legs: Sequence[LegTable], sizes: Mapping[str, Floats], is_strict: bool = False
) -> LegLayout:
    return LegLayout(*(_values(legs, key, sizes, is_strict) for key in LegLayout._fields))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / length(vectors)[..., None])


def check_legs(legs: Sequence[LegTable], sizes: Mapping[str, float]) -> None:
    written = _written(legs, {name: np.array([value]) for name, value in sizes.items()}, True)
    for k, leg in enumerate(legs):
        own = LegLayout(*(part[0, k] for part in written))
        for key in sorted(NEEDED[leg.type]):
            if key in ("axis", "zero") and not getattr(own, key).any():
                raise InputError(
                    f"legs[{k + 1}].{key}: is zero, so it has no direction. Give one, such as [0, 0, 1]."
                )
            if key in ("arm", "rod") and getattr(own, key) <= 0:
                raise InputError(
                    f"legs[{k + 1}].{key}: {getattr(own, key):g} is no length. Give more than 0."
                )
        if leg.type == ARM and abs(cosine := float(dot(_unit(own.axis), _unit(own.zero)))) > ASKEW:
            raise InputError(
                f"legs[{k + 1}].zero: is {np.degrees(np.arccos(min(abs(cosine), 1))):.3g}° from `axis`, "
                "but an arm is square to its shaft. Give the way that the arm points at 0°."
            )


def is_used(name: str, legs: Sequence[LegTable]) -> bool:
    written = [getattr(leg, key) for leg in legs for key in LegLayout._fields]
    parts = [part for one in written for part in (one if isinstance(one, tuple) else [one])]
    return any(formula.mentions(part, name) for part in parts if isinstance(part, str))


def kind_from(
    legs: Sequence[LegTable], motion: Sequence[str], names: Collection[str]
) -> type[Legs]:
    """`names` are those of its dimensions."""
    motion = tuple(motion) or SIX
    if len(set(motion)) < len(motion) or len(motion) < 2:
        raise InputError('motion: needs two different coordinates or more, as in ["x", "y", "z"].')
    if len(legs) != len(motion):
        raise InputError(
            f"legs: there are {len(legs)}, but the platform moves in {', '.join(motion)}. Give "
            f"{len(motion)} [[legs]], one for each coordinate, or name other coordinates in `motion`."
        )

    class Own(Legs):
        coordinates, types = tuple(motion), tuple(leg.type for leg in legs)
        dimensions = dict.fromkeys(names, Dimension(low=-np.inf))
        limits, height = limits_for(types), "z" if "z" in motion else None

        def lay_out(self) -> LegLayout:
            written = _written(legs, {name: values[:, 0] for name, values in self.size.items()})
            axis = _unit(written.axis)
            zero = _unit(written.zero - dot(written.zero, axis)[..., None] * axis)
            arm, rod = (np.maximum(lengths, 1e-12) for lengths in (written.arm, written.rod))
            return written._replace(axis=axis, zero=zero, arm=arm, rod=rod)

    return Own

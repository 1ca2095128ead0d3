"""The types of linkage: those that a crank and dyads can make, and a few that must be asked for by name.

Links are numbered as they are added: 0 ground, 1 crank, then two for each dyad. A dyad is the
pair of earlier links that it hangs on. Names spell out the pairs after the first dyad, and in
the last pair the link that carries the output link comes first.
"""

from dataclasses import dataclass
from functools import cache
from itertools import permutations
from string import ascii_uppercase

from studio.core.errors import InputError, suggest
from studio.kinematics.planar.model.drawing import GROUND

Dyads = tuple[tuple[int, int], ...]

SIZES = {1: "four-bar", 2: "six-bar", 3: "eight-bar"}
_CHAINS = {
    frozenset({0, 3}): "watt-2",
    frozenset({0, 2}): "stephenson-3",
    frozenset({1, 3}): "stephenson-1",
    frozenset({1, 2}): "watt-1",
    frozenset({2, 3}): "watt-1",
}
_LINKS = (GROUND, "crank", "coupler", "rocker", "rod", "follower", "rod2", "follower2")


STEPHENSON_2 = "stephenson-2"
TRIAD = "-triad"  # ends the name of a Stephenson-II that its link of three pins drives


@dataclass(frozen=True)
class LinkageType:
    name: str
    links: dict[str, tuple[str, ...]]  # the points of each
    output_link: str

    @property
    def loops(self) -> int:
        return len(self.links) // 2 - 1

    @property
    def size(self) -> str:
        return SIZES[self.loops]


def _of_dyads(name: str, dyads: Dyads, output: int) -> LinkageType:
    """Its points are lettered as is usual: A, B, C, D, then E, F, G and on."""
    points: list[list[str]] = [["A"], ["A"]]
    for k, (first, second) in enumerate(dyads):
        start, pin, end = list(ascii_uppercase[3 * k + 1 : 3 * k + 4])
        points[first].append(start)
        points[second].append(end)
        points += [[start, pin], [end, pin]]
    return LinkageType(name, dict(zip(_LINKS, map(tuple, points), strict=False)), _LINKS[output])


def _stephenson_2(floating: bool) -> list[LinkageType]:
    """Driven from either side. A traced point is on the coupler of three pins, or on a rod."""
    links = GROUND, "crank", "coupler", "rod", "rod2", "follower"
    outputs = {"": "coupler", "-rod": "rod"} if floating else {"": "follower"}
    return [
        LinkageType(
            STEPHENSON_2 + carrier + side,
            dict(zip(links, map(tuple, pins.split()), strict=True)),
            output,
        )
        for carrier, output in outputs.items()
        for side, pins in (("", "AD AB BCE CF EG DFG"), (TRIAD, "AD ABC EFG BE CF DG"))
    ]


_SLIDER_CRANK = _of_dyads("slider-crank", ((1, 0),), 2)  # its rocker is to be a slider


def _growth(count: int) -> list[Dyads]:
    """Every way to hang `count` dyads. One on a single link would only be a rigid triangle."""
    if count == 1:
        return [((1, 0),)]
    pairs = [(a, b) for a, b in permutations(range(2 * count), 2) if a > b]
    return [(*dyads, pair) for dyads in _growth(count - 1) for pair in pairs]


def _ancestry(dyads: Dyads, link: int) -> tuple[object, ...]:
    """What a link hangs on, directly and through its partner. Equal only for like places."""
    if link < 2:
        return (link,)
    hosts = dyads[link // 2 - 1]
    return _ancestry(dyads, hosts[link % 2]), _ancestry(dyads, hosts[1 - link % 2])


def _movers(dyads: Dyads, link: int) -> set[int]:
    """The dyads whose dimensions affect a link."""
    if link < 2:
        return set()
    first, second = dyads[link // 2 - 1]
    return {link // 2} | _movers(dyads, first) | _movers(dyads, second)


def _name(dyads: Dyads, output: int) -> str:
    if len(dyads) == 1:
        return "four-bar"
    *earlier, last = dyads[1:]
    code = "-".join(f"{a}{b}" for a, b in [*earlier, last[::-1] if output % 2 else last])
    if len(dyads) == 3:
        return f"eight-bar-{code}"
    return _CHAINS[frozenset(last)] + ("" if 0 in last else f"-{code}")


@cache
def all_types(floating: bool) -> tuple[LinkageType, ...]:
    """Types whose output link floats (for paths), or else is pivoted on the ground."""
    found: dict[object, LinkageType] = {}
    for count in SIZES:
        for dyads in _growth(count):
            for output in 2 * count, 2 * count + 1:
                pivoted = dyads[-1][output % 2] == 0
                if pivoted != floating and len(_movers(dyads, output)) == count:
                    kind = _of_dyads(_name(dyads, output), dyads, output)
                    found.setdefault((count, _ancestry(dyads, output)), kind)
    return tuple(found.values())


def names(floating: bool) -> list[str]:
    """The usual values of `linkage`."""
    chains = sorted({STEPHENSON_2, *(_CHAINS.values() if floating else ("watt-2", "stephenson-3"))})
    return ["four-bar", *chains, "six-bar", "eight-bar", "any", "slider-crank"]


def select(wanted: list[str], floating: bool) -> list[LinkageType]:
    """The types that names stand for: a type, a chain such as watt-1, a size, or "any"."""
    named = _stephenson_2(floating) + ([_SLIDER_CRANK] if floating else [])
    chosen: dict[str, LinkageType] = {}
    for name in wanted:
        matches = [t for t in all_types(floating) if name in ("any", t.size) or _is_of(t, name)]
        matches += [t for t in named if "-" in name and _is_of(t, name)]  # by its whole name
        if not matches:
            raise InputError(
                f"linkage: '{name}' is not a type for this task. {suggest(name, names(floating))}"
            )
        chosen |= {kind.name: kind for kind in matches}
    return list(chosen.values())


def _is_of(kind: LinkageType, chain: str) -> bool:
    return f"{kind.name}-".startswith(f"{chain}-")

"""Gruebler's count of a planar mechanism's freedoms, with half joints and Lee's contact joints.

M = 3 (L - 1) - 2 (J1 + C1) - J2 - C2

In space it is Kutzbach's: M = 6 (L - 1) - the sum over the joints of 6 less their freedoms.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from studio.core.analyses import (
    Count,
)
from studio.core.arrays import Record

FREEDOMS = {"pin": 1, "slider": 1, "screw": 1, "universal": 2, "cylindrical": 2, "ball": 3}
LETTERS = {"r": "pin", "p": "slider", "u": "universal", "s": "ball"}
_SYMBOLS = {"pin": "J1", "slider": "J1", "half": "J2"}


@dataclass(frozen=True)
class CountedJoint:
    links: tuple[str, str]
    type: str  # half, contact, or one of FREEDOMS
    contact_class: str | None = None  # c1 or c2, to overrule the graph


def is_spatial(joints: Iterable[CountedJoint]) -> bool:
    return any(joint.type in FREEDOMS.keys() - _SYMBOLS.keys() for joint in joints)


def count_freedoms(links: int, freedoms: Sequence[int], space: int = 6) -> Count:
    """`space` is the freedoms of a loose link. Fk counts the joints that leave k."""
    tally = dict(sorted(Counter(freedoms).items()))
    mobility = space * (links - 1) - sum(space - free for free in freedoms)
    lost = " - ".join(f"{space - free}({number})" for free, number in tally.items())
    return {
        "mobility": mobility,
        "counts": {"L": links} | {f"F{free}": number for free, number in tally.items()},
        "sum": f"{space}({links} - 1) - {lost} = {mobility}",
        "contacts": [],
    }


def count_legs(legs: Sequence[str]) -> Count:
    """Of a platform on legs, whose joints are letters. With only pins and sliders, it is planar."""
    joints = "".join(legs).lower()
    freedoms = [int(joint) if joint.isdigit() else FREEDOMS[LETTERS[joint]] for joint in joints]
    return count_freedoms(2 + len(joints) - len(legs), freedoms, 3 if max(freedoms) == 1 else 6)


def count(links: Iterable[str], joints: Sequence[CountedJoint]) -> Count:
    """The mobility, each term of its sum, and the class of each contact."""
    total = len({*links, *(link for joint in joints for link in joint.links)})
    if is_spatial(joints):
        return count_freedoms(total, [FREEDOMS[joint.type] for joint in joints])
    mounts: dict[str, set[str]] = defaultdict(set)
    for one, other in (joint.links for joint in joints if joint.type != "contact"):
        mounts[one].add(other)
        mounts[other].add(one)
    contacts: list[Record] = [
        {
            "links": list(joint.links),
            # Links mounted on one link lose one freedom by touching, and others lose two.
            "class": (joint.contact_class or "").upper()
            or ("C2" if mounts[joint.links[0]] & mounts[joint.links[1]] else "C1"),
            "inferred": joint.contact_class is None,
        }
        for joint in joints
        if joint.type == "contact"
    ]
    tally = Counter(_SYMBOLS.get(joint.type) for joint in joints)
    tally.update(str(contact["class"]) for contact in contacts)
    j1, j2, c1, c2 = (tally[symbol] for symbol in ("J1", "J2", "C1", "C2"))
    mobility = 3 * (total - 1) - 2 * (j1 + c1) - j2 - c2
    return {
        "mobility": mobility,
        "counts": {"L": total, "J1": j1, "J2": j2, "C1": c1, "C2": c2},
        "sum": f"3({total} - 1) - 2({j1} + {c1}) - {j2} - {c2} = {mobility}",
        "contacts": contacts,
    }

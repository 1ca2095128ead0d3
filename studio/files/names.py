"""The names of points and links."""

from collections.abc import Collection
from typing import Annotated

from pydantic import BeforeValidator


def _name(value: object) -> object:
    """Points are often numbered, and the ground is the ground in any letter case."""
    if isinstance(value, int | str) and not isinstance(value, bool):
        return "ground" if str(value).lower() == "ground" else str(value)
    return value


Name = Annotated[str, BeforeValidator(_name)]


def meant(name: str, known: Collection[str]) -> str:
    """A name in another letter case is the known one, unless two are alike."""
    alike = (
        [] if name in known else [other for other in known if other.casefold() == name.casefold()]
    )
    return alike[0] if len(alike) == 1 else name

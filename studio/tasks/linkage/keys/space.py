"""The keys of [[space]]."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from studio.core.errors import suggest
from studio.files.names import Name
from studio.files.regions import RegionTable
from studio.files.schema import Word, word_form

GROUPS = "links", "pins", "pivots", "body", "body-pins"


def _what(value: Any) -> Any:
    if isinstance(value, list) and value:
        return [str(name) for name in value]
    if word_form(value) not in GROUPS:
        remedy = suggest(str(value), GROUPS)
        raise ValueError(
            f'{value!r:.40} is not known. {remedy} Or list points and links, as in ["C"].'
        )
    return word_form(value)


class SpaceTable(RegionTable):
    keep: Word[Literal["inside", "outside"]]
    what: Annotated[str | list[Name], BeforeValidator(_what)] = Field(default="links")
    when: Word[Literal["always", "first", "last"]] = "always"

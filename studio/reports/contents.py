"""The kinds of export. A format is of one kind, and each view says which kinds it has."""

from typing import Literal, get_args

Content = Literal["parts", "file", "table", "animation", "picture", "report"]
CONTENTS: tuple[Content, ...] = get_args(Content)

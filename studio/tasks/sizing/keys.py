"""The keys of a sizing problem, and the checks that tie keys to a kind of manipulator."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from studio.files.manipulator import MachineKeys
from studio.files.schema import Bounds, Number, OneOrMore, Positive, Table, Word

Goal = Word[
    Literal[
        "mean-conditioning",
        "worst-conditioning",
        "footprint",
        "stroke",
        "joint-effort",
        "joint-speed",
        "position-error",
    ]
]
Span = Annotated[Bounds, BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v, v])]
HEIGHT = "task_height"


class WorkspaceKeys(Table):
    radius: Positive | None = None
    x: Span | None = None
    y: Span | None = None
    z: Span | None = None
    alpha: Span | None = None
    beta: Span | None = None
    gamma: Span | None = None
    phi: Span | None = None
    poses: Annotated[list[list[Number]], Field(min_length=1, max_length=2000)] | None = None


class SizingKeys(MachineKeys):
    task: Word[str]
    objective: OneOrMore[Goal] = Field(default=["worst-conditioning"])
    variables: dict[str, Span]
    workspace: WorkspaceKeys

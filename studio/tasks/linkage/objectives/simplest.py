"""The fewest links, and then the least size. Its value is that size."""

from studio.core.errors import InputError
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.objectives.size import Size
from studio.tasks.linkage.targets.base import Target


class Simplest(Size):
    name = "simplest"

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        if keys.objective[1:]:
            raise InputError(
                'objective: "simplest" chooses one design, so it stands alone. For a trade between '
                'error and size, write ["built-rms", "size"].'
            )
        super().__init__(keys, target)

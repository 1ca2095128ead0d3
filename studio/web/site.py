"""What every route works with."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request

from studio.core.errors import located
from studio.files.text import confined
from studio.web.searches import Searches


@dataclass(frozen=True)
class Site:
    folder: Path
    db: str
    searches: Searches

    def path(self, name: str) -> Path:
        with located(name):
            return confined(self.folder / name)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


Served = Annotated[Site, Depends(_site)]

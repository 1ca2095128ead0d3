"""Starting, watching and stopping searches."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from studio.files.varying import read_variations
from studio.solvers import SOLVERS
from studio.web.encoding import reply
from studio.web.sheet import Sheet
from studio.web.site import Served, Site

router = APIRouter()


class Order(BaseModel):
    """Its fields are the arguments of a function that `studio` exports."""

    sheet: Sheet | None = None

    def start(self, site: Site, function: str, **more: object) -> Response:
        options = self.model_dump(exclude={"sheet"}, exclude_none=True) | more
        return reply(site.searches.start(function, self.model_dump()["sheet"], options))


class Run(Order):
    sheet: Sheet
    solver: str | None = None  # else the one that suits the problem
    seed: int = 0
    time: float | None = None


class Refit(Order):
    sheet: Sheet
    run: int
    trial: int | None = None
    variables: dict[str, float] | None = None


class Rerun(Order):
    sheet: None = None
    run: int


class Resume(Rerun):
    time: float | None = None


class Study(Order):
    sheet: Sheet
    name: Annotated[str, Field(max_length=200)]
    solvers: list[str]
    seeds: int
    time: float


class Variation(Order):
    sheet: Sheet
    name: Annotated[str, Field(max_length=200)]
    values: list[str]  # as on the command line
    time: float | None = None


@router.post("/searches/run")
def run(order: Run, site: Served) -> Response:
    return order.start(site, "run")


@router.post("/searches/refit")
def refit(order: Refit, site: Served) -> Response:
    return order.start(site, "refit")


@router.post("/searches/rerun")
def rerun(order: Rerun, site: Served) -> Response:
    return order.start(site, "rerun")


@router.post("/searches/resume")
def resume(order: Resume, site: Served) -> Response:
    return order.start(site, "resume")


@router.post("/searches/study")
def study(order: Study, site: Served) -> Response:
    return order.start(site, "run_study")


@router.post("/searches/vary")
def vary(order: Variation, site: Served) -> Response:
    return order.start(site, "vary", values=read_variations(order.values))


@router.get("/searches")
def listed(site: Served) -> Response:
    return reply(site.searches.all_news() | {"solvers": list(SOLVERS)})


@router.get("/searches/{number}")
def news(number: int, site: Served, seen: int = -1) -> Response:
    return reply(site.searches.news(number, seen))


@router.delete("/searches/{number}")
def stop(number: int, site: Served) -> Response:
    site.searches.stop(number)
    return reply({})

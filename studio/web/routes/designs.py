"""One linkage to look at: found by a run, moved by hand, or drawn."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
from fastapi import APIRouter, Response
from pydantic import BaseModel, FiniteFloat

import studio
from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.core.results import Solution
from studio.reports import wording
from studio.reports.linkage_view import FoundView
from studio.reports.views import view_of
from studio.solvers.judging import judge
from studio.store import reading
from studio.store.database import Database
from studio.studies import results
from studio.studies.designs import Drawn, Found
from studio.tasks.linkage.dragging import dragged
from studio.tasks.linkage.problem import LinkageProblem
from studio.web.encoding import reply, scene_record, table_records, view_record
from studio.web.sheet import Edit, fault_of
from studio.web.site import Served

router = APIRouter()
CANDIDATES = 12


class Drag(BaseModel):
    created: str  # of the run
    trial: int
    variables: dict[str, FiniteFloat] = {}  # as earlier drags left them
    point: str
    to: tuple[FiniteFloat, FiniteFloat]
    at: FiniteFloat


def _standing(found: Found, solution: Solution) -> Record:
    heading = results.heading(found.stored)
    heading["objectives"] = [
        a for a in heading["objectives"] if a["name"] in solution["objectives"]
    ]
    heading["constraints"] = [c for c in heading["constraints"] if c["name"] in solution["margins"]]
    return {
        **{key: found.stored[key] for key in ("run", "created", "task", "fingerprint")},
        "solution": solution,
        "weighted": heading["weighted"],
        "verdict": wording.objective_values(heading, solution),
        "limits": table_records([wording.limits_table(heading, solution)]),
    }


@router.get("/runs/{run}/design")
def design(run: int, site: Served, trial: int | None = None, brief: bool = False) -> Response:
    """While a search is young, there may be none."""
    with Database(site.db) as database:
        best = reading.best_trials(database, reading.get_run(database, run)["run"], 1)
    if trial is None and not (best and best[0][1].objectives):
        return reply(None)
    found = Found(run, site.db, trial)
    view, solution = view_of(found), found.solution
    shown: Record = {"scene": scene_record(view.outline())} if brief else view_record(view)
    if isinstance(view, FoundView):
        shown["graph"] = view.graph()
    advice = "" if brief else found.problem.advice(found.row, solution["feasible"])
    return reply(_standing(found, solution) | shown | {"advice": advice})


@router.get("/runs/{run}/candidates")
def candidates(run: int, site: Served) -> Response:
    """Designs along the front, or else the best that really differ."""
    found = Found(run, site.db, None)
    problem, outline = found.problem, results.Outline(found.stored)
    with Database(site.db) as database:
        if front := [brief["trial"] for brief in found.result["front"]]:
            picks = np.unique(np.linspace(0, len(front) - 1, CANDIDATES).round().astype(int))
            chosen = [(front[k], reading.get_trial(database, run, front[k])) for k in picks]
        else:
            numbers = [
                found.solution["trial"],
                *(n for n, _, _ in reading.leaders(database, run)[:400]),
            ]
            chosen = results.distinct(database, run, problem, numbers, CANDIDATES)
    cards = []
    for solution in (results.design_record(problem, outline, *entry) for entry in chosen):
        scene = scene_record(view_of(found, solution).outline(), stride=3, digits=4)
        cards.append(_standing(found, solution) | {"scene": scene})
    return reply(cards)


@lru_cache(maxsize=4)
def _held(run: int, db: str, trial: int, created: str) -> Found:
    """A drag asks for one design thirty times a second. Its date tells it from another database's."""
    return Found(run, db, trial)


@router.post("/runs/{run}/drag")
def drag(run: int, hand: Drag, site: Served) -> Response:
    found = _held(run, site.db, hand.trial, hand.created)
    if not isinstance(problem := found.problem, LinkageProblem):
        raise InputError("only a linkage's pins can be dragged. Change the need, and fit it again.")
    row = [hand.variables.get(v.name, x) for v, x in zip(problem.variables, found.row, strict=True)]
    try:
        moved = dragged(problem, np.array(row), hand.point, complex(*hand.to), hand.at)
    except InputError as error:
        return reply({"fault": str(error)})
    (trial,) = judge(problem, moved[None], problem.evaluate)
    if not trial.objectives:
        return reply({"fault": f"With {hand.point} there, it can't be measured. Move it back."})
    solution: Solution = found.solution | results.measured(problem, problem, hand.trial, trial)
    solution["mechanism"] = problem.mechanism(moved)
    view = FoundView(solution, problem, 1.0)
    shown = {"scene": scene_record(view.outline()), "graph": view.graph()}
    return reply(_standing(found, solution) | shown)


@router.post("/drawing")
def drawing(sheet: Edit) -> Response:
    """As much as can be said of it, which may be only its mobility."""
    answer: Record = {"fault": None, "scene": None, "plots": {}, "tables": [], "notes": []}
    try:
        record = sheet.content() | (sheet.changes or {})
        with suppress(InputError):
            answer["mobility"] = studio.mobility(record)
        view = view_of(Drawn(record))
        answer |= view_record(view) | {"notes": view.notes}
    except InputError as error:
        answer["fault"] = fault_of(error)
    return reply(answer)

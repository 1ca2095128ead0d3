"""The kinds of page: a run, a comparison, a varied problem, and a user's own linkage."""

from pathlib import Path
from typing import cast

import tomli_w

from studio.core.analyses import LinkageAnalysis, TrajectoryAnalysis
from studio.core.errors import InputError
from studio.core.results import Result
from studio.files.document import Source
from studio.files.output import suffix_of
from studio.reports import cases, linkage_plots, wording
from studio.reports.linkage_view import DrawnView
from studio.reports.page import Section, save_page, stage_of
from studio.reports.search_plots import search_plots
from studio.reports.tolerance_tables import tolerance_tables
from studio.reports.trajectory_view import TrajectoryView
from studio.reports.view import View
from studio.reports.views import view_of
from studio.reports.wording import TextTable
from studio.store.database import DEFAULT_PATH
from studio.studies import comparison
from studio.studies.cases import is_varied, summarise_cases
from studio.studies.designs import Design, Drawn, Found, select

CARDS = 12
LISTING = 200_000  # characters of a problem file that a page can spare


def _tolerances(design: Design, length: float | None, pivot: float | None) -> list[Section]:
    try:
        study = design.tolerances(length, pivot, 1000)
    except InputError:
        if (length, pivot) == (None, None):  # they weren't asked for
            return []
        raise
    line, tables = tolerance_tables(study)
    plots = [linkage_plots.as_built(study)] * (len(study["band"]["input"]) > 4)
    return [Section("Tolerances", [line], plots, tables)]


def _point(view: View, point: str | None) -> list[Section]:
    return [Section(f"Point {point}", plots=view.point_plots(point).values())] * (point is not None)


def _alternatives(found: Found) -> list[Section]:
    result, cards = found.result, []
    for design in [found.solution, *result["alternatives"]] if result["alternatives"] else []:
        scene = view_of(found, design).scene()
        angles = (
            [f"worst angle {min(angles.values()):.1f}°"]
            if (angles := design.get("min_transmission_angles"))
            else []
        )
        text = ", ".join(filter(None, [f"trial {design['trial']}", design["family"], *angles]))
        cards.append(
            {
                "title": wording.objective_values(result, design),
                "text": text,
                "stage": scene and stage_of(scene, 1),
            }
        )
    return [Section("This design and its alternatives", cards=cards)] if cards else []


def _reproduction(found: Found) -> Section:
    result, definition = found.result, found.stored["definition"]
    settings = result["settings"]
    commands = [f"studio rerun {result['run']}    # with the same database"]
    listings = []
    if definition and not settings["start_from"]:
        budget = (
            f"--time {settings['time']:g}"
            if settings["polish"] and settings["time"]
            else f"--trials {result['trials']}"
        )
        commands.append(
            f"studio run problem.toml --solver {result['solver']} --seed {result['seed']} {budget}"
        )
        text = tomli_w.dumps(definition)
        listings = [
            (
                "problem.toml",
                text if len(text) < LISTING else "Too long to list; it is in the database.",
            )
        ]
    if found.stored["outline"]["needs_code"]:
        commands = [
            f"studio.rerun({result['run']}, problem=...)    # it used Python code, which is not stored"
        ]
    versions = ", ".join(f"{name} {version}" for name, version in result["versions"].items())
    return Section(
        "To reproduce",
        [f"Made {result['created']} with {versions}."],
        listings=[("Commands", "\n".join(commands)), *listings],
    )


def _run_page(found: Found, view: View, more: list[Section], path: str | Path) -> None:
    result, design = found.result, found.solution
    values = wording.objective_values(result, design)
    verdict = (
        f"Feasible: {values}"
        if design["feasible"]
        else f"Not feasible ({', '.join(design['violated']) or 'unchecked'}): {values}"
    )
    about = [
        f"Trial {design['trial']}",
        design["family"],
        f"drawn {found.scale:.6g} times as large as searched" * (found.scale != 1),
    ]
    lines = [
        f"{wording.effort(result)} {result.get('ended', '')}",
        ", ".join(filter(None, about)) + ".",
        *result["notes"],
        result["advice"],
        *found.cautions,
    ]
    lines += ["Tags: " + ", ".join(result["tags"])] * bool(result["tags"])
    metrics = TextTable(
        wording.figures_title(result),
        ("", ""),
        [(name.replace("_", " "), value) for name, value in design["metrics"].items()],
    )
    tables = [
        table
        for table in (*view.tables(), wording.limits_table(result, design), metrics)
        if table.rows
    ]
    sections = [
        Section("", plots=view.plots().values()),
        Section("Dimensions and limits", tables=tables),
        *more,
        *_alternatives(found),
        Section(
            "The search", plots=search_plots([result]).values(), tables=wording.other_tables(result)
        ),
        _reproduction(found),
    ]
    save_page(
        path, result["problem"], verdict, lines, view.scene(), sections, not design["feasible"]
    )


def _comparison_page(shown: list[Result], path: str | Path) -> None:
    compared = comparison.summarise(shown)
    (table, lines), leader = wording.solver_table(compared), compared["solvers"][0]
    rows = [
        (
            r["run"],
            r["solver"],
            r["seed"],
            r["trials"],
            r["search_seconds"],
            bool(r["convergence"]),
            r["best"] and r["best"]["objective"],
            ", ".join(r["tags"]),
        )
        for r in shown
    ]
    header = (
        "run",
        "solver",
        "seed",
        "trials",
        "seconds",
        "feasible",
        wording.aims(shown[0])[0],
        "tags",
    )
    sections = [
        Section("", tables=[table]),
        Section(
            "Convergence and spread",
            ["Lines are medians over seeds, and bands span the quartiles."],
            search_plots(shown).values(),
        ),
        Section(
            "Runs", tables=[TextTable("Each can be made again with studio rerun", header, rows)]
        ),
    ]
    verdict = (
        f"{leader['solver']} leads over {len(shown)} runs"
        if leader["feasible_share"]
        else "No run found a feasible design"
    )
    save_page(path, f"Solvers on {compared['problem']}", verdict, lines, None, sections)


def _cases_page(shown: list[Result], path: str | Path, db: str | Path) -> None:
    compared = summarise_cases(shown)
    met, cards = [case for case in compared["varied"] if case["feasible"]], []
    for case in met[:: len(met) // (CARDS + 1) + 1]:
        found = Found(case["run"], db, None)
        scene = view_of(found).outline()
        text = f"Run {case['run']}: {wording.objective_values(found.result, found.solution)}"
        cards.append(
            {"title": cases.caption(case), "text": text, "stage": scene and stage_of(scene, 1)}
        )
    sections = [Section("", plots=[cases.cost_plot(compared)], tables=cases.case_tables(compared))]
    sections += [Section("The designs", cards=cards)] * bool(cards)
    title = f"{compared['problem']}, by {' and '.join(compared['varied'][0]['values'])}"
    verdict = f"{len(met)} of {len(compared['varied'])} cases have a feasible design"
    save_page(path, title, verdict, compared["notes"], None, sections, not met)


def report(
    *runs: int | Source,
    output: str | Path,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    length: float | None = None,
    pivot: float | None = None,
    point: str | None = None,
    db: str | Path = DEFAULT_PATH,
) -> None:
    """Write the page of a run or a drawing, or compare several runs. `length` and `pivot` are tolerances."""
    suffix_of(output, ("html", "htm"))
    chosen = select(runs, db, trial, scale, size)
    if not isinstance(chosen, Design):
        if (length, pivot, point) != (None, None, None):
            raise InputError(
                "a comparison has no tolerances or points. Name one run, or drop those options."
            )
        return (
            _cases_page(chosen, output, db)
            if is_varied(chosen)
            else _comparison_page(chosen, output)
        )
    view = view_of(chosen)
    more = _point(view, point) + _tolerances(chosen, length, pivot)
    if isinstance(chosen, Found):
        return _run_page(chosen, view, more, output)
    return _drawing_page(chosen.name, view, more, output)


def sweep_page(
    mechanism: Source,
    analysed: LinkageAnalysis | TrajectoryAnalysis,
    path: str | Path,
    point: str | None = None,
) -> None:
    design = Drawn(mechanism)
    if "inputs" in analysed:
        view: View = TrajectoryView(design.loaded, cast(TrajectoryAnalysis, analysed))
    else:
        view = DrawnView(design.loaded, analysed)
    _drawing_page(design.name, view, _point(view, point), path)


def _drawing_page(name: str, view: View, more: list[Section], path: str | Path) -> None:
    sections = [
        Section("", plots=view.plots().values()),
        Section("Motion and dimensions", tables=view.tables()),
    ]
    save_page(path, name, view.verdict, list(view.notes), view.scene(), sections + more)

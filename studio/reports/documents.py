"""The three kinds of page: a run, a comparison, and a user's own linkage."""

from pathlib import Path

import tomli_w

from studio.core.analyses import LinkageAnalysis
from studio.core.errors import InputError
from studio.core.results import Result
from studio.files.document import Source
from studio.files.output import suffix_of
from studio.reports import linkage_plots, wording
from studio.reports.linkage_view import DrawnView
from studio.reports.page import Section, save_page, stage_of
from studio.reports.search_plots import search_plots
from studio.reports.views import view_of
from studio.reports.wording import Table
from studio.store.database import DEFAULT_PATH
from studio.studies import comparison
from studio.studies.designs import Design, Drawn, Found, select

LISTING = 200_000  # characters of a problem file that a page can spare


def _tolerances(design: Design, length: float | None, pivot: float | None) -> list[Section]:
    try:
        study = design.tolerances(length, pivot, 1000)
    except InputError:
        if (length, pivot) == (None, None):  # they weren't asked for
            return []
        raise
    line, tables = wording.tolerance_tables(study)
    plots = [linkage_plots.as_built(study)] * (len(study["band"]["input"]) > 4)
    return [Section("Tolerances", [line], plots, tables)]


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


def _run_page(found: Found, path: str | Path, length: float | None, pivot: float | None) -> None:
    result, design, view = found.result, found.solution, view_of(found)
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
    metrics = Table(
        "Figures" + " (errors are weighted)" * ("linkage" in design),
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
        *_tolerances(found, length, pivot),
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
    (table, lines), leader = wording.comparison_table(compared), compared["solvers"][0]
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
        shown[0]["objectives"][0]["name"],
        "tags",
    )
    sections = [
        Section("", tables=[table]),
        Section(
            "Convergence and spread",
            ["Lines are medians over seeds, and bands span the quartiles."],
            search_plots(shown).values(),
        ),
        Section("Runs", tables=[Table("Each can be made again with studio rerun", header, rows)]),
    ]
    verdict = (
        f"{leader['solver']} leads over {len(shown)} runs"
        if leader["feasible_share"]
        else "No run found a feasible design"
    )
    save_page(path, f"Solvers on {compared['problem']}", verdict, lines, None, sections)


def report(
    *runs: int | Source,
    output: str | Path,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    length: float | None = None,
    pivot: float | None = None,
    db: str | Path = DEFAULT_PATH,
) -> None:
    """Write the page of a run or a drawing, or compare several runs. `length` and `pivot` are tolerances."""
    suffix_of(output, ("html", "htm"))
    chosen = select(runs, db, trial, scale, size)
    if isinstance(chosen, Found):
        _run_page(chosen, output, length, pivot)
    elif isinstance(chosen, Design):
        view = view_of(chosen)
        assert isinstance(view, DrawnView)
        _drawing_page(chosen.name, view, _tolerances(chosen, length, pivot), output)
    elif (length, pivot) != (None, None):
        raise InputError("a comparison has no tolerances. Name one run, or drop those options.")
    else:
        _comparison_page(chosen, output)


def sweep_page(mechanism: Source, analysed: LinkageAnalysis, path: str | Path) -> None:
    design = Drawn(mechanism)
    _drawing_page(design.name, DrawnView(design.loaded, analysed), [], path)


def _drawing_page(name: str, view: DrawnView, more: list[Section], path: str | Path) -> None:
    tables, analysed = view.tables(), view.analysed
    sections = [
        Section("", plots=view.plots().values()),
        Section("Motion and dimensions", tables=tables),
    ]
    lines = [f"Rates are for an input speed of {analysed['speed']:g}.", *analysed["notes"]]
    save_page(path, name, f"The input {tables[0].rows[0][1]}", lines, view.scene(), sections + more)

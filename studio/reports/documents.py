"""The three kinds of page: a run, a comparison, and a user's own linkage."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import tomli_w

from studio import analysis, comparison
from studio.arrays import Record
from studio.errors import InputError
from studio.files.document import Source, place_of
from studio.files.output import suffix_of
from studio.reports import wording
from studio.reports.drawing import still_figure
from studio.reports.library import Figure
from studio.reports.page import Section, save_page, stage_of
from studio.reports.search_plots import search_plots
from studio.reports.style import styled
from studio.reports.subject import Subject
from studio.reports.view import Plot, View
from studio.reports.wording import Table
from studio.store.database import DEFAULT_PATH

LISTING = 200_000  # characters of a problem file that a page can spare


def _tolerances(subject: Subject, length: float | None, pivot: float | None) -> list[Section]:
    if (length, pivot) == (None, None) and (
        not subject.is_linkage or "assembly" in subject.design["violated"]
    ):
        return []
    from studio.reports.linkage_view import tolerance_figure

    study = subject.tolerances(length, pivot, 1000)
    line, tables = wording.tolerance_tables(study)
    plots = [] if subject.stored["task"] == "stroke" else [Plot(partial(tolerance_figure, study))]
    return [Section("Tolerances", [line], plots, tables)]


def _alternatives(subject: Subject) -> list[Section]:
    result, cards = subject.result, []
    for design in [subject.design, *result["alternatives"]] if result["alternatives"] else []:
        scene = subject.view(design).scene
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


def _reproduction(subject: Subject) -> Section:
    result, definition = subject.result, subject.stored["definition"]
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
    if subject.stored["outline"]["needs_code"]:
        commands = [
            f"studio.rerun({result['run']}, problem=...)    # it used Python code, which is not stored"
        ]
    versions = ", ".join(f"{name} {version}" for name, version in result["versions"].items())
    return Section(
        "To reproduce",
        [f"Made {result['created']} with {versions}."],
        listings=[("Commands", "\n".join(commands)), *listings],
    )


def _run_page(
    subject: Subject, path: str | Path, length: float | None, pivot: float | None
) -> None:
    result, design, view = subject.result, subject.design, subject.view()
    values = wording.objective_values(result, design)
    verdict = (
        f"Feasible: {values}"
        if design["feasible"]
        else f"Not feasible ({', '.join(design['violated']) or 'unchecked'}): {values}"
    )
    about = [
        f"Trial {design['trial']}",
        design["family"],
        f"drawn {subject.scale:.6g} times as large as searched" * (subject.scale != 1),
    ]
    lines = [
        wording.effort(result),
        ", ".join(filter(None, about)) + ".",
        *result["notes"],
        result["advice"],
        *subject.cautions,
    ]
    lines += ["Tags: " + ", ".join(result["tags"])] * bool(result["tags"])
    metrics = Table(
        "Figures" + " (errors are weighted)" * subject.is_linkage,
        ("", ""),
        [(name.replace("_", " "), value) for name, value in design["metrics"].items()],
    )
    tables = [
        table
        for table in (*view.tables, wording.limits_table(result, design), metrics)
        if table.rows
    ]
    sections = [
        Section("", plots=view.plots.values()),
        Section("Dimensions and limits", tables=tables),
        *_tolerances(subject, length, pivot),
        *_alternatives(subject),
        Section(
            "The search", plots=search_plots([result]).values(), tables=wording.other_tables(result)
        ),
        _reproduction(subject),
    ]
    save_page(path, result["problem"], verdict, lines, view.scene, sections, not design["feasible"])


def _comparison_page(shown: list[Record], path: str | Path) -> None:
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
            (r["best"] or {}).get("objective"),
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
    *runs: int | str,
    output: str | Path,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    length: float | None = None,
    pivot: float | None = None,
    db: str | Path = DEFAULT_PATH,
) -> None:
    """Write the page of one run, or the comparison of several. `length` and `pivot` are tolerances."""
    suffix_of(output, ("html", "htm"))
    shown = comparison.load_runs(runs, db)
    if len(shown) == 1:
        _run_page(Subject(shown[0]["run"], db, trial, scale, size), output, length, pivot)
    elif (trial, scale, size, length, pivot) != (None,) * 5:
        raise InputError(
            "a comparison shows no single design. Name one run, or drop those options."
        )
    else:
        _comparison_page(shown, output)


def linkage_page(mechanism: Source, analysed: Record, path: str | Path) -> None:
    from studio.reports.linkage_view import own_view

    view, table = (
        own_view(analysis.load_linkage(mechanism), analysed),
        wording.character_table(analysed),
    )
    sections = [
        Section("", plots=view.plots.values()),
        Section("Motion and dimensions", tables=[table, *view.tables]),
    ]
    lines = [f"Rates are for an input speed of {analysed['speed']:g}.", *analysed["notes"]]
    save_page(
        path,
        Path(str(place_of(mechanism))).stem,
        f"The input {table.rows[0][1]}",
        lines,
        view.scene,
        sections,
    )


def all_plots(view: View, shown: Sequence[Record]) -> dict[str, Plot]:
    drawing = {"mechanism": Plot(partial(still_figure, view.scene))} if view.scene else {}
    return drawing | view.plots | search_plots(list(shown))


def figures(
    *runs: int | str,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    db: str | Path = DEFAULT_PATH,
) -> dict[str, Figure]:
    """The plots of a run, or of a comparison, as Matplotlib figures by name."""
    shown = comparison.load_runs(runs, db)
    view = View() if shown[1:] else Subject(shown[0]["run"], db, trial, scale, size).view()
    with styled():
        return {name: plot.draw() for name, plot in all_plots(view, shown).items()}

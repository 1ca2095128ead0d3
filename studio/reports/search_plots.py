"""Plots of how searches went: convergence, the spread of results, and Pareto fronts."""

from functools import partial

import numpy as np

from studio.arrays import Floats, Record
from studio.comparison import by_solver, final_costs, signs_of
from studio.reports.library import Axes, Figure
from studio.reports.style import COLOURS, chart, labelled, logarithmic, with_legend
from studio.reports.view import Plot

MARKERS = "osD^vP*X"
FRONT_POINTS = 1500  # in one plot, at most


def _goal(result: Record, k: int = 0) -> str:
    return labelled(result["objectives"][k]["name"], result["objectives"][k]["unit"])


def _spread_out(axes: Axes, which: str, values: Floats) -> None:
    """Use a logarithmic axis where the values span a wide range."""
    values = values[np.isfinite(values)]
    if len(values) and values.min() > 0 and values.max() > 8 * values.min():
        logarithmic(axes, which)


def _convergence(shown: list[Record], key: str) -> Figure:
    """The median of each solver's runs, in a band from quartile to quartile."""
    label, total = ("time (s)", "search_seconds") if key == "seconds" else ("evaluations", key)
    figure, axes = chart("Best feasible design so far", label, _goal(shown[0]))
    sign, drawn = signs_of(shown[0])[0], [np.empty(0)]
    for colour, (name, group) in zip(COLOURS * 2, by_solver(shown).items(), strict=False):
        efforts = [step[key] for result in group for step in result["convergence"]]
        ends = np.unique([*efforts, max(result[total] for result in group)]).clip(1e-3)
        ends = ends if len(ends) < 300 else np.geomspace(ends[0], ends[-1], 300)
        costs = [
            np.array([1e300, *(sign * step["objective"] for step in result["convergence"])])[
                np.searchsorted([step[key] for step in result["convergence"]], ends, "right")
            ]
            for result in group
        ]
        quartiles = np.quantile(costs, [0.25, 0.5, 0.75], axis=0)
        low, median, high = sign * np.where(quartiles < 1e290, quartiles, np.nan)
        label = name + " (mostly infeasible)" * bool(np.isnan(median).all())
        axes.step(ends, median, where="post", color=colour, label=label if shown[1:] else "")
        axes.fill_between(ends, low, high, step="post", color=(colour, 0.2), lw=0)
        drawn.append(median)
    if np.isfinite(np.concatenate(drawn)).any():
        logarithmic(axes, "x")
        _spread_out(axes, "y", np.concatenate(drawn))
    return with_legend(figure)


def _spread(shown: list[Record]) -> Figure:
    figure, axes = chart("Final value of each run", _goal(shown[0]), "solver")
    sign, names = signs_of(shown[0])[0], []
    for k, (name, group) in enumerate(by_solver(shown).items()):
        values = sign * (costs := final_costs(group))[np.isfinite(costs)]
        axes.plot(
            values,
            k + np.linspace(-0.2, 0.2, len(values) + 2)[1:-1],
            "o",
            color=COLOURS[k % 8],
            alpha=0.8,
        )
        names.append(
            name + f"\n({len(group) - len(values)} infeasible)" * (len(values) < len(group))
        )
    axes.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5))
    _spread_out(axes, "x", sign * final_costs(shown))
    return figure


def _fronts(shown: list[Record]) -> Figure:
    figure, axes = chart("Pareto front", _goal(shown[0]), _goal(shown[0], 1))
    groups, everything = by_solver(shown), []
    for k, (name, group) in enumerate(groups.items()):
        points = np.reshape(
            [list(d["objectives"].values())[:2] for r in group for d in r["front"]], (-1, 2)
        )
        few = points[:: len(points) * len(groups) // FRONT_POINTS + 1]
        axes.plot(*few.T, MARKERS[k % 8], ms=3.5, alpha=0.8, label=name if shown[1:] else "")
        everything.append(points)
    for which, values in zip("xy", np.vstack(everything).T, strict=True):
        _spread_out(axes, which, values)
    return with_legend(figure)


def search_plots(shown: list[Record]) -> dict[str, Plot]:
    plots = {"convergence": Plot(partial(_convergence, shown, "seconds"))}
    if shown[1:]:
        plots["evaluations"] = Plot(partial(_convergence, shown, "evaluations"))
        plots["spread"] = Plot(partial(_spread, shown))
    if shown[0]["objectives"][1:]:
        plots["front"] = Plot(partial(_fronts, shown))
    return plots

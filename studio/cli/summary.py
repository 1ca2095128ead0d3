"""A run's result, for reading."""

from collections.abc import Callable
from typing import Any

from studio.cli.printing import cell, print_table, print_tables
from studio.core.results import (
    Result,
    Solution,
)
from studio.core.rounding import tidy
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.reports import linkage_tables, wording
from studio.reports.pose_tables import drives_table


def print_result(result: Result) -> None:
    print(cell(wording.effort(result)))
    for note in filter(None, [result.get("ended"), *result["notes"]]):
        print(cell(note))
    if not (best := result["best"]) or best["objective"] is None:
        print(f"\nNo design was measured{': ' + cell(best['stop']) if best else '.'}")
        return
    _print_verdict(result, best)
    _print_design(best)
    others = [] if result["front"] else result["alternatives"]
    print_tables(
        wording.limits_table(result, best),
        wording.designs_table("Next best that really differ", result, others),
        *wording.other_tables(result),
    )


def _print_verdict(result: Result, best: Solution) -> None:
    values = cell(wording.objective_values(result, best))
    which = f"trial {best['trial']}" + (f", {cell(best['family'])}" if best["family"] else "")
    if best["feasible"]:
        print(f"\nFeasible design ({which}): {values}")
        if result["advice"]:
            print(result["advice"])
        return
    is_nearest = not result["convergence"]
    print(
        f"\n{'No feasible design. The nearest' if is_nearest else 'This one'} ({which}) has {values}, but"
    )
    units = {limit["name"]: limit["unit"] for limit in result["constraints"]}
    for name in best["violated"]:
        print(f"  {cell(name)} fails by {-best['margins'][name]:.4g}{units[name]}")
    if not best["violated"]:
        print("  it has not had the dense recheck")
    if is_nearest:
        if held := ", ".join(cell(name) for name in best["binding"] if name != "assembly"):
            print(f"  and it is held back by {held}")
        print(result["advice"] or "Loosen one of these limits, or give the search more time.")


def _print_design(best: Solution) -> None:
    named: Callable[..., list[Any]] = (
        tidy if "mechanism" in best else list
    )  # a user's own numbers may be of any size
    if best.get("linkage"):
        print_tables(*linkage_tables.dimension_tables(Mechanism.from_record(best["mechanism"])))
    else:
        print_table(("", ""), named(best["variables"].items()), "Variables")
    if segments := best.get("segments"):
        keys = [key for key in segments[0] if key != "input"]
        rows = [
            ("{:.6g} to {:.6g}".format(*tidy([s["input"]])[0]), *list(s.values())[1:])
            for s in segments
        ]
        print_table(("input", *(key.replace("_", " ") for key in keys)), rows, "Error, unweighted")
    if best.get("time_ratio"):
        print(f"\nStroke {cell(best['stroke'])}, time ratio {cell(best['time_ratio'])}")
    if cycle := best.get("cycle"):
        print_table(
            [key.replace("_", " ") for key in cycle[0]], tidy(p.values() for p in cycle), "Cycle"
        )
    if angles := best.get("min_transmission_angles"):
        listed = ", ".join(f"{angle:.2f}° at {cell(joint)}" for joint, angle in angles.items())
        print(f"\nWorst transmission angle: {listed}")
    if best.get("linkage") and "stray" in best["metrics"]:
        print(f"Stray, from the line through the points: {cell(best['metrics']['stray'])}")
    if best.get("linkage") and "size" in best["metrics"]:
        print(f"Size, over the working range: {cell(best['metrics']['size'])}")
    if best.get("linkage") and "effort" in best["metrics"]:
        _print_forces(best)
    print_tables(*linkage_tables.stack_tables(best, best.get("region_approaches", ())))
    if not best.get("linkage") and best["metrics"]:
        print_table(("", ""), named(best["metrics"].items()), "Metrics")
    print_tables(drives_table(best))


def _print_forces(best: Solution) -> None:
    mechanism, figures = Mechanism.from_record(best["mechanism"]), best["metrics"]
    unit = linkage_tables.effort_unit(mechanism.input.is_linear)
    print(
        f"Effort: {cell(figures['effort'])} {unit} at most, and {cell(figures['rms_effort'])} {unit} rms. "
        f"Largest pin force: {cell(figures['pin_force'])} N"
    )
    if ends := mechanism.input.between:
        print(f"The cylinder's own pins, at {cell(ends)}, bear the effort itself.")
    print_tables(linkage_tables.springs_table(mechanism))

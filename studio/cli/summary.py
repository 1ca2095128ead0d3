"""A run's result, for reading."""

from studio.arrays import Record
from studio.cli.printing import cell, print_table

FRONT_ROWS, FAMILY_ROWS = 12, 12


def print_result(result: Record) -> None:
    print(
        f"Run {result['run']}: {cell(result['problem'])} by {result['solver']}, seed {result['seed']}, "
        f"{result['status']}. {result['trials']:,} trials in {result['search_seconds']:.1f} s"
        + (f", of which {result['failed_trials']:,} failed." if result["failed_trials"] else ".")
    )
    for note in result["notes"]:
        print(cell(note))
    if not (best := result["best"]) or best["objective"] is None:
        print(f"\nNo design was measured{': ' + cell(best['stop']) if best else '.'}")
        return
    _print_verdict(result, best)
    _print_design(best)
    _print_limits(result, best)
    _print_others(result)


def _print_verdict(result: Record, best: Record) -> None:
    values = ", ".join(
        f"{goal['name']} {cell(best['objectives'][goal['name']])}{goal['unit']}"
        for goal in result["objectives"]
    )
    which = f"trial {best['trial']}" + (f", {cell(best['family'])}" if best["family"] else "")
    if best["feasible"]:
        print(f"\nFeasible design ({which}): {values}")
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
        print(result["advice"] or "Loosen one of these limits, or give the search more time.")


def _print_design(best: Record) -> None:
    if best.get("linkage"):
        lengths = [(d["link"], "-".join(d["points"]), d["length"]) for d in best["dimensions"]]
        print_table(("link", "between", "length"), lengths, "Dimensions")
        mechanism = best["mechanism"]
        points = [
            (name, x, y, "fixed" * (name in mechanism["links"]["ground"]))
            for name, (x, y) in mechanism["points"].items()
        ]
        drive = mechanism["input"]
        way = ("counter-clockwise", "clockwise")[drive["sense"] < 0]
        title = f"Points at input {cell(drive['value'])}" + (
            f"°, turning {way}" if "link" in drive else ""
        )
        print_table(("point", "x", "y", ""), points, title)
    else:
        print_table(("", ""), best["variables"].items(), "Variables")
    if segments := best.get("segments"):
        keys = [key for key in segments[0] if key != "input"]
        rows = [
            ("{:.6g} to {:.6g}".format(*s["input"]), *(s[key] for key in keys)) for s in segments
        ]
        print_table(("input", *(key.replace("_", " ") for key in keys)), rows, "Error, unweighted")
    if best.get("time_ratio"):
        print(f"\nStroke {cell(best['stroke'])}, time ratio {cell(best['time_ratio'])}")
    if cycle := best.get("cycle"):
        print_table(
            [key.replace("_", " ") for key in cycle[0]], [list(p.values()) for p in cycle], "Cycle"
        )
    if angles := best.get("transmission_angles"):
        listed = ", ".join(f"{angle:.2f}° at {cell(joint)}" for joint, angle in angles.items())
        print(f"\nWorst transmission angle: {listed}")
    if not best.get("linkage") and best["metrics"]:
        print_table(("", ""), best["metrics"].items(), "Metrics")


def _print_limits(result: Record, best: Record) -> None:
    states = dict.fromkeys(best["binding"], "binds") | dict.fromkeys(best["violated"], "FAILS")
    rows = [
        (name, f"{best['margins'][name]:.4g}{limit['unit']}", states.get(name, ""))
        for limit in result["constraints"]
        if (name := limit["name"])
    ]
    if rows:
        print_table(("limit", "margin", ""), rows, "Limits")


def _print_others(result: Record) -> None:
    names = [goal["name"] for goal in result["objectives"]]

    def listed(title: str, designs: list[Record]) -> None:
        rows = [(d["trial"], *d["objectives"].values(), d["family"]) for d in designs]
        print_table(("trial", *names, "family"), rows, title)

    if front := result["front"]:
        step = -(-len(front) // FRONT_ROWS)
        listed(f"Pareto front ({len(front)} designs)", [*front[:-1:step], front[-1]])
        return
    if len(result["sizes"]) > 1:
        rows = [
            (size, d["trial"], d["objective"], d["family"]) for size, d in result["sizes"].items()
        ]
        print_table(("size", "trial", names[0], "family"), rows, "Best of each size")
    if result["alternatives"]:
        listed("Next best that really differ", result["alternatives"])
    if len(families := result["families"]) > 1:
        more = f" (first {FAMILY_ROWS} of {len(families)})" * (len(families) > FAMILY_ROWS)
        listed(f"Best of each circuit{more}", families[:FAMILY_ROWS])

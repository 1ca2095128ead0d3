"""A study of tolerances as tables."""

from studio.core.analyses import Spread, ToleranceStudy
from studio.core.rounding import after, tidy
from studio.reports.plots import labelled
from studio.reports.wording import TextTable


def _spread_row(name: str, spread: Spread, unit: str) -> list[str]:
    return [
        name,
        f"{spread['wanted']:.5g}{unit}",
        f"{spread['designed']:.5g}{unit}",
        f"{spread['low']:.5g} to {spread['high']:.5g}{unit}",
        f"{spread['least']:.5g} to {spread['most']:.5g}{unit}",
    ]


def tolerance_tables(study: ToleranceStudy) -> tuple[str, list[TextTable]]:
    unit, length = after(study["unit"]), after(study["length_unit"])
    error = "weighted rms error" if study["weighted"] else "rms error"
    given = (
        f"{study['builds']:,} builds, with ±{study['length']:.3g}{length} on each hole and "
        f"±{study['pivot']:.3g}{length} on each fixed pivot. The joints have "
        + (f"{study['play']:.3g}{length} of play." if study["play"] else "no play.")
    )
    tables, rows, effect = [], [], "can add"
    if "stroke" in study:
        spreads = [_spread_row("stroke", study["stroke"], unit)]
        if "time_ratio" in study:
            spreads.append(_spread_row("time ratio", study["time_ratio"], ""))
        title = " and ".join(row[0] for row in spreads).capitalize()
        header = "", "wanted", "designed", "95 % of builds", "all builds"
        tables.append(TextTable(title, header, spreads))
    if "time_ratio" in study:
        error, effect = "error at the dead centres", "can move a dead centre by"
    else:
        rows += [
            (f"{error} as designed", f"{study['rms_error']:.4g}{unit}"),
            ("scatter, to first order", f"{study['scatter']:.4g}{unit}"),
            (f"{error} as built, to first order", f"{study['built_rms_error']:.4g}{unit}"),
            (f"{error} as built, over these builds", f"{study['sampled_rms_error']:.4g}{unit}"),
            (f"{error}, median build", f"{study['median_rms_error']:.4g}{unit}"),
            (f"{error}, worst build", f"{study['worst_rms_error']:.4g}{unit}"),
            (
                f"most that the dimensions add to the {error.replace('rms ', '')}",
                f"{study['sensitivity']:.4g}{unit}",
            ),
        ]
    moved = after(study["output_unit"])
    joints = [(name, f"{most:.3g}{moved}") for name, most in study["looseness"]["joints"].items()]
    if study["play"]:
        rows.append(("largest backlash", f"{study['backlash']:.4g}{moved}"))
    rows += [
        ("worst transmission angle", f"{study['min_transmission_angle']:.2f}°"),
        ("builds that jam", f"{study['jammed_share']:.1%}"),
        ("builds that jam or break a limit", f"{study['broken_share']:.1%}"),
        *((f"… {name}", f"{share:.1%}") for name, share in study["broken_shares"].items()),
    ]
    most = tidy(
        (d["dimension"], d["value"], f"{d['effect']:.3g}{unit}") for d in study["dimensions"]
    )[:8]
    rounded = [
        (
            f"{r['step']:g}{length}",
            f"{r['rms_error']:.4g}{unit}",
            f"{r['min_transmission_angle']:.3f}°",
        )
        for r in study["rounding"]
    ]
    value = labelled("value", study["length_unit"])
    return given, [
        *tables,
        TextTable("As built", ("", ""), rows),
        TextTable("Dimensions that matter most", ("dimension", value, effect), most),
        *(
            [TextTable("Joints that matter most", ("joint", "backlash"), joints[:8])]
            if study["play"]
            else []
        ),
        TextTable(
            "What rounding costs (the last is as printed)",
            ("rounded to", error, "worst angle"),
            rounded,
        ),
    ]

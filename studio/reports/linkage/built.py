"""What making a design does to its error, for the terminal, the report and the page alike."""

from studio.core.results import Solution
from studio.core.results.linkage import Forecast
from studio.core.rounding import after
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.reports.wording import TextTable


def _as_built(design: Solution, unit: str, error: str) -> TextTable:
    mechanism, metrics = Mechanism.from_record(design["mechanism"]), design["metrics"]
    is_angle = bool(mechanism.output and mechanism.output.link and "stray" not in metrics)
    moved = "°" if is_angle else after(mechanism.loading.unit or "")
    is_stroke = "stroke_scatter" in metrics
    figures = [
        ("stroke_scatter", "scatter of the stroke", unit),
        ("time_ratio_scatter", "scatter of the time ratio", ""),
        ("" if is_stroke else "rms_error", f"{error} on paper", unit),
        ("" if is_stroke else "scatter", "scatter, from tolerances and play", unit),
        (
            "built_rms_error",
            f"{'error at the dead centres' if is_stroke else error} as built",
            unit,
        ),
        ("built_shape_error", "shape error as built", unit),
        ("backlash", "largest backlash", moved),
    ]
    rows = [(name, f"{metrics[key]:.3g}{own}") for key, name, own in figures if key in metrics]
    return TextTable("As built", ("", ""), rows)


def _if_made(made: Forecast, on_paper: float, unit: str, error: str) -> TextTable:
    errors = {"on paper": on_paper, **made["built_rms_errors"]}
    rows = [(name, f"{value:.3g}{unit}") for name, value in errors.items()]
    title = f"If it is made {made['size_mm']:.0f} mm across (set `process` to design for that)"
    return TextTable(title, ("", error if unit else f"{error}, in the file's units"), rows)


def built_tables(design: Solution) -> list[TextTable]:
    """From the problem's tolerances, and from each process's. An older result has neither."""
    if "error_unit" not in design:
        return []
    unit, made = after(design["error_unit"]), design.get("if_made")
    error = "weighted rms error" if design["has_weights"] else "rms error"
    tables = []
    if "scatter" in design["metrics"] and not (made and made["has_no_scale"]):
        tables.append(_as_built(design, unit, error))
    if made:
        tables.append(_if_made(made, design["metrics"]["rms_error"], unit, error))
    return tables

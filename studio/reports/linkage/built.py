"""What making a design does to its error, for the terminal, the report and the page alike."""

from studio.core.results import Solution
from studio.core.rounding import after
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.reports.wording import TextTable


def built_table(design: Solution) -> TextTable:
    """From the problem's tolerances, or else from each process's. An older result has neither."""
    mechanism, metrics = Mechanism.from_record(design["mechanism"]), design["metrics"]
    is_angle = bool(mechanism.output and mechanism.output.link and "stray" not in metrics)
    moved = "°" if is_angle else after(mechanism.loading.unit or "")
    unit = after(design.get("error_unit", ""))
    if "scatter" in metrics and "error_unit" in design:
        names = {
            "rms_error": ("rms error on paper", unit),
            "scatter": ("scatter, from tolerances and play", unit),
            "built_rms_error": ("rms error as built", unit),
            "built_shape_error": ("shape error as built", unit),
            "backlash": ("largest backlash", moved),
        }
        if "stroke_scatter" in metrics:
            names = {
                "stroke_scatter": ("scatter of the stroke", unit),
                "backlash": names["backlash"],
            }
        rows = [
            (name, f"{metrics[key]:.3g}{own}")
            for key, (name, own) in names.items()
            if key in metrics
        ]
        if "time_ratio_scatter" in metrics:
            rows.insert(1, ("scatter of the time ratio", f"{metrics['time_ratio_scatter']:.3g}"))
        return TextTable("As built", ("", ""), rows)
    if not (made := design.get("if_made")):
        return TextTable("", (), [])
    errors = {"on paper": metrics["rms_error"], **made["built_rms_errors"]}
    rows = [(name, f"{error:.3g}{unit}") for name, error in errors.items()]
    title = f"If it is made {made['size_mm']:.0f} mm across (set `process` to design for that)"
    return TextTable(title, ("", "rms error"), rows)

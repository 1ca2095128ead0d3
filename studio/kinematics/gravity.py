"""Gravity, and the usual mistakes with it."""

GRAVITY = 9.81  # m/s²


def weight_notes(gravity: complex, has_masses: bool, unit: str | None) -> list[str]:
    """On gravity that was probably forgotten, or given in the unit of the lengths."""
    if has_masses and not gravity:
        return [
            "There are masses but no gravity, so nothing has weight. If the linkage stands upright, "
            f"add gravity = [0, -{GRAVITY}] at the top of the file."
        ]
    if gravity and not has_masses:
        return ["There is gravity but no mass, so nothing has weight. Give the links their masses."]
    if gravity and not 0.15 <= abs(gravity) / GRAVITY <= 3:
        return [
            f"Warning: gravity is {abs(gravity):g} m/s², which is {abs(gravity) / GRAVITY:.4g} "
            f"times the Earth's. It is always in m/s², even if the lengths are in {unit}. "
            f"For the Earth, write gravity = [0, -{GRAVITY}]."
        ]
    return []

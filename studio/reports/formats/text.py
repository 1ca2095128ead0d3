"""A design as a file to analyse, and its motion as a table."""

import tomli_w

from studio.files.output import save_export
from studio.files.spreadsheet import save_columns
from studio.reports.formats.order import ExportOrder


def write_file(order: ExportOrder) -> None:
    text = f"{order.design.heading}\n{tomli_w.dumps(order.view.file() or {})}"
    save_export(order.path, text.encode(), order.force)


def write_table(order: ExportOrder) -> None:
    save_columns(order.path, order.view.columns(), order.force)

"""A design's page, as `report` writes it by default."""

from studio.reports.documents import design_page
from studio.reports.formats.order import ExportOrder


def write_report(order: ExportOrder) -> None:
    design_page(order.design, order.view, order.path)

"""A design as a picture, still or moving."""

from studio.core.errors import InputError
from studio.files.output import save_export
from studio.reports.figures import painters
from studio.reports.formats.order import ExportOrder
from studio.reports.painting.scenes import gif_of
from studio.reports.painting.style import save_figure


def write_gif(order: ExportOrder) -> None:
    scene = order.view.scene()
    assert scene
    save_export(order.path, gif_of(scene, order.design.title), order.force)


def write_picture(order: ExportOrder) -> None:
    design = order.design
    known = painters(design, order.view, order.point)
    if (name := order.plot or next(iter(known))) not in known:
        raise InputError(f"{design.name} has no plot '{name}'. Choose from {', '.join(known)}.")
    save_figure(known[name](), order.path, design.title, order.force)

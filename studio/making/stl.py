"""Parts as closed meshes, in millimetres."""

from collections.abc import Sequence

import numpy as np
from manifold3d import CrossSection

from studio.core.arrays import Floats
from studio.files.authorship import WRITER
from studio.geometry.rounded import Rounded, polygon
from studio.making.kit import Part

SIDES = 96  # to a circle
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def _triangles(part: Part, scale: float) -> Floats:
    def section(outline: Rounded) -> CrossSection:
        corners = scale * polygon(outline, SIDES)
        return CrossSection([np.column_stack([corners.real, corners.imag])])

    face = section(part.outline)
    for cut in part.cuts:
        face -= section(cut)
    # Corners that single precision can't tell apart would leave the mesh open.
    face = face.simplify(1e-6 * scale * (abs(part.core).max() + part.radius))
    start, length = part.extrusion
    mesh = face.extrude(scale * length).translate((0, 0, scale * start)).to_mesh()
    return np.asarray(mesh.vert_properties[:, :3][mesh.tri_verts], float)


def solids(parts: Sequence[Part], scale: float, title: str) -> bytes:
    corners = np.concatenate([_triangles(part, scale) for part in parts])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(corners), _FACET)
    facets["corners"] = corners
    facets["normal"] = normals / (np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300)
    header = f"{WRITER}, in mm: {title}".encode("ascii", "replace")[:80].ljust(80)
    return header + len(facets).to_bytes(4, "little") + facets.tobytes()

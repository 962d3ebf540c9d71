"""From what a user names to a section. A format's reader is imported only when it is needed.

`loading` is the door. Behind it, `names` has the shapes and the catalogue, `formats` the table of
file formats, and `section_file` the TOML file whose parts come from those two. `layered` and
`meshes.groups` give materials to a drawing's layers and a mesh's groups.
"""

from .loading import is_wkt, load, material_values, resolve
from .names import SHAPES, dimension_names, shape_named
from .options import refuse_layer

__all__ = [
    "SHAPES",
    "dimension_names",
    "is_wkt",
    "load",
    "material_values",
    "refuse_layer",
    "resolve",
    "shape_named",
]

"""The entities of model space, with those of blocks where they are placed."""

import re
from collections.abc import Iterable, Iterator, Sized
from typing import Any, NamedTuple

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from ...errors import InputError
from .document import MAX_ENTITIES

MAX_NESTING = 32

_LABELS = {"TEXT": "insert", "MTEXT": "insert", "DIMENSION": "defpoint"}
_POINT_LISTS = ("lwpoints", "vertices", "control_points", "fit_points")
_CENTRE_LINE = re.compile("CENTER|CENTRE|MITTE|DASHDOT|ISO04W|ISO08W|ISO10W", re.IGNORECASE)


class Clip(NamedTuple):
    """The polygon to which a block is clipped, in the coordinates of the drawing."""

    block: str
    corners: tuple[tuple[float, float], ...]
    inverted: bool  # what is shown lies outside it


class Placed(NamedTuple):
    """An entity, with what it inherits from its layer and from the blocks that it is in."""

    entity: Any
    matrix: Matrix44  # from the coordinates of its block to those of the drawing
    layer: str
    linetype: str
    hidden: bool  # on a layer that is off, frozen or never printed
    clips: tuple[Clip, ...] = ()  # of the blocks that it is in, the innermost first

    @property
    def kind(self) -> str:
        """The type of the entity, such as "LINE"."""
        return self.entity.dxftype()

    @property
    def is_invisible(self) -> bool:
        """Whether the entity itself is flagged as not shown."""
        return self.entity.dxf.hasattr("invisible") and bool(self.entity.dxf.invisible)

    @property
    def label_at(self) -> tuple[float, float] | None:
        """Where it stands, if it is a text or a dimension."""
        if self.kind not in _LABELS:
            return None
        dxf = self.entity.dxf
        point = self.matrix.transform(dxf.get(_LABELS[self.kind], Vec3()))
        return point.x, point.y

    @property
    def is_centre_line(self) -> bool:
        """Whether its linetype is that of a centre line."""
        return bool(_CENTRE_LINE.search(self.linetype))


def placed_entities(document: Any, view: Matrix44) -> list[Placed]:
    """All that model space shows, with its blocks resolved.

    Args:
        document: An ezdxf document.
        view: Turns the plane of the section into the xy plane.

    Returns:
        The entities, in the file's order.
    """
    model = document.modelspace()
    # Counting comes first, because a few nested blocks can place billions of entities.
    _extent(model, (), {})
    layers = {_name(layer.dxf.name).casefold(): layer for layer in document.layers}
    return list(_placed(model, Placed(None, view, "0", "", False), layers))


def _placed(entities: Iterable[Any], parent: Placed, layers: dict[str, Any]) -> Iterator[Placed]:
    for entity in entities:
        if not entity.dxf.is_supported("layer"):  # a kind that ezdxf does not know
            yield parent._replace(entity=entity)
            continue
        name = _name(entity.dxf.layer)
        name = parent.layer if name == "0" else name
        layer = layers.get(name.casefold())
        frozen = layer is not None and layer.is_frozen()
        off = name.casefold() == "defpoints" or (layer is not None and layer.is_off())
        inherited = {"BYBLOCK": parent.linetype, "BYLAYER": layer.dxf.linetype if layer else ""}
        linetype = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype)
        hidden = parent.hidden or frozen or off
        placed = Placed(entity, parent.matrix, name, linetype, hidden, parent.clips)
        if placed.kind != "INSERT" or placed.is_invisible:
            yield placed
            continue
        # A frozen layer hides a whole block; one that is off, only what takes its layer from it.
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            matrix = _matrix(insert) @ parent.matrix
            clips = _clips(entity, matrix) + parent.clips
            block = placed._replace(matrix=matrix, hidden=parent.hidden or frozen, clips=clips)
            yield from _placed(entity.block(), block, layers)


def _clips(insert: Any, matrix: Matrix44) -> tuple[Clip, ...]:
    clip = XClip(insert)
    if not clip.is_clipping_enabled:
        return ()
    path = clip.get_block_clipping_path()
    corners = tuple((p.x, p.y) for p in matrix.transform_vertices(Vec3.list(path.inner_polygon())))
    return (Clip(insert.dxf.name, corners, path.is_inverted_clip),)


def _matrix(insert: Any) -> Matrix44:
    try:
        return insert.matrix44()
    except (ArithmeticError, ValueError):
        raise InputError(f"the block {insert.dxf.name!r} has no valid placement") from None


def _extent(
    entities: Iterable[Any], within: tuple[str, ...], known: dict[str, tuple[int, int]]
) -> tuple[int, int]:
    """How many entities and vertices these place in all, and how deep their blocks are nested."""
    count = depth = 0
    for entity in entities:
        if entity.dxftype() == "INSERT":
            inner, below = _block_extent(entity, within, known)
            copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
            count, depth = count + copies * (1 + inner), max(depth, 1 + below)
        else:
            count += _vertices(entity)
        if count > MAX_ENTITIES:
            raise InputError(
                f"the drawing's blocks place more than the limit of {MAX_ENTITIES:,} entities"
            )
    return count, depth


def _block_extent(
    insert: Any, within: tuple[str, ...], known: dict[str, tuple[int, int]]
) -> tuple[int, int]:
    name = insert.dxf.get("name", "")
    key, block = name.casefold(), insert.block() if name else None
    if block is None:
        raise InputError(f"the block {name!r} is placed, but not defined")
    if block.block_record.is_xref:
        raise InputError(f"the block {name!r} refers to another file: bind it into the drawing")
    if key in within:
        raise InputError(f"the block {name!r} contains itself")
    if key not in known and len(within) < MAX_NESTING:
        known[key] = _extent(block, (*within, key), known)
    if key not in known or len(within) + known[key][1] >= MAX_NESTING:
        raise InputError(f"at {name!r}, blocks are nested deeper than the limit of {MAX_NESTING}")
    return known[key]


def _vertices(entity: Any) -> int:
    """What an entity or a hatch's edge adds to the count: its vertices, or one."""
    if hasattr(entity, "paths") or hasattr(entity, "edges"):
        return 1 + sum(
            map(_vertices, getattr(entity, "paths", None) or getattr(entity, "edges", ()))
        )
    lists = (getattr(entity, name, None) for name in _POINT_LISTS)
    return max([1, *(len(points) for points in lists if isinstance(points, Sized))])


def _name(text: str) -> str:
    """A layer's name with the escapes of old files, such as \\U+00E4, as letters."""
    try:
        return decode_dxf_unicode(text)
    except ValueError:
        return text

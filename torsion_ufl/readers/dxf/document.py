"""Opening a DXF file, text or binary, however it was saved.

ezdxf's strict loader is used. Its repairing one drops broken entities, and one may be a hole.
"""

import contextlib
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf.document
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import DXFTag, tag_type
from ezdxf.tools.codepage import toencoding

from ...errors import InputError
from ...support.text import read_text
from ..units import UNITS

MAX_BYTES = 20_000_000
MAX_ENTITIES = 100_000  # also of points, as one polyline or spline may have any number

# ezdxf needs the subclass markers of the kinds that came after R12, which many generators omit.
_SUBCLASSES = {
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "ELLIPSE": "AcDbEllipse",
    "HATCH": "AcDbHatch",
}
_HANDLE, _MARKER = 5, 100
_COMMON = frozenset({6, 8, 48, 60, 62, 67, 370, 420})  # layer, linetype, colour and the like

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\x00"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(ANSI_\d+)", re.IGNORECASE)


class Drawing(NamedTuple):
    """An ezdxf document, and the unit that it states."""

    document: Any
    unit: str | None


def open_drawing(path: Path) -> Drawing:
    """Open a DXF file.

    Args:
        path: The file.

    Returns:
        Its document and unit.
    """
    source = _tags(path)
    try:
        tags = _with_version(list(_with_markers(_limited(_tidied(source)))))
        return Drawing(ezdxf.document.Drawing.load(iter(tags)), _unit(tags))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # ezdxf meets damaged files with errors of many types
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{path}: not a valid DXF file ({cause})") from None


def _tags(path: Path) -> Iterator[DXFTag]:
    data = b""
    with contextlib.suppress(OSError, ValueError):  # `read_text` names the cause
        if path.is_file() and path.stat().st_size <= MAX_BYTES:
            data = path.read_bytes()
    if data.startswith(_BINARY):
        return binary_tags_loader(data)
    if data.startswith(b"AC10"):
        raise InputError(f"{path}: this is a DWG file. Save the drawing as DXF.")
    text = (_in_code_page(data) or read_text(path, MAX_BYTES)).strip()
    if not text:
        raise InputError(f"{path}: the file is empty")
    return ascii_tags_loader(io.StringIO(text + "\n", newline=None))


def _in_code_page(data: bytes) -> str | None:
    """The text of a file that is not UTF-8, in the code page that it declares."""
    try:
        data.decode()
    except UnicodeDecodeError:
        if declared := _CODE_PAGE.search(data):
            return data.decode(toencoding(declared[1].decode()), errors="replace")
    return None


def _tidied(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    """Keywords in capitals, values without padding, and decimal commas as points."""
    before = None
    for tag in tags:
        code, value = tag.code, tag.value
        if isinstance(value, str):
            value = value.strip()
            if code in (0, 9) or (code == 2 and before in ("SECTION", "TABLE")):
                value = value.upper()
            elif "," in value and tag_type(code) is float:
                value = value.replace(",", ".")
        before = value if code == 0 else None
        yield tag if value is tag.value else DXFTag(code, value)
        if before == "EOF":
            return


def _limited(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    counts = {"entities": 0, "points": 0}
    for tag in tags:
        if tag.code in (0, 10, 11):
            what = "points" if tag.code else "entities"
            counts[what] += 1
            if counts[what] > MAX_ENTITIES:
                raise InputError(f"the file has more than the limit of {MAX_ENTITIES:,} {what}")
        yield tag


def _with_markers(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    entity: list[DXFTag] = []
    for tag in tags:
        if tag.code == 0:
            yield from _marked(entity)
            entity = []
        entity.append(tag)
    yield from entity


def _marked(entity: list[DXFTag]) -> list[DXFTag]:
    subclass = _SUBCLASSES.get(entity[0].value) if entity and entity[0].code == 0 else None
    if subclass is None or sum(tag.code == _MARKER for tag in entity) >= 2:
        return entity
    return [
        entity[0],
        *(tag for tag in entity if tag.code == _HANDLE),
        DXFTag(_MARKER, "AcDbEntity"),
        *(tag for tag in entity if tag.code in _COMMON),
        DXFTag(_MARKER, subclass),
        *(tag for tag in entity[1:] if tag.code not in (_HANDLE, _MARKER, *_COMMON)),
    ]


def _with_version(tags: list[DXFTag]) -> list[DXFTag]:
    """Declared as R2000 if it has the newer kinds. As R12, they would lose flags and widths."""
    if not any(tag.code == 0 and tag.value in _SUBCLASSES for tag in tags):
        return tags
    name, version, header = DXFTag(9, "$ACADVER"), DXFTag(1, "AC1015"), DXFTag(2, "HEADER")
    if name in tags[:-1]:
        i = tags.index(name) + 1
        return (
            tags if str(tags[i].value).upper() > "AC1009" else [*tags[:i], version, *tags[i + 1 :]]
        )
    if header in tags:
        i = tags.index(header) + 1
        return [*tags[:i], name, version, *tags[i:]]
    return [DXFTag(0, "SECTION"), header, name, version, DXFTag(0, "ENDSEC"), *tags]


def _unit(tags: list[DXFTag]) -> str | None:
    """Read from the tags, because ezdxf gives a file without a header the unit metre."""
    for i, tag in enumerate(tags[:-1]):
        if tag.code == 9 and tag.value == "$INSUNITS":
            return dict(enumerate(UNITS, start=1)).get(int(float(tags[i + 1].value)))
    return None

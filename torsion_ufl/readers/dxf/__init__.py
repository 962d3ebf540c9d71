"""DXF drawings.

`document` opens the file, `placing` walks its blocks and `entities` gives their curves. `reading`
makes a section of these, with the help of one module for each habit of those who draw.
"""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from ezdxf.math import X_AXIS, Y_AXIS, Z_AXIS, Matrix44

from ...errors import InputError, one_of, showing, suggestion
from ...geometry.outline import Outline
from ...geometry.paths import trace
from ...geometry.repairs.doubts import warned, warns_once
from ...geometry.repairs.welding import settled, weld_width
from ...geometry.section import Section
from ...support.arrays import Point
from .clips import clipped
from .document import Drawing, open_drawing
from .entities import CURVE_KINDS, FILLED_KINDS, OffPlaneError, curves_of
from .hatches import filled_area
from .placing import Placed, placed_entities
from .reading import BOUNDARIES, Reading
from .strokes import Remarks, Stroke, choice
from .suspects import suspicions

# For each plane, where the drawing's x, y and z go.
_VIEWS = {
    "xy": Matrix44(),
    "xz": Matrix44.ucs(X_AXIS, Z_AXIS, Y_AXIS),
    "yz": Matrix44.ucs(Z_AXIS, X_AXIS, Y_AXIS),
}


@warns_once
def read_dxf(
    path: Path, *, layer: str | None = None, weld: float | None = None, boundary: str | None = None
) -> Section:
    """Read the section that is drawn in model space.

    Args:
        path: A DXF file, text or binary.
        layer: The one layer to read; by default all that are visible.
        weld: The widest gap to close.
        boundary: What bounds the section, where that is in doubt: all "curves" as thin lines, the
            "walls" that wide polylines draw, the "hatches", or the "inner" curves of a border.

    Returns:
        The section, with notes on what was mended and warnings where it may not be the one meant.
    """
    if boundary is not None:
        one_of("boundary", boundary, BOUNDARIES)
    reading = Reading(boundary, weld_width(weld))
    drawing, remarks = open_drawing(path), Remarks()
    try:
        outline = _section(drawing, layer, reading, remarks)
        outline = outline.named(
            path.stem, unit=drawing.unit, notes=(*dict.fromkeys(remarks.notes),)
        )
        outline._left_out = tuple(remarks.left_out)
        return settled(warned(outline, *remarks.warnings), weld)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def drawn_layers(path: Path) -> list[str]:
    """The visible layers of a drawing that hold curves or hatches.

    Args:
        path: A DXF file.

    Returns:
        Their names as the drawing spells them, sorted.
    """
    entities = placed_entities(open_drawing(path).document, _VIEWS["xy"])
    return _layers(_sifted(entities, show_hidden=False)[0])


def _section(drawing: Drawing, layer: str | None, reading: Reading, remarks: Remarks) -> Outline:
    strokes, labels = _in_its_plane(drawing, layer, reading.boundary, remarks)
    reading = replace(reading, labels=labels)
    layers = _layers([stroke.placed for stroke in strokes])
    several = f"The curves are on the layers {', '.join(map(repr, layers))}"
    curves = [curve for stroke in strokes for curve in stroke.curves]
    with showing(lambda: (trace((curve,)) for curve in curves)):
        try:
            strokes = clipped(strokes, lambda lines: reading.drawn(lines, remarks), remarks)
            section = reading.section(strokes, remarks)
            if remarks.overlaps and len(layers) > 1:  # then one is likely no part of the section
                raise InputError(f"outlines cross each other at {remarks.overlaps[0]}")
        except InputError as error:
            if len(layers) > 1:
                raise InputError(f"{error}. {several}: choose the one with the section") from None
            raise
        ignored = remarks.ignored
        listed = ", ".join(f"{count} {what}" for what, count in ignored.most_common())
        remarks.notes[:0] = [f"Ignored: {listed}."] * bool(ignored)
        if section is None:
            advice = ["Explode regions into curves."] * ("REGION" in ignored)
            advice += ["Paper space is not read."] * _has_paper_space(drawing)
            said = ["the drawing has no outline in model space.", *remarks.notes, *advice]
            raise InputError(" ".join(said))
    if reading.boundary not in ("curves", "hatches"):
        remarks.warnings += suspicions(section, strokes, ignored)
    if len(layers) > 1:
        remarks.notes.append(f"{several}, and all were used.")
    return section


def _in_its_plane(
    drawing: Drawing, layer: str | None, boundary: str | None, remarks: Remarks
) -> tuple[list[Stroke], tuple[Point, ...]]:
    """The strokes, and the places of labels, as seen in the first plane that holds the strokes."""
    refusals = []
    for plane, view in _VIEWS.items():
        entities = placed_entities(drawing.document, view)
        if layer is not None:
            entities = _on_layer(entities, layer)
        used, ignored = _sifted(entities, show_hidden=layer is not None)
        has_curves = any(placed.kind in CURVE_KINDS for placed in used)
        if boundary == "hatches" or (boundary == "curves" and has_curves):
            kinds = FILLED_KINDS if boundary == "hatches" else CURVE_KINDS
            ignored.update(placed.kind for placed in used if placed.kind not in kinds)
            used = [placed for placed in used if placed.kind in kinds]
        try:
            strokes = _strokes(used, tried := Remarks(ignored=ignored))
        except OffPlaneError as error:
            refusals.append(error)
            continue
        remarks.extend(tried)
        if plane != "xy":
            remarks.notes.append(f"The section was found in the drawing's {plane} plane.")
        return strokes, tuple(filter(None, (placed.label_at for placed in entities)))
    raise refusals[0]


def _strokes(entities: list[Placed], remarks: Remarks) -> list[Stroke]:
    lines = [Stroke(placed, curves_of(placed)) for placed in entities if placed.kind in CURVE_KINDS]
    hatches = []
    for placed in (placed for placed in entities if placed.kind in FILLED_KINDS):
        try:
            area = filled_area(placed, remarks)
        except InputError as error:
            if not lines or isinstance(error, OffPlaneError):
                raise
            remarks.warnings.append(
                f"A hatch was left out, because {error}. If the curves alone show the section, "
                f"give {choice('curves')}."
            )
            continue
        if area is not None:
            hatches.append(Stroke(placed, sum(area.loops(), ()), area))
    return [stroke for stroke in lines if stroke.curves] + hatches


def _on_layer(entities: list[Placed], layer: str) -> list[Placed]:
    drawn = _layers([placed for placed in entities if placed.kind in CURVE_KINDS | FILLED_KINDS])
    wanted = str(layer).strip().casefold()
    if drawn and wanted not in (name.casefold() for name in drawn):
        raise InputError(
            f"there are no curves on a layer {layer!r}.{suggestion(wanted, drawn)} "
            f"The layers with curves are {', '.join(map(repr, drawn))}."
        )
    return [placed for placed in entities if placed.layer.casefold() == wanted]


def _sifted(entities: list[Placed], *, show_hidden: bool) -> tuple[list[Placed], Counter[str]]:
    """The curves and hatches that are shown, and a count of the others by the reason."""
    shown: list[Placed] = []
    ignored: Counter[str] = Counter()
    for placed in entities:
        if placed.is_invisible or (placed.hidden and not show_hidden):
            ignored["hidden"] += 1
        elif placed.is_centre_line:
            ignored["drawn as centre line"] += 1
        elif placed.kind not in CURVE_KINDS | FILLED_KINDS:
            ignored[placed.kind] += 1
        else:
            shown.append(placed)
    return shown, ignored


def _has_paper_space(drawing: Drawing) -> bool:
    sheets = (layout for layout in drawing.document.layouts if not layout.is_modelspace)
    return any(entity.dxftype() != "VIEWPORT" for sheet in sheets for entity in sheet)


def _layers(entities: list[Placed]) -> list[str]:
    return sorted({placed.layer.casefold(): placed.layer for placed in entities}.values())

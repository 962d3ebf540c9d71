"""DXF drawings: `document` opens the file, `placing` walks its blocks, `entities` gives curves."""

from collections import Counter
from pathlib import Path

from ...errors import InputError, suggestion
from ...geometry.chaining import chained
from ...geometry.outline import Outline
from ...geometry.section import Section
from ...geometry.welding import settled
from .document import Drawing, open_drawing
from .entities import CURVE_KINDS, FILLED_KINDS, curves_of
from .placing import Placed, placed_entities


def read_dxf(
    path: Path,
    *,
    layer: str | None = None,
    weld: float | None = None,
    boundary: str | None = None,
    materials: object = None,
) -> Section:
    """The section drawn in model space, on one `layer` or on all that are visible."""
    drawing = open_drawing(path)
    try:
        section, notes = _section(drawing, layer)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return settled(section.named(path.stem, unit=drawing.unit, notes=tuple(notes)), weld)


def _section(drawing: Drawing, layer: str | None) -> tuple[Outline, list[str]]:
    entities = placed_entities(drawing.document)
    if layer is not None:
        entities = _on_layer(entities, layer)
    used, ignored = _sifted(entities, show_hidden=layer is not None)
    notes = []
    if ignored:
        notes.append(f"Ignored: {', '.join(f'{n} {what}' for what, n in ignored.most_common())}.")
    curves = [curve for placed in used for curve in curves_of(placed)]
    if not curves:
        advice = ["Explode regions into curves."] * ("REGION" in ignored)
        raise InputError(" ".join(["the drawing has no outline in model space.", *notes, *advice]))

    layers = _layers(used)
    several = f"The curves are on the layers {', '.join(map(repr, layers))}"
    try:
        loops, mended = chained(curves)
        section = Outline(*loops)
    except InputError as error:
        if len(layers) > 1:
            raise InputError(f"{error}. {several}: choose the one with the section") from None
        raise
    if len(layers) > 1:
        notes.append(f"{several}, and all were used.")
    if any(getattr(placed.entity, "has_width", False) for placed in used):
        notes.append("The width of polylines was ignored: their centre line is the outline.")
    return section, notes + mended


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
    """The entities that make the outline, and a count of the others by the reason."""
    shown: list[Placed] = []
    ignored: Counter[str] = Counter()
    for placed in entities:
        if placed.is_invisible or (placed.hidden and not show_hidden):
            ignored["hidden"] += 1
        elif placed.is_centre_line:
            ignored["drawn as centre line"] += 1
        else:
            shown.append(placed)
    # A hatch repeats the outline around it, so its boundary counts only where there is none.
    kinds = CURVE_KINDS if any(placed.kind in CURVE_KINDS for placed in shown) else FILLED_KINDS
    ignored.update(placed.kind for placed in shown if placed.kind not in kinds)
    return [placed for placed in shown if placed.kind in kinds], ignored


def _layers(entities: list[Placed]) -> list[str]:
    return sorted({placed.layer.casefold(): placed.layer for placed in entities}.values())

"""The TOML section file: parts that are added or cut away, in order. See docs/sections.md."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ..errors import InputError
from ..geometry.booleans import difference, union
from ..geometry.outline import Outline
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..geometry.welding import settled
from ..support.toml import Table, check_format, check_kind, read_toml, validated
from .names import section_named
from .options import Options
from .steps import Pair, Steps, path_of, point_count
from .units import unit_named

FORMAT = 1
MAX_BYTES = 2_000_000
MAX_PARTS = 1_000
MAX_POINTS = 100_000

# Each kind of part by its main key, with the keys that go with it alone.
_KINDS = {
    "section": ("dimensions", "layer", "boundary"),
    "outline": ("holes",),
    "spine": ("thickness", "closed"),
}


class _Part(Table):
    section: str | None = None
    dimensions: dict[str, float] = Field(default_factory=dict)
    layer: str | None = None
    boundary: str | None = None

    outline: Steps | None = None
    holes: list[Steps] = Field(default_factory=list)

    spine: Steps | None = None
    thickness: float | None = None
    closed: bool = False

    smooth: float | None = None
    scale: float | None = None
    mirror: bool = False
    rotate: float = 0
    shift: Pair | None = None
    cut: bool = False

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        given = self.model_fields_set
        if len(given & set(_KINDS)) != 1:
            raise ValueError(f"a part has exactly one of the keys {', '.join(_KINDS)}")
        for kind, own in _KINDS.items():
            if kind not in given and (stray := given & set(own)):
                raise ValueError(f"the key {min(stray)!r} goes only with {kind!r}")
        if self.spine and self.thickness is None:
            raise ValueError("the key 'thickness' is missing")
        return self


class _File(Table):
    format: int = FORMAT
    name: str | None = None
    unit: Annotated[str, AfterValidator(unit_named)] | None = None
    weld: float | None = None
    smooth: float | None = None
    parts: Annotated[list[_Part], Field(min_length=1)]


def read_section_file(path: Path, values: Mapping[str, float], options: Options) -> Section:
    notes: list[str] = []
    data = read_toml(path, MAX_BYTES, notes)
    check_kind(data, "section", path)
    check_format(data, FORMAT, str(path))
    file = validated(_File, data, str(path))
    try:
        _check_limits(file.parts)
        weld = file.weld if options.weld is None else options.weld
        smooth = file.smooth if options.smooth is None else options.smooth
        section = _assembled(file, path.parent, weld)
        section = replace(options, weld=None, smooth=smooth).applied(section)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return section.named(file.name or path.stem, unit=file.unit, notes=(*notes, *section.notes))


def _check_limits(parts: list[_Part]) -> None:
    if len(parts) > MAX_PARTS:
        raise InputError(f"the file has more than the limit of {MAX_PARTS:,} parts")
    paths = (steps for part in parts for steps in (part.outline, part.spine, *part.holes) if steps)
    if sum(map(point_count, paths)) > MAX_POINTS:
        raise InputError(f"the file has more than the limit of {MAX_POINTS:,} points")


def _assembled(file: _File, folder: Path, weld: float | None) -> Section:
    if file.parts[0].cut:
        raise InputError("parts[1] is a cut, but there is nothing to cut yet")
    drawn = []
    for number, part in enumerate(file.parts, start=1):
        try:
            drawn.append(
                (
                    part.cut,
                    _placed(
                        Options(smooth=part.smooth).applied(_drawn(part, folder)), part, file.unit
                    ),
                )
            )
        except InputError as error:
            raise InputError(f"parts[{number}]: {error}") from None
    section = drawn[0][1]
    for cut, group in groupby(drawn[1:], key=lambda pair: pair[0]):
        section = (difference if cut else union)(section, *(other for _, other in group), weld=weld)
    return settled(section, weld) if len(drawn) == 1 else section


def _drawn(part: _Part, folder: Path) -> Section:
    if part.outline:
        loops = (path_of(steps, closed=True) for steps in (part.outline, *part.holes))
        return Outline._with_holes(*loops)
    if part.spine:
        return Strip(path_of(part.spine, closed=part.closed), part.thickness, closed=part.closed)
    name = part.section or ""
    if Path(name).suffix.lower() in (".toml", ".msh"):
        raise InputError(f"a part can come from a .dxf or .wkt file, but not from {name!r}")
    return section_named(name, part.dimensions, folder, Options(part.layer, part.boundary))


def _placed(section: Section, part: _Part, unit: str | None) -> Section:
    if part.scale is not None:
        section = section.scaled(part.scale)
    elif unit and section.unit and unit != section.unit:
        raise InputError(
            f"{section.name} is in {section.unit}, but the file is in {unit}: give a `scale`"
        )
    if part.mirror:
        section = section.mirrored()
    if part.rotate:
        section = section.rotated(part.rotate)
    return section.translated(*part.shift) if part.shift else section

"""The TOML section file: parts that are added or cut away, in order. See docs/sections.md."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from ..errors import InputError
from ..geometry.booleans import difference, union
from ..geometry.composites.composite import Composite
from ..geometry.outline import Outline
from ..geometry.repairs.doubts import warned
from ..geometry.repairs.welding import settled
from ..geometry.section import Section
from ..geometry.strip import Strip
from ..materials import Material
from ..mesh.given_parts import MeshComposite
from ..support.toml import check_format, check_kind, read_toml, validated
from .bonding import Parts, bonded
from .formats import SECTION_FILE
from .material_tables import material_named, materials_of, stated_values
from .names import located, section_named
from .options import Options
from .section_tables import FORMAT, File, Part
from .steps import path_of, point_count

MAX_BYTES = 2_000_000
MAX_PARTS = 1_000
MAX_POINTS = 100_000


def read_section_file(path: Path, values: Mapping[str, float], options: Options) -> Section:
    """Put a file's parts together.

    Args:
        path: The file.
        values: New values of its materials, by keys as in `values_in`.
        options: What the user asked for, which takes the place of what the file says.

    Returns:
        The section; a `Composite` if the file has materials.
    """
    notes: list[str] = []
    file = _checked(path, notes)
    with _at(path):
        materials = materials_of(file.materials, values)
        weld = file.weld if options.weld is None else options.weld
        smooth = file.smooth if options.smooth is None else options.smooth
        reference = options.reference or file.reference
        if isinstance(reference, str):
            with _at("reference"):
                reference = material_named(reference, materials)
        if materials or any(part.material or part.materials or part.layers for part in file.parts):
            section = _bonded(file, path.parent, materials, Options(weld=weld, smooth=smooth))
            smooth = None
        else:
            section = _assembled(file, path.parent, weld)
        section = replace(options, weld=None, smooth=smooth, reference=reference).applied(section)
    return section.named(file.name or path.stem, unit=file.unit, notes=(*notes, *section.notes))


def values_in(path: Path) -> dict[str, float]:
    """Read the values of a file's materials, and draw nothing.

    Args:
        path: The file.

    Returns:
        Each by a key such as "steel.E".
    """
    return stated_values(_checked(path, []).materials)


@contextmanager
def _at(place: object) -> Iterator[None]:
    """Put a place before the message of a refusal, which keeps its lines to draw."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def _checked(path: Path, notes: list[str]) -> File:
    data = read_toml(path, MAX_BYTES, notes)
    check_kind(data, "section", path)
    check_format(data, FORMAT, str(path))
    file = validated(File, data, str(path))
    parts = file.parts
    with _at(path):
        if sum(len(part.layers or [part]) for part in parts) > MAX_PARTS:
            raise InputError(f"the file has more than the limit of {MAX_PARTS:,} parts")
        paths = (steps for p in parts for steps in (p.outline, p.spine, *p.holes) if steps)
        if sum(map(point_count, paths)) > MAX_POINTS:
            raise InputError(f"the file has more than the limit of {MAX_POINTS:,} points")
        if parts[0].cut:
            raise InputError("parts[1] is a cut, but there is nothing to cut yet")
    return file


def _assembled(file: File, folder: Path, weld: float | None) -> Section:
    """The section of a file without materials."""
    drawn = []
    for number, part in enumerate(file.parts, start=1):
        with _at(f"parts[{number}]"):
            drawn.append((part.cut, _placed(_drawn(part, folder), part, file.unit)))
    section = drawn[0][1]
    for cut, group in groupby(drawn[1:], key=lambda pair: pair[0]):
        section = (difference if cut else union)(section, *(other for _, other in group), weld=weld)
    return settled(section, weld) if len(drawn) == 1 else section


def _bonded(file: File, folder: Path, materials: Mapping[str, Material], mend: Options) -> Section:
    """Parts get their materials once they are placed, so a tensor is in the file's own axes."""
    pairs: list[tuple[Section, Material | None]] = []
    for number, part in enumerate(file.parts, start=1):
        with _at(f"parts[{number}]"):
            filled = _filled(part, folder, materials, mend.weld)
            if isinstance(filled, MeshComposite):
                if len(file.parts) == 1:
                    return mend.applied(_placed(filled, part, file.unit).refilled())
                filled = [(warned(s, *filled.warnings), material) for s, material in filled.parts]
            pairs += [(_placed(section, part, file.unit), material) for section, material in filled]
    return bonded(pairs, mend.weld, mend.smooth)


def _filled(
    part: Part, folder: Path, materials: Mapping[str, Material], weld: float | None
) -> Parts | MeshComposite:
    """A part's pairs (section, material), or its mesh."""
    if part.spine and part.layers:
        layers = [(ply.thickness, material_named(ply.material, materials)) for ply in part.layers]
        spine = path_of(part.spine, closed=part.closed)
        return Composite.laminate(spine, layers, h1=part.h1, closed=part.closed).parts
    if part.materials is None:
        if not (part.material or part.cut):
            raise InputError(f"the part has no material. Give it one of {', '.join(materials)}")
        material = material_named(part.material, materials) if part.material else None
        return [(_drawn(part, folder), material)]

    name = _source(part)
    given = {k: material_named(v, materials) if v else None for k, v in part.materials.items()}
    if name.lower().endswith(".dxf") and not part.dimensions:
        from .layered import layer_parts

        within = weld and weld / abs(part.scale or 1)
        drawn = layer_parts(located(name, folder), given, part.layer, part.boundary, within)
        return [(Options(smooth=part.smooth).applied(layer), own) for layer, own in drawn]
    options = Options(part.layer, part.boundary, smooth=part.smooth, materials=given)
    mesh = section_named(name, part.dimensions, folder, options)
    assert isinstance(mesh, MeshComposite)  # any other source has refused the materials
    return mesh


def _drawn(part: Part, folder: Path) -> Section:
    section: Section
    if part.outline:
        loops = (path_of(steps, closed=True) for steps in (part.outline, *part.holes))
        section = Outline._with_holes(*loops)
    elif part.spine:
        section = Strip(path_of(part.spine, closed=part.closed), part.thickness, closed=part.closed)
    else:
        options = Options(part.layer, part.boundary)
        section = section_named(_source(part), part.dimensions, folder, options)
    return Options(smooth=part.smooth).applied(section)


def _source(part: Part) -> str:
    if (name := part.section or "").lower().endswith(SECTION_FILE):
        raise InputError(f"a part can come from a drawing or a mesh, but not from {name!r}")
    return name


def _placed[S: Section](section: S, part: Part, unit: str | None) -> S:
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

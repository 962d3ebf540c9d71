"""From a model file to a frame."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, positive, suggestion
from ..materials import Material
from ..support.toml import check_format, check_kind, read_toml, validated
from .checks import known, within
from .frame import Frame
from .model_file import FORMAT, MemberTable, ModelFile, SectionTable
from .properties import BeamSection, has_materials, section_unit
from .weighted import WeightedSection

if TYPE_CHECKING:
    from ..results.result import Result
    from ..support.parallel import Comm

_READER_KEYS = {"layer", "boundary", "weld", "smooth"}
_SOLVE_KEYS = {"section", "dimensions", "tol", "moduli_unit", *_READER_KEYS}
_NEEDED_CONSTANTS = ("A", "Iy", "Iz", "It", "Iw")


def load_frame(path: str | os.PathLike[str], *, comm: Comm | None = None) -> Frame:
    """Read a model file. Collective on `comm` if it has sections to be solved.

    Args:
        path: The TOML file.
        comm: The ranks that share the sections' solves; all by default.

    Returns:
        The frame, ready to be solved.
    """
    model = Model(Path(path), comm)
    for note in model.notes:
        warnings.warn(f"{path}: {note}", UnicodeWarning, stacklevel=2)
    return model.frame


class Model:
    """A model file, its frame, and the solves of its sections by name.

    The sections in `instead` take the place of the file's own.
    """

    def __init__(
        self, path: Path, comm: Comm | None = None, instead: Mapping[str, BeamSection] | None = None
    ) -> None:
        self.notes: list[str] = []  # on how the file was read
        data = read_toml(path, notes=self.notes)
        check_kind(data, "beam", path)
        check_format(data, FORMAT, str(path))
        self.file = validated(ModelFile, data, str(path))
        self.solved: dict[str, Result] = {}
        self.path, self._comm, self._instead = path, comm, instead or {}
        self._materials: dict[str, Material] = {}
        self._sources: dict[str, BeamSection | Result] = {}
        self.sections: dict[tuple[str, float], BeamSection] = {}  # by name and Poisson's ratio
        with within(str(path)):
            self.frame = Frame(self.file.unit, **dict(self.file.theory))
            self._build()

    def _build(self) -> None:
        file, frame = self.file, self.frame
        for name, table in file.materials.items():
            with within(f"materials.{name}"):
                self._materials[name] = Material(**dict(table))
        for name, position in file.nodes.items():
            frame.add_node(name, position)
        for name, freedoms in file.supports.items():
            with within(f"supports.{name}"):
                frame.add_support(name, freedoms)
        for place, load in numbered("loads", file.loads):
            with within(place):
                frame.add_load(str(load.node), **load.model_dump(exclude={"node"}))
        for place, member in numbered("members", file.members):
            with within(place):
                self._add_member(member)
        for place, release in numbered("releases", file.releases):
            with within(place):
                frame.release_warping(str(release.node), release.members)
        for place, line_load in numbered("line_loads", file.line_loads):
            with within(place):
                frame.add_line_load(**dict(line_load))

    def _add_member(self, table: MemberTable) -> None:
        source = self._instead.get(table.section) or self._source(table.section)
        material = self._material(table.material, isinstance(source, WeightedSection))
        key = table.section, (material and material.nu) or 0.0
        if key not in self.sections:
            self.sections[key] = (
                source
                if isinstance(source, BeamSection)
                else BeamSection.from_result(source, key[1])
            )
        start, end = str(table.start), str(table.end)
        geometry = table.model_dump(include={"elements", "up", "through", "centre"})
        name = table.name or f"{start}-{end}"
        self.frame.add_member(name, start, end, self.sections[key], material, **geometry)

    def _material(self, name: str | None, section_has_one: bool) -> Material | None:
        if name is not None:
            return known("material", name, self._materials)
        if section_has_one:
            return None
        if not self._materials:
            raise InputError("its section has no materials, and the file has no [materials]")
        if len(self._materials) > 1:
            raise InputError("the key 'material' is needed, unless [materials] has exactly one")
        return next(iter(self._materials.values()))

    def _source(self, name: str) -> BeamSection | Result:
        """The section of a table under [sections], or of a name that `solve` takes."""
        if name in self._sources:
            return self._sources[name]
        if (table := self.file.sections.get(name)) is not None:
            with within(f"sections.{name}"):
                self._sources[name] = self._of_table(name, table)
            return self._sources[name]
        try:
            self._sources[name] = self._drawn(name, SectionTable(section=name))
        except InputError as error:
            if os.path.isfile(self.path.parent / name):  # noqa: PTH113 (never raises)
                raise
            if hint := suggestion(name, self.file.sections):
                raise InputError(f"[sections] has no {name!r:.60}.{hint}") from None
            raise InputError(f"[sections] has no {name!r:.60}, and {error}") from None
        return self._sources[name]

    def _of_table(self, name: str, table: SectionTable) -> BeamSection | Result:
        keys = table.model_fields_set - {"unit"}
        if keys & _SOLVE_KEYS and keys - _SOLVE_KEYS:
            raise InputError(
                f"{min(keys & _SOLVE_KEYS)!r} is for a section to be solved, and "
                f"{min(keys - _SOLVE_KEYS)!r} is a typed constant. Give one kind only"
            )
        if table.section is not None:
            return self._drawn(name, table)
        if missing := [key for key in _NEEDED_CONSTANTS if key not in keys]:
            raise InputError(f"give either 'section', or the constants {', '.join(missing)}")
        return BeamSection(**table.model_dump(exclude_unset=True))

    def _drawn(self, name: str, table: SectionTable) -> WeightedSection | Result:
        from ..readers import resolve

        reading = table.model_dump(include=_READER_KEYS)
        section = resolve(table.section or "", table.dimensions, base=self.path.parent, **reading)
        unit = section_unit(section.name, section.unit, table.unit)
        tol = positive("tol", table.tol)

        from ..solving.solve import solve

        result = solve(section.named(section.name, unit=unit), tol=tol, comm=self._comm)
        self.solved[name] = result
        if has_materials(result):
            return WeightedSection.of(result, unit, table.moduli_unit)
        if table.moduli_unit is not None:
            raise InputError("'moduli_unit' is for a section that has materials of its own")
        return result


def numbered[T](key: str, tables: Sequence[T]) -> Iterator[tuple[str, T]]:
    """The tables of a list, each with its place in the file."""
    return ((f"{key}[{i}]", table) for i, table in enumerate(tables, 1))

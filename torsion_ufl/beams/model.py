"""From a model file to a frame."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, positive, suggestion
from ..support.toml import check_format, read_toml, validated
from .checks import known, within
from .frame import Frame
from .model_file import FORMAT, MemberTable, ModelFile, SectionTable
from .properties import BeamSection, Material, section_unit

if TYPE_CHECKING:
    from ..results.result import Result
    from ..support.parallel import Comm

_SOLVE_KEYS = {"section", "dimensions", "layer", "tol"}
_NEEDED_CONSTANTS = ("A", "Iy", "Iz", "It", "Iw")


def load_frame(path: str | os.PathLike[str], *, comm: Comm | None = None) -> Frame:
    """The frame of a model file. Collective on `comm` if it has sections to be solved."""
    return Model(Path(path), comm).frame


class Model:
    """A model file, its frame, and the solves of its sections by name.

    The sections in `instead` take the place of the file's own.
    """

    def __init__(
        self, path: Path, comm: Comm | None = None, instead: Mapping[str, BeamSection] | None = None
    ) -> None:
        data = read_toml(path)
        check_format(data, FORMAT, str(path))
        self.file = validated(ModelFile, data, str(path))
        self.solved: dict[str, Result] = {}
        self.path, self._comm, self._instead = path, comm, instead or {}
        self._materials: dict[str, Material] = {}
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
        if table.material is None and len(self._materials) != 1:
            raise InputError("the key 'material' is needed, unless [materials] has exactly one")
        material = known(
            "material", table.material or next(iter(self._materials), ""), self._materials
        )
        key = table.section, material.nu
        if key not in self.sections:
            self.sections[key] = self._instead.get(table.section) or self._section(*key)
        start, end = str(table.start), str(table.end)
        geometry = table.model_dump(include={"elements", "up", "through", "centre"})
        name = table.name or f"{start}-{end}"
        self.frame.add_member(name, start, end, self.sections[key], material, **geometry)

    def _section(self, name: str, nu: float) -> BeamSection:
        """That of a table under [sections], or of a name that `solve` takes."""
        if (table := self.file.sections.get(name)) is None:
            try:
                return self._drawn(name, SectionTable(section=name), nu)
            except InputError as error:
                if hint := suggestion(name, self.file.sections):
                    raise InputError(f"[sections] has no {name!r:.60}.{hint}") from None
                raise InputError(f"[sections] has no {name!r:.60}, and {error}") from None
        with within(f"sections.{name}"):
            keys = table.model_fields_set - {"unit"}
            if keys & _SOLVE_KEYS and keys - _SOLVE_KEYS:
                raise InputError(
                    f"{min(keys & _SOLVE_KEYS)!r} is for a section to be solved, and "
                    f"{min(keys - _SOLVE_KEYS)!r} is a typed constant. Give one kind only"
                )
            if table.section is not None:
                return self._drawn(name, table, nu)
            if missing := [key for key in _NEEDED_CONSTANTS if key not in keys]:
                raise InputError(f"give either 'section', or the constants {', '.join(missing)}")
            return BeamSection(**table.model_dump(exclude_unset=True))

    def _drawn(self, name: str, table: SectionTable, nu: float) -> BeamSection:
        from ..readers import resolve

        if name not in self.solved:
            section = resolve(
                table.section or "", table.dimensions, base=self.path.parent, layer=table.layer
            )
            unit = section_unit(section.name, section.unit, table.unit)
            tol = positive("tol", table.tol)

            from ..solving.solve import solve

            section = section.named(section.name, unit=unit)
            self.solved[name] = solve(section, tol=tol, comm=self._comm)
        return BeamSection.from_result(self.solved[name], nu)


def numbered[T](key: str, tables: Sequence[T]) -> Iterator[tuple[str, T]]:
    """The tables of a list, each with its place in the file."""
    return ((f"{key}[{i}]", table) for i, table in enumerate(tables, 1))

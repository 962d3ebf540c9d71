"""Where a study's sections come from: a shape, a function or a file, and their dimensions."""

from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..geometry.section import Section
from ..readers import SHAPES, is_wkt, load, material_values, refuse_layer, resolve, shape_named
from .moduli import material_in, materials_of, values_of, with_values
from .parameters import Parameters, parameters_of

# Options of the reader that a grid may vary, unless a function has an argument of that name.
MENDING = ("weld", "smooth")


class Source:
    """Draws or reads a section, once for each set of dimensions.

    The values of its materials, such as "steel.E", count as dimensions too.

    Args:
        given: A function, a shape's name, or anything that `load` takes.
        base: The folder that a relative path starts from, if not the current one.
        reading: The study's `layer`, `weld` and `smooth`.
    """

    def __init__(self, given: Any, base: Path | None, reading: Mapping[str, Any]) -> None:
        self.is_function = callable(given)
        self._reading = reading
        self._drawn: dict[Any, Section | InputError] = {}
        self._materials: set[str] = set()
        self._in_file: set[str] = set()  # the materials whose values the reader takes
        self._read: Callable[..., Section]

        shape = shape_named(given) if isinstance(given, str) else None
        if self.is_function or shape:
            refuse_layer(reading["layer"])
            draw: Callable[..., Any] = SHAPES[shape] if shape else given
            self.label: str = shape or str(getattr(given, "__name__", "section"))
            self.parameters = parameters_of(draw)
            self._read = lambda dimensions, **options: load(draw(**dimensions), **options)
            return

        named = isinstance(given, str) and not is_wkt(given)
        values: dict[str, float] = {}
        if named or (isinstance(given, PathLike) and fspath(given).lower().endswith(".toml")):
            values = material_values(fspath(given), base=base)
            self._read = partial(resolve, fspath(given), base=base)
        else:
            self._read = lambda dimensions, **options: load(given, **options)
        self.parameters = Parameters()
        section = self.section({})  # so that a file that cannot be read is refused with its place
        self._in_file = {key.rpartition(".")[0] for key in values}
        self._materials = {*self._in_file, *materials_of(section)}
        values = values or values_of(section)
        self.parameters = Parameters(tuple(values), defaults=values)
        self.label = given if named else section.name

    def takes(self, name: Any) -> bool:
        """Tell whether an axis changes the section.

        Args:
            name: A key of a grid.

        Returns:
            True for a dimension, a material's value, or an option of the reader.
        """
        if name in (*self.parameters.names, *MENDING):
            return True
        if material := material_in(name):  # those of a function are known once it has drawn
            return self.is_function or material in self._materials
        return self.parameters.takes_any and str(name).isidentifier()

    def section(self, values: Mapping[str, Any]) -> Section:
        """Draw or read the section at a point of the grid.

        Args:
            values: Those of the axes that it `takes`.

        Returns:
            The same object whenever the values are the same.
        """
        key = frozenset(values.items())
        if key not in self._drawn:
            try:
                self._drawn[key] = self._made(values)
            except InputError as error:
                self._drawn[key] = error
        if isinstance(drawn := self._drawn[key], InputError):
            raise InputError(str(drawn))
        return drawn

    def _made(self, values: Mapping[str, Any]) -> Section:
        moduli = {k: v for k, v in values.items() if material_in(k) not in (None, *self._in_file)}
        if moduli:  # the geometry is drawn once for all of them
            plain = self.section({k: v for k, v in values.items() if k not in moduli})
            return with_values(plain, moduli)
        own = MENDING if self.parameters.takes_any else self.parameters.names
        mending = {k: v for k, v in values.items() if k in MENDING and k not in own}
        dimensions = {k: v for k, v in values.items() if k not in mending}
        return self._read(dimensions, **{**self._reading, **mending})

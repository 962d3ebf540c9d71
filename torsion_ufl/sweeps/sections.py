"""Where a study's sections come from: a shape or a function with dimensions, or one section."""

import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..geometry.section import Section
from ..readers import _WKT, SHAPES, _no_layer, _shape_name, load, resolve


class Source:
    """A file is read here, once; a shape is drawn once for each set of dimensions."""

    def __init__(self, given: Any, base: Path | None, layer: str | None) -> None:
        self._draw: Callable[..., Section]
        self.is_function = callable(given)
        if self.is_function:
            _no_layer(layer)
            self.label, self._draw = getattr(given, "__name__", "section"), given
        elif isinstance(given, str) and _shape_name(given) in SHAPES:
            _no_layer(layer)
            self.label, self._draw = _shape_name(given), SHAPES[_shape_name(given)]
        else:
            named = isinstance(given, str) and not _WKT.match(given)
            section = resolve(given, base=base, layer=layer) if named else load(given, layer=layer)
            self.label = os.fspath(given) if named else section.name
            self._draw = lambda: section

        parameters = inspect.signature(self._draw).parameters.values()
        self._takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
        by_name = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        self.dimensions = [p.name for p in by_name]
        self.required = [p.name for p in by_name if p.default is p.empty]
        self.defaults = {p.name: p.default for p in by_name if type(p.default) in (int, float, str)}
        self._drawn: dict[Any, Section | InputError] = {}

    def takes(self, name: Any) -> bool:
        return name in self.dimensions or (self._takes_any and str(name).isidentifier())

    def section(self, dimensions: dict[str, Any]) -> Section:
        key = frozenset(dimensions.items())
        if key not in self._drawn:
            try:
                self._drawn[key] = load(self._draw(**dimensions))
            except InputError as error:
                self._drawn[key] = error
        if isinstance(drawn := self._drawn[key], InputError):
            raise InputError(str(drawn))
        return drawn

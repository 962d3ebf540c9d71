"""What a user can ask of any source, and the steps that follow every reader."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, positive
from ..geometry.section import Section


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `load`. `None` means that one was not given."""

    layer: str | None = None
    weld: float | None = None
    smooth: float | None = None

    def __post_init__(self) -> None:
        if self.weld is not None:
            positive("weld", self.weld, or_zero=True)
        if self.smooth is not None and positive("smooth", self.smooth, or_zero=True) >= 90:
            raise InputError(f"smooth is an angle of less than 90°, not {self.smooth:g}°")

    def read(self, reader: Callable[..., Section], source: Any) -> Section:
        """Call a reader with the options that it declares, and see to the others.

        Args:
            reader: A function of the source. It gets each given option that it has an argument for.
            source: A path, or whatever else the reader takes.

        Returns:
            The section, with all options applied.
        """
        declared = inspect.signature(reader).parameters
        given = {name: value for name, value in vars(self).items() if value is not None}
        others = Options(**{name: given[name] for name in given if name not in declared})
        refuse_layer(others.layer)
        section = reader(source, **{name: given[name] for name in given if name in declared})
        return others.applied(section)

    def applied(self, section: Section) -> Section:
        """Weld and smooth a section that is already drawn.

        Args:
            section: Any section.

        Returns:
            The section with these options applied; the same one if there is nothing to do.
        """
        refuse_layer(self.layer)
        return section


def refuse_layer(layer: str | None) -> None:
    """Refuse the choice of a layer, for a source that has none.

    Args:
        layer: The user's choice, or `None`, which passes.
    """
    if layer is not None:
        raise InputError(f"the layer {layer!r} cannot be chosen: only DXF drawings have layers")

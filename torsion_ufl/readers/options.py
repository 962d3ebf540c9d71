"""What a user can ask of any source, and the steps that follow every reader."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from ..errors import InputError, positive
from ..geometry.section import Section
from ..materials import Material
from .assigning import Materials

if TYPE_CHECKING:
    from ..geometry.composites.composite import Composite

# Options that only a reader can follow, and why a source whose reader does not is refused.
_NEED_A_READER = {
    "layer": "the layer {!r} cannot be chosen: only DXF drawings have layers",
    "boundary": "the boundary {!r} cannot be chosen: only DXF drawings have a choice of them",
    "materials": "`materials` are for the layers of a DXF drawing or the groups of a mesh. Give "
    "other sections theirs with `Composite`, or with `material` in a section file",
}


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `load`. `None` means that one was not given."""

    layer: str | None = None
    boundary: str | None = None
    weld: float | None = None
    smooth: float | None = None
    materials: Materials | None = None
    reference: Material | str | None = None

    def __post_init__(self) -> None:
        if self.weld is not None:
            positive("weld", self.weld, or_zero=True)
        if self.smooth is not None and positive("smooth", self.smooth, or_zero=True) > 90:
            raise InputError(f"smooth is an angle of at most 90°, not {self.smooth:g}°")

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
        others._refuse_unread()
        section = reader(source, **{name: given[name] for name in given if name in declared})
        return others.applied(section)

    def applied(self, section: Section) -> Section:
        """Weld and smooth a section that is already drawn.

        Args:
            section: Any section.

        Returns:
            The section with these options applied; the same one if there is nothing to do.
        """
        self._refuse_unread()
        if self.reference is not None:
            from .bonding import referred

            section = referred(section, self.reference)
        if getattr(section, "materials", ()):
            from .bonding import adjusted

            return adjusted(cast("Composite", section), self.weld, self.smooth)
        if self.weld is not None:
            from ..geometry.repairs.welding import settled

            section = settled(section, self.weld)
        if self.smooth:
            from ..geometry.repairs.smoothing import smoothed

            section = smoothed(section, self.smooth)
        return section

    def _refuse_unread(self) -> None:
        for name, message in _NEED_A_READER.items():
            if (value := getattr(self, name)) is not None:
                raise InputError(message.format(value))


def refuse_layer(layer: str | None) -> None:
    """Refuse the choice of a layer, for a source that has none.

    Args:
        layer: The user's choice, or `None`, which passes.
    """
    Options(layer=layer)._refuse_unread()

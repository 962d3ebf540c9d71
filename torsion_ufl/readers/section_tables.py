"""The keys of a section file. See docs/sections.md."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..support.toml import Table
from .material_tables import MaterialTable
from .steps import Pair, Steps
from .units import unit_named

FORMAT = 2  # which adds materials, `weld` and `smooth` to 1, and changes no key's meaning

# Each kind of part by its main key, with the keys that go with it alone.
_KINDS = {
    "section": ("dimensions", "layer", "boundary", "materials"),
    "outline": ("holes",),
    "spine": ("thickness", "layers", "h1", "closed"),
}
_EITHER = (
    ("thickness", "layers"),
    *((key, "material") for key in ("layers", "materials", "cut")),
    *(("cut", key) for key in ("layers", "materials")),
)


class Ply(Table):
    """A layer of a laminate."""

    thickness: float
    material: str


class Part(Table):
    """A table under [[parts]]."""

    section: str | None = None
    dimensions: dict[str, float] = Field(default_factory=dict)
    layer: str | None = None
    boundary: str | None = None
    materials: dict[str, str | Literal[False]] | None = None  # by layer or group

    outline: Steps | None = None
    holes: list[Steps] = Field(default_factory=list)

    spine: Steps | None = None
    thickness: float | None = None
    layers: Annotated[list[Ply], Field(min_length=1)] | None = None
    h1: float | None = None
    closed: bool = False

    material: str | None = None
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
        if self.spine and not given & {"thickness", "layers"}:
            raise ValueError("the key 'thickness' is missing, or 'layers' for a laminate")
        if "h1" in given and "layers" not in given:
            raise ValueError("the key 'h1' goes only with 'layers'")
        for first, second in _EITHER:
            if {first, second} <= given and (first != "cut" or self.cut):
                raise ValueError(f"a part has {first!r} or {second!r}, not both")
        return self


class File(Table):
    """The whole file."""

    format: int = FORMAT
    name: str | None = None
    unit: Annotated[str, AfterValidator(unit_named)] | None = None
    weld: float | None = None
    smooth: float | None = None
    reference: str | None = None
    materials: dict[str, MaterialTable] = Field(default_factory=dict)
    parts: Annotated[list[Part], Field(min_length=1)]

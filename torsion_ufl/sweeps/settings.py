"""The keys of a study, which are the same in a file and in Python."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from ..readers import SHAPES, dimension_names
from ..solving.options import _names_to_converge
from ..support.toml import Table
from .axes import OPTIONS, tolerance

FORMAT = 1


def _as_list(value: Any) -> Any:
    if isinstance(value, str | Mapping):
        return [value]
    return list(value) if isinstance(value, tuple) else value


class Reference(Table):
    """The tolerance of a reference solve. Its other keys are quantities that the user knows."""

    model_config = ConfigDict(extra="allow")

    tol: Annotated[float, AfterValidator(tolerance)] = 1e-10


class Plot(Table):
    """A figure of column `y` against column `x`."""

    x: str
    y: str


class Settings(Table):
    """The top of a study file, or the arguments of `Study`."""

    format: Literal[1] = 1
    name: str | None = None
    section: Any = None
    layer: str | None = None
    weld: Annotated[float, Field(ge=0)] | None = None
    smooth: Annotated[float, Field(ge=0)] | None = None
    dimensions: dict[str, Any] = Field(default_factory=dict)
    grid: dict[str, Any] | Annotated[list[dict[str, Any]], Field(min_length=1)] = Field(
        default_factory=dict
    )
    quantities: Any = ()
    converge: Annotated[list[str], BeforeValidator(_names_to_converge)] = Field(
        default_factory=list
    )
    reference: Reference | bool = True
    plot: Annotated[list[Plot], BeforeValidator(_as_list)] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _options_are_in_the_grid(cls, data: Any) -> Any:
        if stray := [key for key in data if key.casefold() in OPTIONS]:
            raise ValueError(f"the key {stray[0]!r} belongs under [grid]")
        dimensions = {name for shape in SHAPES for name in dimension_names(shape)}
        if stray := [key for key in data if key in dimensions]:
            raise ValueError(f"the key {stray[0]!r} belongs under [dimensions] or [grid]")
        return data

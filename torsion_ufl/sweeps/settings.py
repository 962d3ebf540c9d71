"""The keys of a study, which are the same in a file and in Python."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..errors import one_of
from ..readers import SHAPES, dimension_names
from ..support.toml import Table
from .axes import OPTIONS, tolerance
from .case import QUANTITIES

FORMAT = 1


def _as_list(value: Any) -> Any:
    if isinstance(value, str | Mapping):
        return [value]
    return list(value) if isinstance(value, tuple) else value


def _quantity(name: str) -> str:
    by_folded = {known.casefold(): known for known in QUANTITIES}
    return one_of("a quantity", by_folded.get(name.strip().casefold(), name), QUANTITIES)


class Reference(Table):
    """Values that the user knows, and the tolerance of a solve for those that nobody does."""

    tol: Annotated[float, AfterValidator(tolerance)] = 1e-10
    J: Annotated[float, Field(gt=0)] | None = None
    tau_max: Annotated[float, Field(gt=0)] | None = None
    warping_constant: Annotated[float, Field(gt=0)] | None = None
    secondary_torsion_constant: Annotated[float, Field(gt=0)] | None = None

    @property
    def given(self) -> dict[str, float]:
        return self.model_dump(exclude={"tol"}, exclude_none=True)


class Plot(Table):
    x: str
    y: str


class Settings(Table):
    format: Literal[1] = 1
    name: str | None = None
    section: Any = None
    layer: str | None = None
    dimensions: dict[str, Any] = Field(default_factory=dict)
    grid: dict[str, Any] | Annotated[list[dict[str, Any]], Field(min_length=1)] = Field(
        default_factory=dict
    )
    quantities: Annotated[
        list[Annotated[str, AfterValidator(_quantity)]], BeforeValidator(_as_list)
    ] = Field(default_factory=list)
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

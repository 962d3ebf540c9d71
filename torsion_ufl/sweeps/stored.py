"""What a sweep's folder holds, in format 1: one plan, and a record for each finished case."""

from collections.abc import Iterable

from pydantic import BaseModel

FORMAT = 1
OK, NOT_CONVERGED, FAILED, MISSING = "ok", "not converged", "failed", "missing"

type Label = int | float | str | tuple[float, float] | None
type Estimate = tuple[float, float]  # a value, and how far off it may be


class Row(BaseModel):
    """A point of the grid. It names its records by their keys, or says why it cannot be solved."""

    labels: dict[str, Label]
    case: str | None = None
    refusal: str | None = None
    known: dict[str, Estimate] = {}
    reference: str | None = None  # the case that gives the reference values that are not `known`


class Plan(BaseModel):
    format: int = FORMAT
    name: str
    axes: list[str]
    quantities: list[str]
    plots: list[tuple[str, str]]  # x and y
    rows: list[Row]


class Record(BaseModel):
    format: int = FORMAT
    inputs: dict[str, object]
    versions: dict[str, str]
    ranks: int  # that solved this case
    ranks_in_sweep: int
    status: str
    note: str = ""  # why the status is not OK
    seconds: float | None = None
    values: dict[str, int | float | None] = {}
    notes: dict[str, str] = {}  # why a quantity has no value
    estimates: dict[str, Estimate] = {}  # in a reference case

    def has(self, quantities: Iterable[str]) -> bool:
        return all(name in self.values for name in quantities)

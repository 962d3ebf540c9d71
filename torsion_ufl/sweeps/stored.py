"""What a sweep's folder holds, in format 1: one plan, and a record for each finished case.

A record keeps each value in a *slot*. That is the quantity's name, followed by a hash of the
function and its arguments if it has any. So the points that differ only in those share a record.
"""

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
    slots: dict[str, str] = {}  # of the quantities whose slot is not just their name
    warnings: str = ""
    closed_cells: int | None = None

    def slot(self, quantity: str) -> str:
        """Find a value in this row's records.

        Args:
            quantity: Its name.

        Returns:
            Its key in a record's values, notes, failures and estimates.
        """
        return self.slots.get(quantity, quantity)


class Plan(BaseModel):
    """All that a study's table needs besides the records."""

    format: int = FORMAT
    name: str
    axes: list[str]
    quantities: list[str]
    plots: list[tuple[str, str]]  # x and y
    rows: list[Row]
    unused_axes: dict[str, list[str]] = {}  # for each quantity, the axes that only others take


class Record(BaseModel):
    """What one solve gave, and how it was made."""

    format: int = FORMAT
    inputs: dict[str, object]
    versions: dict[str, str]
    ranks: int  # that solved this case
    ranks_in_sweep: int
    status: str
    note: str = ""  # why the status is not OK
    warnings: str = ""  # of the solve, beyond those of its section
    seconds: float | None = None
    values: dict[str, int | float | None] = {}
    notes: dict[str, str] = {}  # why a quantity has no value
    failures: dict[str, str] = {}  # the error that a quantity raised
    estimates: dict[str, Estimate] = {}  # in a reference case

"""The keys of a model file. Most are the arguments of a method of `Frame`; see docs/beams.md."""

from typing import Annotated, Literal

from pydantic import Field

from ..support.toml import Table

FORMAT = 1

type Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
type Vector = Annotated[list[float], Field(min_length=3, max_length=3)]
type Unbounded = Annotated[float, Field(allow_inf_nan=True)]


class TheoryTable(Table):
    shear_deformation: bool = True
    secondary_deformation: bool = True
    warping: bool = True


class MaterialTable(Table):
    E: float
    nu: float | None = None
    G: float | None = None


class SectionTable(Table):
    """A section to be solved, or typed constants."""

    unit: str | None = None

    section: str | None = None
    dimensions: dict[str, float] = Field(default_factory=dict)
    layer: str | None = None
    boundary: str | None = None
    weld: float | None = None
    smooth: float | None = None
    moduli_unit: str | None = None
    tol: float = 1e-6

    A: float | None = None
    Iy: float | None = None
    Iz: float | None = None
    Iyz: float | None = None
    It: float | None = None
    Iw: float | None = None
    Its: Unbounded | None = None
    Ay: Unbounded | None = None
    Az: Unbounded | None = None
    Ayz: Unbounded | None = None
    shear_centre: Pair | None = None


class MemberTable(Table):
    name: str | None = None
    start: str | int
    end: str | int
    section: str
    material: str | None = None
    elements: int = 1
    up: Vector | None = None
    through: Vector | None = None
    centre: Vector | None = None


class ReleaseTable(Table):
    node: str | int
    members: list[str] | None = None


class LoadTable(Table):
    node: str | int
    force: Vector = Field(default=[0, 0, 0])
    moment: Vector = Field(default=[0, 0, 0])
    bimoment: float = 0


class LineLoadTable(Table):
    member: str
    force: Vector = Field(default=[0, 0, 0])
    torque: float = 0
    axes: Literal["global", "local"] = "global"
    at: Literal["centroid", "shear_centre"] = "centroid"


class StressTable(Table):
    member: str
    s: float
    points: list[Pair] = Field(default=[], max_length=10_000)


class ModelFile(Table):
    format: int = FORMAT
    unit: str
    theory: TheoryTable = TheoryTable()
    materials: dict[str, MaterialTable] = Field(default_factory=dict)
    sections: dict[str, SectionTable] = Field(default_factory=dict)
    nodes: dict[str, Vector]
    members: list[MemberTable]
    supports: dict[str, str | list[str]] = Field(default_factory=dict)
    releases: list[ReleaseTable] = Field(default=[])
    loads: list[LoadTable] = Field(default=[])
    line_loads: list[LineLoadTable] = Field(default=[])
    stresses: list[StressTable] = Field(default=[], max_length=100)

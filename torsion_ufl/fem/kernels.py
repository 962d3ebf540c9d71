"""A form or a field, written against a chart, as a program for one kind of chart.

Such a definition is a function `build(chart, *args)`. It returns a UFL expression, a form, or lists
of these. Each of the `args` is a `Nodal` function, `TEST`, `TRIAL`, a number or an array.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import basix.ufl
import numpy as np
import ufl

from .. import forms
from ..charts import Chart, CurvilinearChart, Expr
from ..errors import InputError
from ..support.arrays import Floats
from .atlas import Atlas, data_fields
from .program import Program

type Build = Callable[..., Any]

TEST, TRIAL = "test", "trial"
_DEFINITIONS = (*forms.__all__, "prandtl_strain", "warping_residual")  # all that J depends on


class Nodal(NamedTuple):
    """A Lagrange function, by its values (cells, nodes, …) in each of this rank's cells."""

    values: Floats


@dataclass(frozen=True, eq=False)
class OwnForm:
    """A user's definition. It may hold DOLFINx functions and constants of the `mirror`'s mesh."""

    build: Build
    mirror: Any

    def __call__(self, *args: Any) -> Any:
        return self.build(*args)


class Kernel(NamedTuple):
    program: Program
    shape: tuple[int, ...]  # of what `build` returned
    is_form: bool
    sources: dict[Expr, str | int]  # what each symbol stands for: a chart's field, or an argument
    mirror: Any = None  # of an `OwnForm`


def kernel(build: Build, atlas: Atlas, kind: type[Chart], args: Sequence[Any]) -> Kernel:
    """The kernel of `build` for such `args`. It serves every degree, mesh and material."""
    signature = kind, _material_shape(atlas), tuple(map(_signature, args))
    if isinstance(build, OwnForm):  # whose numbers may be others at each call
        return _kernel(build, build.mirror.mesh.ufl_domain(), *signature)
    return _remembered(
        build, atlas.layout.cell_type, signature, tuple(filter(callable, vars(forms).values()))
    )


def forms_are_redefined() -> bool:
    """Whether a user has put a function of their own in the place of one in `forms`."""
    own = vars(forms)
    return any(getattr(own[name], "__globals__", None) is not own for name in _DEFINITIONS)


@functools.lru_cache(256)
def _remembered(build: Build, cell_type: str, signature: Any, definitions: Any) -> Kernel:
    """`definitions` only tells a form that was redefined, as in a notebook, from the one before."""
    return _kernel(build, ufl.Mesh(basix.ufl.element("P", cell_type, 2, shape=(2,))), *signature)


def _material_shape(atlas: Atlas) -> tuple[int, ...] | None:
    return (2, 2) if atlas.setting.materials else None


def _signature(arg: Any) -> Any:
    if isinstance(arg, Nodal):
        return Nodal, arg.values.shape[2:]
    return (arg, ()) if isinstance(arg, str) else (float, np.shape(arg))


def _kernel(
    build: Build, domain: ufl.Mesh, kind: type[Chart], G_shape: Any, signatures: Sequence[Any]
) -> Kernel:
    mirror = build.mirror if isinstance(build, OwnForm) else None

    def space(shape: tuple[int, ...], family: str = "P", degree: int = 2) -> ufl.FunctionSpace:
        cell = domain.ufl_coordinate_element().cell_type
        return ufl.FunctionSpace(domain, basix.ufl.element(family, cell, degree, shape=shape))

    def symbol(what: Any, shape: tuple[int, ...]) -> Expr:
        if what in (TEST, TRIAL):
            return ufl.Argument(mirror.V if mirror else space(shape), int(what == TRIAL))
        return ufl.Coefficient(space(shape)) if what is Nodal else ufl.Constant(domain, shape)

    shapes = data_fields(kind) | ({} if G_shape is None else {"E": (), "fixed_G": G_shape})
    fields = {name: symbol(Nodal, shape) for name, shape in shapes.items()}
    fields |= {"pole": symbol(float, (2,)), "x_nodal": ufl.SpatialCoordinate(domain)}
    if issubclass(kind, CurvilinearChart):
        fields |= {"q": symbol(Nodal, (2,)), "own_pole": ufl.Coefficient(space((2,), "DG", 0))}
        if mirror is None:
            # The mesh cancels from a chart's formulas, so it may as well be drawn in the plane of
            # q. Then no digits are lost in passing through a thin cell that lies askew in (y, z).
            fields["q"], fields["x_nodal"] = fields["x_nodal"], fields["q"]
    symbols = [symbol(*signature) for signature in signatures]

    shape, built = _flattened(build(kind(dx=ufl.Measure("dx", domain), **fields), *symbols))
    is_form = all(isinstance(item, ufl.Form) for item in built)
    expressions = [_integrand(item, domain) if is_form else ufl.as_ufl(item) for item in built]
    sources: dict[Expr, str | int] = {field: name for name, field in fields.items()}
    sources |= {argument: number for number, argument in enumerate(symbols)}
    program = Program(expressions)
    sources = {terminal: sources[terminal] for terminal in program.terminals if terminal in sources}
    return Kernel(program, shape + expressions[0].ufl_shape, is_form, sources, mirror)


def _flattened(built: Any) -> tuple[tuple[int, ...], list[Any]]:
    """The shape of nested lists, and their items."""
    if not isinstance(built, list | tuple):
        return (), [built]
    shapes, items = zip(*map(_flattened, built), strict=True)
    return (len(built), *shapes[0]), [item for row in items for item in row]


def _integrand(form: ufl.Form, domain: ufl.Mesh) -> Expr:
    """What is to be integrated over the reference cell."""
    integrals = form.integrals()
    if any(i.integral_type() != "cell" or i.subdomain_id() != "everywhere" for i in integrals):
        raise InputError(
            "the form must be integrated with the `dA` of the chart that it is given. For boundary "
            "terms and other measures, DOLFINx compiles any form on `result.charts`"
        )
    integrand = sum((integral.integrand() for integral in integrals), ufl.zero())
    return integrand * abs(ufl.JacobianDeterminant(domain))

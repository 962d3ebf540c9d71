"""`torsion-ufl solve`."""

import contextlib
import json
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..errors import InputError, SectionWarning, TorsionError, places
from ..geometry.section import Section
from ..readers import resolve
from ..solving.options import CELLS, FORMULATIONS, checked, poisson_ratio
from ..support.arrays import Floats
from ..views.table import remarks, rows

_EXAMPLES = """\b
Examples:
  torsion-ufl solve "IPE 400" --plot stress.png
  torsion-ufl solve i-section h=400 b=180 tw=8.6 tf=13.5 r=21 --tol 1e-8
  torsion-ufl solve open-tube thickness=0.1 --degree 1 --divisions 4x40
  torsion-ufl solve profile.dxf --json
  torsion-ufl solve box.toml --weld 0.01
  torsion-ufl solve rail.csv --smooth 20 --converge tau_max
"""
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("solve", epilog=_EXAMPLES)
@click.argument("section")
@click.argument("dimensions", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--tol", type=float, help="Relative gap between the bounds on J.  [default: 1e-6]")
@click.option(
    "--converge",
    multiple=True,
    metavar="NAME",
    help="A constant, such as tau_max, for which --tol is to hold too. Repeat it, or use commas.",
)
@click.option("--formulation", type=click.Choice(FORMULATIONS, case_sensitive=False))
@click.option("--degree", type=int, help="Lagrange degree, 1 to 12.")
@click.option("--divisions", metavar="MxN", help="Cells through the wall and along it.")
@click.option("--mesh-size", type=float, help="Edge length of a fixed mesh.")
@click.option("--cell", type=click.Choice(CELLS, case_sensitive=False), default="triangle")
@click.option("--pole", default="own", metavar="own|centroid|Y,Z", help="Of intrinsic charts.")
@click.option("--max-dofs", type=int, default=1_000_000, show_default=True, help="The budget.")
@click.option("--layer", help="The layer of a DXF drawing to read.")
@click.option(
    "--boundary",
    metavar="curves|walls|hatches|inner",
    help="What bounds the section in a DXF drawing, where a warning asks.",
)
@click.option("--weld", type=float, metavar="WIDTH", help="Close gaps up to this width.")
@click.option(
    "--smooth", type=float, metavar="DEGREES", help="Round off vertices that turn by less."
)
@click.option("--nu", type=float, default=0.0, show_default=True, help="Poisson's ratio.")
@click.option("--plot", type=_FILE, help="Draw the mesh, ω and τ to a .png or .pdf file.")
@click.option("--export", type=_FILE, help="Write the fields to a .vtu file for ParaView.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(
    section: str,
    dimensions: tuple[str, ...],
    nu: float,
    plot: Path | None,
    export: Path | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Compute the constants of SECTION: a shape with its dimensions, a catalogue name, a section
    file (.toml), a drawing (.dxf, .wkt), a point list (.csv, .dat, .txt) or a mesh (.msh, .xdmf,
    .inp, .bdf, .vtu). Angles are in degrees.
    """
    from ..support.parallel import communicator, on_root

    warnings.simplefilter("ignore", SectionWarning)  # the report has them
    comm = communicator()
    _check_files(plot, export)
    given = _dimensions(dimensions)
    reading = {name: options.pop(name) for name in ("layer", "boundary", "weld", "smooth")}

    def read() -> Section:
        with _refusal_drawn(plot):
            return resolve(section, given, **reading)

    shape = on_root(comm, read)
    if "," in options["pole"]:
        options["pole"] = [_number("--pole", text) for text in options["pole"].split(",")]
    checked(shape, **options)
    poisson_ratio(nu)

    from ..solving.solve import solve

    try:
        with _refusal_drawn(plot if comm.rank == 0 else None, shape):
            result = solve(shape, comm=comm, **options)
            values = result.to_dict(nu=nu)
    except TorsionError:
        _warn(shape.warnings if comm.rank == 0 else (), err=True)  # they may name the cause
        raise
    doubts = values["warnings"]
    _warn(doubts if comm.rank == 0 else (), err=as_json)
    click.echo(json.dumps(values, indent=2, allow_nan=False) if as_json else _table(values))
    if plot:
        from ..views.section import show_doubts
        from ..views.style import save_on_root

        picture = result.plot()
        show_doubts(picture, shape._sketch(), places(" ".join(doubts)))
        save_on_root(picture, plot, comm)
    if export:
        result.export(export)
    if not result.converged and comm.rank == 0:
        click.echo(f"The tolerance was not reached: {result.notes['tol']}", err=True)
    return 0 if result.converged else 1


def _check_files(plot: Path | None, export: Path | None) -> None:
    if plot:
        from ..views.style import picture_path

        picture_path(plot)
    if export:
        from ..views.vtu import vtu_path

        vtu_path(export)


def _warn(doubts: Iterable[str], *, err: bool) -> None:
    for doubt in doubts:
        click.echo(f"{click.style('Warning:', fg='red', bold=True)} {doubt}\n", err=err)


@contextlib.contextmanager
def _refusal_drawn(plot: Path | None, shape: Section | None = None) -> Iterator[None]:
    """Draws what is refused within the block, with the places that the message names."""
    try:
        yield
    except InputError as error:
        points = places(str(error))
        lines = shape._sketch().rings if shape and points else _refused_lines(error)
        if plot and len(lines):
            from ..views.section import refusal_figure
            from ..views.style import save_on_root

            with contextlib.suppress(OSError):  # the refusal matters more
                title = textwrap.fill(str(error), 80, max_lines=5)
                save_on_root(refusal_figure(title, lines, points), plot, None)
                error.args = (f"{str(error).rstrip('.')}. See {plot}.",)
        raise


def _refused_lines(error: BaseException | None) -> Sequence[Floats]:
    """Those of the error, or of one that it repeats with a file's name in front."""
    while isinstance(error, InputError):
        if len(error.lines):
            return [line for line in error.lines if np.isfinite(line).all()]
        error = error.__context__
    return []


def _dimensions(words: tuple[str, ...]) -> dict[str, float]:
    dimensions = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            raise InputError(
                f"expected a dimension as name=value, not {word!r}; "
                'a name with spaces needs quotes, as in "IPE 400"'
            )
        if name in dimensions:
            raise InputError(f"the dimension {name} is given twice")
        dimensions[name] = _number(name, text)
    return dimensions


def _number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{name} must be a number such as 13.5, not {text!r}") from None


def _table(values: dict[str, Any]) -> str:
    table = [(label, f"{text} {unit}".strip(), error) for label, text, unit, error in rows(values)]
    labels = max(len(label) for label, _, _ in table)
    texts = max((len(text) for _, text, error in table if error), default=0)
    lines = ["{section}: {formulation}, degree {degree}, {dofs:,} unknowns".format(**values), ""]
    lines += [f"{label:{labels}}  {text:{texts}}  {error}".rstrip() for label, text, error in table]
    notes = remarks(values)
    return "\n".join(lines + [""] * bool(notes) + [f"Note: {note.rstrip('.')}." for note in notes])

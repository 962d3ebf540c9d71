"""`torsion-ufl solve`."""

import json
from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..readers import resolve
from ..solving.options import CELLS, FORMULATIONS, checked, poisson_ratio
from ..views.table import rows

_EXAMPLES = """\b
Examples:
  torsion-ufl solve "IPE 400" --plot stress.png
  torsion-ufl solve i-section h=400 b=180 tw=8.6 tf=13.5 r=21 --tol 1e-8
  torsion-ufl solve open-tube thickness=0.1 --degree 1 --divisions 4x40
  torsion-ufl solve profile.dxf --json
"""
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("solve", epilog=_EXAMPLES)
@click.argument("section")
@click.argument("dimensions", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--tol", type=float, help="Relative gap between the bounds on J.  [default: 1e-6]")
@click.option("--formulation", type=click.Choice(FORMULATIONS, case_sensitive=False))
@click.option("--degree", type=int, help="Lagrange degree, 1 to 8.")
@click.option("--divisions", metavar="MxN", help="Cells through the wall and along it.")
@click.option("--mesh-size", type=float, help="Edge length of a fixed mesh.")
@click.option("--cell", type=click.Choice(CELLS, case_sensitive=False), default="triangle")
@click.option("--pole", default="own", metavar="own|centroid|Y,Z", help="Of intrinsic charts.")
@click.option("--max-dofs", type=int, default=1_000_000, show_default=True, help="The budget.")
@click.option("--layer", help="The layer of a DXF drawing to read.")
@click.option("--nu", type=float, default=0.0, show_default=True, help="Poisson's ratio.")
@click.option("--plot", type=_FILE, help="Draw the mesh, ω and τ to a .png or .pdf file.")
@click.option("--export", type=_FILE, help="Write the fields to a .vtu file for ParaView.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
def command(
    section: str,
    dimensions: tuple[str, ...],
    layer: str | None,
    nu: float,
    plot: Path | None,
    export: Path | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Compute the constants of SECTION: a shape with its dimensions, a catalogue name, or a
    .dxf, .wkt, .toml or .msh file. Angles are in degrees.
    """
    from ..support.parallel import communicator, on_root

    comm = communicator()
    given = _dimensions(dimensions)
    shape = on_root(comm, lambda: resolve(section, given, layer=layer))
    if "," in options["pole"]:
        options["pole"] = [_number("--pole", text) for text in options["pole"].split(",")]
    checked(shape, **options)
    poisson_ratio(nu)
    if plot:
        from ..views.style import picture_path

        picture_path(plot)
    if export:
        from ..views.vtu import vtu_path

        vtu_path(export)

    from ..solving.solve import solve

    result = solve(shape, comm=comm, **options)
    values = result.to_dict(nu=nu)
    click.echo(json.dumps(values, indent=2, allow_nan=False) if as_json else _table(values))
    if plot:
        result.plot(plot)
    if export:
        result.export(export)
    if not result.converged and comm.rank == 0:
        click.echo(f"The tolerance was not reached: {result.notes['tol']}", err=True)
    return 0 if result.converged else 1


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
    notes = ["± marks an estimate of the error, not a bound"] * bool(values["error_estimates"])
    notes += dict.fromkeys(values["notes"].values())
    return "\n".join(lines + [""] * bool(notes) + [f"Note: {note.rstrip('.')}." for note in notes])

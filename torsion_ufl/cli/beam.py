"""`torsion-ufl beam`: solve the frame of a model file."""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..errors import SectionWarning, SetupError
from ..support import launcher
from ..support.parallel import communicator, on_root

if TYPE_CHECKING:
    from ..beams import FrameResult


@click.command("beam")
@click.argument("path", metavar="MODEL.toml", type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of tables.")
@click.option(
    "--out",
    type=click.Path(path_type=Path, file_okay=False),
    help="A folder for the values along the members, the diagrams and the other pictures.",
)
def command(path: Path, as_json: bool, out: Path | None) -> int:
    """Solve a space frame with warping torsion.

    studies/murin_frame.toml and studies/channel_cantilever.toml are models to start from.
    """
    from ..beams.checks import within
    from ..beams.model import Model
    from ..beams.summary import as_text, summary

    warnings.simplefilter("ignore", SectionWarning)  # the report has them
    model = Model(path)
    with within(str(path)):
        result = model.frame.solve()
    report = summary(model, result)
    if out is not None:
        _write(out, result, report)
    for warning in report["warnings"] if as_json and launcher.is_first() else ():
        click.echo(f"Warning: {warning}", err=True)
    click.echo(json.dumps(report, allow_nan=False) if as_json else as_text(report))
    return int(not all(solved.converged for solved in model.solved.values()))


def _write(out: Path, result: "FrameResult", report: dict[str, Any]) -> None:
    from ..beams.summary import as_csv
    from ..views.style import save

    # Every rank takes part in drawing a section.
    sections = [result.stresses(at["member"], at["s"]).plot() for at in report["stresses"]]

    def write() -> None:
        out.mkdir(parents=True, exist_ok=True)
        (out / "members.csv").write_text(as_csv(report), encoding="utf-8")
        figures = {"diagrams": result.plot_diagrams(), "deformed": result.plot_deformed()}
        figures |= {f"stresses_{i}": figure for i, figure in enumerate(sections, 1)}
        for name, figure in figures.items():
            save(figure, out / name)

    _once(write)


def _once(work: Callable[[], None]) -> None:
    """On rank 0, or simply here if MPI is not installed: typed constants do not need it."""
    try:
        comm = communicator()
    except SetupError as error:
        if error.__cause__ is None:  # MPI loads, but the launcher is another MPI's
            raise
        work()
    else:
        on_root(comm, work)

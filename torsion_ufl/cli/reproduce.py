"""`torsion-ufl reproduce`."""

import importlib
import tempfile
from functools import partial
from pathlib import Path

import click

from ..errors import one_of
from ..reproduce import PAPERS


@click.command("reproduce")
@click.argument("papers", nargs=-1)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="Each paper gets a folder in this one.",
)
def command(papers: tuple[str, ...], out: Path) -> int:
    """Reproduce the tables and figures of PAPERS: aalto, kraus, murin, kujawa (default: all)."""
    from rich.console import Console

    from ..support.parallel import communicator, on_root

    names = dict.fromkeys(one_of("a paper", name.lower(), PAPERS) for name in papers or PAPERS)
    comm, console = communicator(), Console(highlight=False)
    if not console.is_terminal:
        console.width = 160
    for name in names:
        on_root(comm, partial(_make_writable, out / name))
        report = importlib.import_module(f"..reproduce.{name}", __package__).run(out / name, comm)
        on_root(comm, partial(report.write, out / name))
        report.show(console)
        click.echo(f"Tables and figures are in {out / name}\n")
    return 0


def _make_writable(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()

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
    help="The folder for index.html, and for a folder of each paper.",
)
@click.option("--tables", is_flag=True, help="Print every table, and not only the verdicts.")
def command(papers: tuple[str, ...], out: Path, tables: bool) -> int:
    """Reproduce the tables and figures of PAPERS: aalto, kraus, murin, kujawa (default: all).

    This prints a verdict on each, and writes all tables and figures to index.html.
    """
    from ..reproduce import files, terminal
    from ..support.parallel import communicator, on_root
    from ..support.runtime import require_dolfinx
    from ..sweeps.case import versions

    names = dict.fromkeys(one_of("a paper", name.lower(), PAPERS) for name in papers or PAPERS)
    require_dolfinx()
    comm = communicator()
    click.echo(f"Reproducing {', '.join(names)} …\n")
    for name in names:
        on_root(comm, partial(_make_writable, out / name))
        report = importlib.import_module(f"..reproduce.{name}", __package__).run(out / name, comm)
        on_root(comm, partial(files.write_paper, report, out / name, versions()))
        if tables:
            terminal.print_tables(report)
        else:
            click.echo(terminal.verdict(report))
        click.echo()
    page = on_root(comm, partial(files.write_page, out, names))
    click.echo(f"All tables and figures: {page}")
    return 0


def _make_writable(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()

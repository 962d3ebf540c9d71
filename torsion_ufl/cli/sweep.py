"""`torsion-ufl sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ..sweeps import Results

_EXAMPLES = """\b
A study file:
  section = "open-tube"
  [grid]
  degree = [1, 2, 3]
  divisions = ["1x10", "2x20", "4x40", "8x80"]

\b
Examples:
  torsion-ufl sweep studies/open_tube.toml --out results/tube
  mpiexec -n 8 torsion-ufl sweep large.toml --ranks-per-case 4
"""
_MOST_ROWS, _MOST_MESSAGES = 100, 20


@click.command("sweep", epilog=_EXAMPLES)
@click.argument("study", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="The folder for cases, tables and figures.  [default: results/<STUDY's name>]",
)
@click.option(
    "--ranks-per-case", type=int, default=1, show_default=True, help="Ranks that share a solve."
)
def command(study: Path, out: Path | None, ranks_per_case: int) -> int:
    """Solve the cases of STUDY, a TOML file, and write their tables and figures.

    Run again, it solves only the cases that are missing. The exit status is 1 if any failed.
    """
    from ..support.parallel import communicator, on_root
    from ..sweeps import Study

    comm, out = communicator(), out or Path("results", study.stem)
    loaded = on_root(comm, lambda: Study.load(study))
    results = loaded.run(out, comm=comm, ranks_per_case=ranks_per_case)
    return on_root(comm, lambda: _report(results, out))


def _report(results: "Results", out: Path) -> int:
    from ..sweeps import tables
    from ..sweeps.stored import OK

    plan, lines, failures = results._plan, results._lines, results.failures
    for warning in tables.warnings_of(plan, lines)[:_MOST_MESSAGES]:
        click.echo(f"Warning: {warning}", err=True)
    for block in tables.blocks(plan, lines) if len(lines) <= _MOST_ROWS else ():
        rows = [block.header, *block.rows]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        sides = ["<" if is_text else ">" for is_text in block.is_text]
        click.echo(f"{block.title}: {block.caption}".rstrip(": "))
        for row in rows:
            click.echo("  ".join(map("{:{}{}}".format, row, sides, widths)))
        click.echo()
    notes = list(tables.notes_of(plan, [line for line in lines if line["status"] == OK]))
    for message in (*notes[:_MOST_MESSAGES], *failures[:_MOST_MESSAGES]):
        click.echo(message, err=True)
    click.echo(f"{tables.summary(lines)}. Tables and figures are in {out}")
    return 1 if failures else 0

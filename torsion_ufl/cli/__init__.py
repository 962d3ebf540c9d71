"""The `torsion-ufl` command. Each subcommand is the `command` of the module of its name."""

import importlib
import logging
import os
import sys
import traceback
import warnings
from typing import Any, NoReturn

import click

from .. import __version__
from ..errors import InputError, SectionWarning, SetupError, TorsionError
from ..support import launcher, memory
from ..support.parallel import abort

_COMMANDS = ("solve", "sweep", "reproduce", "beam")


class _Commands(click.Group):
    """Imports only the subcommand that runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return importlib.import_module(f".{cmd_name}", __name__).command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def _group() -> None:
    """Torsion of bars with FEniCSx. Every command also runs under mpiexec.

    Exit status: 0 done; 1 a tolerance was not reached or a computation failed; 2 bad input.
    """


def main() -> NoReturn:
    """Run a subcommand. Its return value is the exit status, and only rank 0 prints.

    A `TorsionError` or `OSError` must be raised on all ranks (see `parallel`). Any other
    exception, a bug or a lack of memory, may have struck one rank alone, so it aborts the job.
    """
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(threads, "1")
    root = launcher.is_first()
    if root:
        _show_log()
        _show_warnings_plainly()
    else:
        warnings.simplefilter("ignore", UnicodeWarning)
        sys.stdout = open(os.devnull, "w")  # noqa: PTH123, SIM115
    try:
        status = _group.main(prog_name="torsion-ufl", standalone_mode=False)
    except click.ClickException as error:
        if root:
            error.show()
        status = error.exit_code
    except (TorsionError, OSError) as error:
        # A foreign launcher ends all processes with the first, which need not be the root.
        if root or (isinstance(error, SetupError) and not launcher.has_other_ranks()):
            click.echo(f"Error: {error}", err=True)
        status = 2 if isinstance(error, InputError | SetupError | OSError) else 1
    except click.Abort:
        _abort(130)
    except Exception as error:
        if memory.ran_out(error):
            click.echo(f"Error: {memory.ADVICE}", err=True)
        else:
            traceback.print_exc()
        _abort(1)
    sys.exit(status or 0)


def _show_log() -> None:
    log = logging.getLogger("torsion_ufl")
    log.addHandler(logging.StreamHandler(sys.stderr))
    log.setLevel(logging.INFO)
    log.propagate = False


def _show_warnings_plainly() -> None:
    """A warning about the user's input comes without a line of our source."""
    usual = warnings.formatwarning

    def plain(message: Warning | str, category: type[Warning], *place: Any, **line: Any) -> str:
        if issubclass(category, SectionWarning | UnicodeWarning):
            return f"Warning: {message}\n"
        return usual(message, category, *place, **line)

    warnings.formatwarning = plain


def _abort(status: int) -> NoReturn:
    if launcher.has_other_ranks():
        abort(status)
    sys.exit(status)

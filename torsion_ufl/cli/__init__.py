"""The `torsion-ufl` command. Each subcommand is the `command` of the module of its name."""

import importlib
import logging
import os
import sys
import traceback
from typing import NoReturn

import click

from .. import __version__
from ..errors import InputError, SetupError, TorsionError
from ..support.parallel import abort

_COMMANDS = ("solve", "sweep", "reproduce", "beam")
# The rank as launchers tell it, for messages that come before MPI has started, or without it.
_LAUNCHED_RANK = ("PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")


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
    exception is a bug that may have struck one rank alone, so it aborts the whole job.
    """
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(threads, "1")
    root = all(os.environ.get(name, "0") == "0" for name in _LAUNCHED_RANK)
    if root:
        _show_log()
    else:
        sys.stdout = open(os.devnull, "w")  # noqa: PTH123, SIM115
    try:
        status = _group.main(prog_name="torsion-ufl", standalone_mode=False)
    except click.ClickException as error:
        if root:
            error.show()
        status = error.exit_code
    except (TorsionError, OSError) as error:
        if root:
            click.echo(f"Error: {error}", err=True)
        status = 2 if isinstance(error, InputError | SetupError | OSError) else 1
    except click.Abort:
        _abort(130)
    except Exception:
        traceback.print_exc()
        _abort(1)
    sys.exit(status or 0)


def _show_log() -> None:
    log = logging.getLogger("torsion_ufl")
    log.addHandler(logging.StreamHandler(sys.stderr))
    log.setLevel(logging.INFO)
    log.propagate = False


def _abort(status: int) -> NoReturn:
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi and mpi.Is_initialized() and mpi.COMM_WORLD.size > 1:
        abort(status)
    sys.exit(status)

"""What a function's code refers to, and whether code is the user's or a library's."""

import dis
import importlib.util
import sys
import sysconfig
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

type Uses = set[str | None]  # the attributes that are taken of a variable; None for any other use

_HOMES = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1])


def names_read(code: CodeType) -> tuple[dict[str, Uses], dict[str, Uses]]:
    """Find the outer variables that code reads, also in its lambdas and inner functions.

    Args:
        code: That of a function.

    Returns:
        The uses of each variable of its closure, and of each global one.
    """
    in_closure: dict[str, Uses] = {}
    in_globals: dict[str, Uses] = {}
    for step, following in pairwise(_instructions(code)):
        use = following.argval if following.opname == "LOAD_ATTR" else None
        if step.opname in ("LOAD_DEREF", "LOAD_FROM_DICT_OR_DEREF"):
            in_closure.setdefault(step.argval, set()).add(use)
        elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            in_globals.setdefault(step.argval, set()).add(use)
    return in_closure, in_globals


def imported_modules(function: FunctionType) -> Iterator[ModuleType]:
    """Import those of the user's modules that a function imports in its body.

    Args:
        function: The user's.

    Returns:
        The modules. Libraries are left out, and so is what cannot be found.
    """
    steps = list(_instructions(function.__code__))
    for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME" and (level.argval or _is_the_users(step.argval)):
            yield __import__(step.argval, function.__globals__, None, names.argval, level.argval)


def is_installed(path: str) -> bool:
    """Tell libraries, this one among them, from code that the user edits.

    Args:
        path: The file that some code comes from.

    Returns:
        Whether it belongs to Python, or lies where packages are installed.
    """
    if path.startswith("<frozen ") or {"site-packages", "dist-packages"} & set(Path(path).parts):
        return True
    return any(Path(path).is_relative_to(home) for home in _HOMES)


def version_of(module: str) -> str:
    """Name a library's release.

    Args:
        module: The name of one of its modules, which is imported.

    Returns:
        The package's name, and its version if it states one.
    """
    package = module.split(".")[0]
    return f"{package} {getattr(sys.modules.get(package), '__dict__', {}).get('__version__', '')}"


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_the_users(module: str) -> bool:
    package = module.split(".")[0]
    if package in sys.modules and sys.modules[package].__spec__ is None:  # such as __main__
        return True
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin in ("built-in", "frozen"):
        return False
    return not is_installed(spec.origin or next(iter(spec.submodule_search_locations or ()), ""))

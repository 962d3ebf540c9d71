"""A hash of a function and of all that it reads: an edit changes it, a new process does not.

The user's code is followed through defaults, closures, globals, helpers, classes and modules. An
installed library counts by its name and version. Files and the environment are not seen.
"""

import copyreg
import functools
import hashlib
import io
import logging
import sys
import types
import uuid
from collections.abc import Iterable
from typing import Any

import numpy as np

from .bytecode import Uses, imported_modules, is_installed, names_read, version_of

log = logging.getLogger(__name__)

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
_DESCRIPTORS = (types.GetSetDescriptorType, types.MemberDescriptorType)
# A list or a set that a function only adds to is its log, and not its input.
_ADDING = {"append", "extend", "add"}
# With these, code can read what it does not name.
_DYNAMIC = {"eval", "exec", "globals", "__import__"}


def digest(thing: Any) -> str:
    """Identify a callable, or data that hold some, by what they would compute now.

    Args:
        thing: A function, a partial, a callable object, or any data.

    Returns:
        24 hexadecimal digits. They are random if some part cannot be inspected, so that stored
        values are never taken for its own.
    """
    try:
        return _Walk().hash(thing).hex()[:24]
    except Exception as error:  # any object's own way of being pickled may raise anything
        name = getattr(thing, "__name__", "a function")
        log.info("Stored values of %s are not reused, since edits cannot be seen: %s", name, error)
        return uuid.uuid4().hex[:24]


class _Walk:
    """Visits each object once. One that refers back to itself is known by its depth."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[Any, bytes]] = {}  # the object is kept, so its id stays its own
        self._depth = 0

    def hash(self, thing: Any) -> bytes:
        if type(thing) in _PLAIN:
            data = thing if isinstance(thing, bytes) else ascii(thing).encode()
            return hashlib.sha256(type(thing).__name__.encode() + data).digest()
        if id(thing) not in self._seen:
            self._depth += 1
            self._seen[id(thing)] = thing, self.hash(f"cycle {self._depth}")
            hashes = b"".join(map(self.hash, self._parts(thing)))
            self._seen[id(thing)] = thing, hashlib.sha256(hashes).digest()
            self._depth -= 1
        return self._seen[id(thing)][1]

    def _parts(self, thing: Any) -> Iterable[Any]:
        kind = type(thing)
        if kind in (tuple, list):
            return kind.__name__, *thing
        if kind in (dict, types.MappingProxyType):
            return "dict", *thing.items()
        if kind in (set, frozenset):  # whose order differs from process to process
            return "set", *sorted(map(self.hash, thing))
        if kind is np.ndarray:
            data = thing.tolist() if thing.dtype.hasobject else thing.tobytes()
            return "array", str(thing.dtype), thing.shape, data
        if kind is types.CodeType:
            return _code_parts(thing)
        if kind is types.FunctionType:
            return _function_parts(thing)
        if kind is types.MethodType:
            return "method", thing.__func__, thing.__self__
        if isinstance(thing, types.ModuleType):
            return _module_parts(thing)
        if isinstance(thing, type):
            return _class_parts(thing)
        return _object_parts(thing)


def _code_parts(code: types.CodeType) -> Iterable[Any]:
    """Without its name, file and lines, which differ each time that a notebook's cell is run."""
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    names = code.co_names, code.co_varnames, code.co_freevars
    return "code", counts, names, code.co_code, code.co_consts, code.co_exceptiontable


def _function_parts(function: types.FunctionType) -> Iterable[Any]:
    code = function.__code__
    yield from (code, function.__defaults__, function.__kwdefaults__, vars(function))
    in_closure, in_globals = names_read(code)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        if cell != types.CellType():  # an empty one
            yield name, _as_used(cell.cell_contents, in_closure.get(name, {None}))
    if is_installed(code.co_filename):
        yield version_of(function.__globals__.get("__name__", ""))
        return
    for name, uses in in_globals.items():
        if name in function.__globals__:
            yield name, _as_used(function.__globals__[name], uses)
        elif name in _DYNAMIC:
            raise TypeError(f"it calls {name}")
    yield from imported_modules(function)


def _as_used(value: Any, uses: Uses) -> Any:
    """Of `helpers.scale` or `arguments.load`, only the attribute counts."""
    if type(value) in (list, set) and uses <= _ADDING:
        return None
    if isinstance(value, type) or _is_library(value):
        return value
    attributes = getattr(value, "__dict__", {})
    if all(use in attributes and not hasattr(type(value), str(use)) for use in uses):
        return {use: attributes[use] for use in sorted(uses, key=str)}
    return value


def _is_library(module: Any) -> bool:
    if not isinstance(module, types.ModuleType):
        return False
    path = vars(module).get("__file__") or next(iter(vars(module).get("__path__", ())), None)
    return is_installed(path) if path else module.__name__.split(".")[0] in sys.stdlib_module_names


def _module_parts(module: types.ModuleType) -> Iterable[Any]:
    if _is_library(module):
        return module.__name__, version_of(module.__name__)
    return "module", *(item for item in vars(module).items() if not item[0].startswith("__"))


def _is_library_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    # A class that `exec` made in a bare namespace claims to be built in.
    in_disguise = kind.__module__ == "builtins" and "__module__" in vars(kind)
    return _is_library(module) and not in_disguise


def _class_parts(kind: type) -> Iterable[Any]:
    if _is_library_class(kind):
        return kind.__qualname__, version_of(kind.__module__)
    members = [
        (name, value)
        for name, value in vars(kind).items()
        if name != "_abc_impl" and (not name.startswith("__") or hasattr(value, "__get__"))
    ]
    return "class", kind.__bases__, *members


def _object_parts(thing: Any) -> Iterable[Any]:
    kind = type(thing)
    if isinstance(thing, property):
        return kind, thing.fget
    if isinstance(thing, functools.cached_property):
        return kind, thing.func
    if isinstance(thing, staticmethod | classmethod):
        return kind, thing.__func__
    if isinstance(thing, _DESCRIPTORS):
        return kind, thing.__name__
    if isinstance(thing, io.IOBase) and (thing.closed or not thing.readable()):
        return ("a log",)
    state = getattr(thing, "__dict__", {})
    ours = not _is_library_class(kind)
    if "__wrapped__" in state and not ours and not isinstance(thing, functools.partial):
        # A library's decorator, such as functools.cache: its private state is what it remembers.
        return kind, state["__wrapped__"], {k: v for k, v in state.items() if k[0] != "_"}

    # Any other object is what pickle would make it from. The user's own may leave out some state.
    reducer: Any = copyreg.dispatch_table.get(kind)
    recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
    if isinstance(recipe, str):
        return kind, getattr(thing, "__module__", None), recipe, state if ours else None
    maker, arguments, contents, *items = (*recipe, None, None, None)[:5]
    if isinstance(contents, dict) and not ours:
        contents = {k: v for k, v in contents.items() if not _is_cached(kind, k)}
    return kind, maker, arguments, contents, [list(i or ()) for i in items], state if ours else None


def _is_cached(kind: type, name: Any) -> bool:
    return isinstance(getattr(kind, str(name), None), functools.cached_property)

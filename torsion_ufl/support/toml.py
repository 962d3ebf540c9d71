"""TOML files, checked against pydantic models, with errors that name the place."""

import os
import re
import shlex
import tomllib
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from ..errors import InputError, suggestion
from .text import MAX_BYTES, decode, encoding_note, read_bytes

# pydantic's names for Python's types, in TOML's words.
_KINDS = {
    "model_type": "a table",
    "dict_type": "a table",
    "list_type": "a list",
    "tuple_type": "a list",
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
}

# For each kind of file: the command that takes it, and keys that only it has at the top.
_FILES = {
    "section": ("solve", {"parts"}),
    "study": ("sweep", {"grid", "section", "quantities"}),
    "beam": ("beam", {"members", "nodes", "supports"}),
}


def read_toml(
    path: str | os.PathLike[str], max_bytes: int = MAX_BYTES, notes: list[str] | None = None
) -> dict[str, Any]:
    """Read a TOML file. A syntax error is reported with its line.

    Args:
        path: The file.
        max_bytes: A larger file is refused.
        notes: Gets a note if a name's encoding was guessed. Without it, that is a `UnicodeWarning`.

    Returns:
        Its contents.
    """
    try:
        data = read_bytes(path, max_bytes)
        contents = _parsed(decode(data))
    except InputError as error:
        raise InputError(f"{path}: {error}{_if_a_section(path)}") from None
    if (note := encoding_note(data)) and not str(contents).isascii():
        if notes is None:
            warnings.warn(f"{path}: {note}", UnicodeWarning, stacklevel=3)
        else:
            notes.append(note)
    return contents


def _if_a_section(path: str | os.PathLike[str]) -> str:
    """Advice for a drawing, a mesh or a profile's name where a TOML file is expected."""
    if os.fspath(path).lower().endswith(".toml") or os.path.isdir(path):  # noqa: PTH112
        return ""
    return f". A .toml file is expected here; for a section, run `{_command('section', path)}`"


def _command(kind: str, path: str | os.PathLike[str]) -> str:
    return f"torsion-ufl {_FILES[kind][0]} {shlex.quote(os.fspath(path))}"


def _parsed(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except ValueError:  # text pasted from a page has no-break spaces, which nobody can see
            return tomllib.loads(text.replace("\xa0", " "))
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}{_advice(text, str(error))}") from None
    except RecursionError:
        raise InputError("lists or tables are nested too deeply") from None


def _advice(text: str, error: str) -> str:
    found = re.search(r"at line (\d+)", error)
    if not found or text.split("\n")[int(found[1]) - 1].isascii():
        return ""
    return ". That line is not all ASCII: use plain quotes and signs, and save the file as UTF-8"


def check_kind(
    data: Mapping[str, Any],
    expected: Literal["section", "study", "beam"],
    path: str | os.PathLike[str],
) -> None:
    """Refuse a file that is meant for another command, and name that command.

    Args:
        data: The file's contents.
        expected: The kind of file that the caller reads.
        path: The file, for the message.
    """
    keys = {key.casefold() for key in data}
    kinds = [kind for kind, (_, marks) in _FILES.items() if keys & marks]
    if kinds and expected not in kinds:
        command = _command(kinds[-1], path)
        raise InputError(f"{path} is a {kinds[-1]} file, not a {expected} file: run `{command}`")


def check_format(data: Mapping[str, Any], current: int, source: str) -> None:
    """Refuse a file whose `format` is too new. Without that key, the file passes.

    Args:
        data: The file's contents.
        current: The newest format that the caller reads.
        source: The file's name, for the message.
    """
    version = next((value for key, value in data.items() if key.casefold() == "format"), current)
    if type(version) is not int or version < 1:
        raise InputError(f"{source}: format must be a whole number, such as {current}")
    if version > current:
        raise InputError(
            f"{source} has format {version}, but this torsion-ufl reads up to format {current}. "
            "Install a newer one."
        )


class Table(BaseModel):
    """A table of a file. Its keys match in any letter case, and unknown ones are refused.

    Values are not converted, except whole numbers to floats, so arrays are declared as `list`.
    A float is finite unless its field has `Field(allow_inf_nan=True)`.
    """

    model_config = ConfigDict(strict=True, frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        names = [field.alias or name for name, field in cls.model_fields.items()]
        by_folded = {name.casefold(): name for name in names}
        matched = {}
        for key, value in data.items():
            name = key if key in names else by_folded.get(str(key).casefold())
            if name is None and cls.model_config["extra"] == "forbid":
                hint = suggestion(str(key), names) or f" The keys are {', '.join(names)}."
                raise ValueError(f"unknown key {_short(key)}.{hint}")
            if name in matched:
                raise ValueError(f"the key {name!r} is given twice")
            matched[name or key] = value
        return matched


def validated[T: BaseModel](model: type[T], data: Any, source: str) -> T:
    """Check data against a model. An error reads "a.toml: members[2].to: …", counting from 1.

    Args:
        model: The class of the table.
        data: A file's contents, or the same keys from Python.
        source: The file's name for the message, or "".

    Returns:
        The data as an instance of the model.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = [(_key_path(fault["loc"], data), fault) for fault in error.errors()]
    # A union fails once for each alternative, and the one that got furthest was meant.
    first = faults[0][0]
    path, fault = max(
        (item for item in faults if item[0].startswith(first)),
        key=lambda item: (len(item[0]), item[1]["type"] not in _KINDS),
    )
    raise InputError(": ".join(filter(None, (source, path, _complaint(fault)))))


def _key_path(location: Sequence[str | int], data: Any) -> str:
    """The steps of pydantic's `location` that are in the file; the rest name types."""
    path = ""
    for step in location:
        if isinstance(data, list) and isinstance(step, int) and step < len(data):
            path, data = f"{path}[{step + 1}]", data[step]
        elif isinstance(data, dict):
            alike = (key for key in data if str(key).casefold() == str(step).casefold())
            key = step if step in data else next(alike, None)
            if key is not None:
                path, data = f"{path}.{key}", data[key]
    return path.removeprefix(".")


def _complaint(fault: Any) -> str:
    kind, given = fault["type"], fault["input"]
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "missing":
        return f"the key {fault['loc'][-1]!r} is missing"
    if kind in _KINDS:
        return f"must be {_KINDS[kind]}, not {_short(given)}"
    message = fault["msg"].replace("Input should", "must").replace(" after validation", "")
    if kind == "literal_error":
        choices = fault["ctx"]["expected"].split("'")[1::2]
        return f"{message}, not {_short(given)}.{suggestion(str(given), choices)}"
    return f"{message}, not {_short(given)}" if message.startswith("must") else message


def _short(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."

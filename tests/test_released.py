"""What has been released keeps working, and editors know its types."""

import json
import os
import re
from pathlib import Path

import pytest
from released.surface import RECORD, surface
from support import python

ROOT = Path(__file__).parent.parent


def arguments(signature):
    """The names that go by position, those that go by keyword, and those that must be given."""
    words = [word for word in signature.strip("()").split(", ") if word]
    names = [word.removesuffix("=") for word in words]
    star = next((i for i, name in enumerate(names) if name.startswith("*")), len(names))
    slash = names.index("/") if "/" in names else 0
    by_position = [
        name for name in names[: star + 1] if name not in ("/", "*") and name[:2] != "**"
    ]
    by_keyword = {name for name in names[slash:] if name not in ("/", "*")}
    return by_position, by_keyword, {word for word in words if word.isidentifier()}


def keeps(old, new):
    """Whether all code that was written for the description `old` works with `new`."""
    if not (old.startswith("(") and new.startswith("(")):
        return old == new
    (positions, keywords, needed), now = arguments(old), arguments(new)
    return now[0][: len(positions)] == positions and now[1] >= keywords and now[2] <= needed


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("(a, b=, *, c=)", True),
        ("(a=, b=, d=, c=, *, e=)", True),
        ("(b=, a=, *, c=)", False),
        ("(a, *, b=, c=)", False),
        ("(a, /, b=, *, c=)", False),
        ("(a, b, *, c=)", False),
        ("(a, b=, *, d=)", False),
        ("(a, b=, *, c=, d)", False),
        ("value", False),
    ],
)
def test_a_break_is_told_from_an_addition(new, kept):
    assert keeps("(a, b=, *, c=)", new) == kept


def test_nothing_released_is_gone_or_changed():
    now = surface()
    broken = [
        f"{owner}: {name} was {old}, and is {new}"
        for owner, names in json.loads(RECORD.read_text("utf-8")).items()
        for name, old in names.items()
        if not keeps(old, new := now.get(owner, {}).get(name, "gone"))
    ]
    assert not broken, "\n".join(broken)


def test_mypy_knows_the_type_of_J_and_refuses_a_misspelt_name(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import torsion_ufl as tu\nreveal_type(tu.solve(tu.load('L')).J)\ntu.slove")
    # Other packages are left unread, which makes it quick.
    options = "--no-site-packages", "--follow-imports=silent", f"--cache-dir={os.devnull}"
    done = python("-m", "mypy", *options, script, cwd=ROOT)
    assert re.search(r'Revealed type is "(builtins\.)?float"', done.stdout), done.stdout
    assert 'has no attribute "slove"' in done.stdout

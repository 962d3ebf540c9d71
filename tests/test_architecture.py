"""The package keeps the floor plan of docs/architecture.md."""

import ast
import functools
import graphlib
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = "torsion_ufl"
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / PACKAGE).rglob("*.py")
}
FOREIGN = ("basix", "dolfinx", "ffcx", "petsc4py", "ufl")


@functools.cache
def nodes(module):
    return list(ast.walk(ast.parse(FILES[module].read_text("utf-8"))))


def imported_names(module):
    """The dotted names that a module imports: at its top, in its functions, and for types."""
    package = module if FILES[module].stem == "__init__" else module.rpartition(".")[0]
    for node in nodes(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def graph():
    """The package's modules that each of them imports."""

    def home(name):
        return name if name in FILES else name.rpartition(".")[0]

    return {module: set(map(home, imported_names(module))) & set(FILES) for module in FILES}


def stages():
    """The row of each folder and loose module in the page's table."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    table = page.partition("## Folders")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    return {name: i for i, row in enumerate(rows) for name in re.findall(r"`(\w+)", row)}


def test_no_imports_form_a_circle(graph):
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("torsion_ufl.forms") < order.index("torsion_ufl.fem.torsion")
    assert "torsion_ufl.results.bar" in graph["torsion_ufl.results.result"]  # inside a method


def test_a_stage_imports_none_that_comes_later(graph):
    row = stages()
    tops = {module: module.split(".")[1] for module in graph if module != PACKAGE}
    del tops["torsion_ufl.__main__"]
    assert set(tops.values()) == set(row)
    backwards = [
        f"{module} imports {other}"
        for module, top in tops.items()
        for other in graph[module] & set(tops)
        if row[tops[other]] > row[top]
    ]
    assert not backwards


def test_few_modules_lie_loose():
    assert len(list((ROOT / PACKAGE).glob("*.py"))) <= 8


def test_private_parts_of_dolfinx_stand_in_one_module():
    def is_private(name):
        library, *parts = name.split(".")
        return library in FOREIGN and any(re.match(r"cpp$|_[a-z]", part) for part in parts)

    users = {
        module
        for module in FILES
        if any(map(is_private, imported_names(module)))
        or any(getattr(node, "attr", "") in ("cpp", "_cpp_object") for node in nodes(module))
    }
    assert len(users) <= 1, users  # and `fem` imports only after the version has been checked

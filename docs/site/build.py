"""Build the manual as a site: python docs/site/build.py OUT [options of sphinx-build].

The pages stay plain Markdown. They are copied to a scratch folder, where the tables of contents
and the reference are added, so that a new page, notebook or public name needs no entry here.
"""

import inspect
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from sphinx.cmd.build import main as sphinx_build

import torsion_ufl
from torsion_ufl import charts, sweeps

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# The pages and notebooks, and the files that they may link to.
FOLDERS = ("docs", "notebooks", "studies", "torsion_ufl", "tests", "benchmarks", "scripts")
# Public modules that `torsion_ufl.__all__` does not name.
FURTHER_MODULES = (charts, sweeps)


def build(out: Path, options: list[str]) -> int:
    """Write the site to `out`, and return Sphinx's exit status. Any warning is a failure."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        copy_checkout(source)
        contents = {
            "Manual": pages(),
            "Notebooks": notebooks(),
            "Reference": write_reference(source),
        }
        with (source / "index.md").open("a", encoding="utf-8") as index:
            index.writelines(toctree(caption, names) for caption, names in contents.items())
        arguments = ["--fail-on-warning", "--quiet", "--conf-dir", HERE, "--doctree-dir"]
        arguments += [Path(scratch, "doctrees"), *options, source, out]
        return sphinx_build([str(argument) for argument in arguments])


def copy_checkout(source: Path) -> None:
    """Copy the checkout's own files, with the README as the first page."""
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pyc*"))
    for file in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(file, source)
    (source / "README.md").rename(source / "index.md")
    for page in source.glob("docs/*.md"):
        text = page.read_text("utf-8").replace("](../README.md", "](../index.md")
        page.write_text(text, encoding="utf-8")


def pages() -> list[str]:
    """The pages in the order of the README's table, and then any that it lacks."""
    table = (ROOT / "README.md").read_text("utf-8").partition("## Manual")[2]
    listed = re.findall(r"\]\((docs/\w+)\.md", table)
    present = sorted(f"docs/{page.stem}" for page in ROOT.glob("docs/*.md"))
    return list(dict.fromkeys(listed + present))


def notebooks() -> list[str]:
    """The notebooks in the order of the numbers that their names begin with."""
    names = [file.stem for file in ROOT.glob("notebooks/[0-9]*_*.ipynb")]
    return [f"notebooks/{name}" for name in sorted(names, key=lambda n: int(n.partition("_")[0]))]


def write_reference(source: Path) -> list[str]:
    """Write a page for the package's own names, and one for each of its public modules."""
    modules = [torsion_ufl, *filter(inspect.ismodule, public_names(torsion_ufl).values())]
    modules += [module for module in FURTHER_MODULES if module not in modules]
    (source / "reference").mkdir()
    described: set[int] = set()  # what two modules offer stands on the page of the first
    for module in modules:
        public = {n: v for n, v in public_names(module).items() if id(v) not in described}
        described |= set(map(id, public.values()))
        page = source / "reference" / f"{module.__name__}.rst"
        page.write_text(reference_page(module, public), encoding="utf-8")
    return [f"reference/{module.__name__}" for module in modules]


def public_names(module: ModuleType) -> dict[str, Any]:
    """Those of its `__all__`, or else those that it defines."""
    own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    return {n: getattr(module, n) for n in getattr(module, "__all__", own) if n[0] != "_"}


def reference_page(module: ModuleType, public: dict[str, Any]) -> str:
    """A module's docstring, a table of its `public` functions and classes, and each in full."""
    classes = [name for name, value in public.items() if inspect.isclass(value)]
    functions = [name for name, value in public.items() if callable(value) and name not in classes]
    title = module.__name__.removeprefix("torsion_ufl.")
    lines = [title, "=" * len(title), "", f".. automodule:: {module.__name__}", "   :no-members:"]
    lines += ["", ".. autosummary::", "   :signatures: none", ""]
    lines += [f"   {name}" for name in functions + classes]
    lines += [f"\n.. autofunction:: {name}" for name in functions]
    for name in classes:
        stop = ", ".join(described_elsewhere(public[name]))
        lines += [f"\n.. autoclass:: {name}", f"   :inherited-members: {stop}"]
    return "\n".join([*lines, ""])


def described_elsewhere(cls: type) -> list[str]:
    """The bases whose members a class's entry leaves out: public ones, and other libraries'."""
    return [
        base.__name__
        for base in cls.__mro__[1:]
        if base.__name__ in torsion_ufl.__all__ + charts.__all__
        or not base.__module__.startswith("torsion_ufl")
    ]


def toctree(caption: str, names: Iterable[str]) -> str:
    """One group of the side bar."""
    return "\n".join(["", "```{toctree}", f":caption: {caption}", ":hidden:", *names, "```", ""])


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if status := build(Path(sys.argv[1]), sys.argv[2:]):
        sys.exit(status)
    print(f"The manual is in {Path(sys.argv[1], 'index.html')}")

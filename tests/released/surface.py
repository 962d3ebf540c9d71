"""What users' code can lean on: names, arguments, fields, flags and JSON keys.

At a release, `python tests/released/surface.py` adds to `surface.json` what the importable
torsion_ufl offers. It removes nothing. `tests/test_released.py` holds later code to that file.
"""

import dataclasses
import importlib
import inspect
import json
import re
from pathlib import Path

from click.testing import CliRunner

import torsion_ufl as tu

RECORD = Path(__file__).with_name("surface.json")
MODULES = ("approximations", "beams", "catalogue", "charts", "forms", "shapes", "sweeps")
COMMANDS = ("solve", "sweep", "reproduce", "beam")
RESULTS = (  # which users get, and never make
    *("Result", "Results", "FrameResult", "DistortionResult"),
    *("Chart", "CartesianChart", "CurvilinearChart", "IntrinsicChart", "MappedChart"),
)
ON_CHARTS = (  # as docs/own.md names them
    *("grad", "dA", "x", "r", "components", "warping", "eta", "curvature", "h_zeta"),
    *("r_P_eta", "r_P_zeta", "e_eta", "e_zeta", "partials", "deta_dzeta"),
)
CHECKOUT = Path(tu.__file__).parent.parent


def surface(documented=lambda name: True):
    """{owner: {name: description}}. `documented` picks the members of classes."""
    found = {}
    modules = {f"tu.{name}": importlib.import_module(f"torsion_ufl.{name}") for name in MODULES}
    exported = {}
    for owner, module in {"tu": tu, **modules}.items():
        values = {name: getattr(module, name) for name in module.__all__}
        found[owner] = {n: "value" if n in RESULTS else described(v) for n, v in values.items()}
        exported |= {f"{owner}.{n}": v for n, v in values.items() if inspect.isclass(v)}
    for owner, cls in exported.items():
        found[owner] = {n: d for n, d in members(cls).items() if documented(n) or n == "_fields"}
    for owner, example in examples().items():
        own = dict.fromkeys(attributes(example), "value") | members(type(example))
        if owner.endswith("chart"):  # its attributes may be made on demand
            own = {n: described(getattr(example, n)) for n in ON_CHARTS if hasattr(example, n)}
        found[owner] = {n: d for n, d in own.items() if documented(n) or n == "_fields"}
    for name in COMMANDS:
        found[f"torsion-ufl {name}"] = flags(command(name))
    for words in (
        ("solve", "open-tube"),
        ("beam", str(CHECKOUT / "studies/channel_cantilever.toml")),
    ):
        printed = CliRunner().invoke(command(words[0]), [words[1], "--json"]).stdout
        found[f"torsion-ufl {words[0]} --json"] = dict.fromkeys(keys(json.loads(printed)), "value")
    return {owner: names for owner, names in found.items() if names}


def examples():
    """Objects that users get back, by how they get them."""
    section = tu.shapes.l_section()
    result = tu.solve(section, formulation="patched", degree=1, divisions="2x12")
    cartesian, intrinsic = sorted(result.charts, key=lambda chart: hasattr(chart, "h_zeta"))
    stresses = result.stresses(primary_torque=1)

    halves = tu.shapes.rectangle(2, 1), tu.shapes.rectangle(1, 1).translated(0, 1)
    bonded = tu.Composite([(half, tu.Material(E, 0.3)) for E, half in enumerate(halves, 1)])
    composite = tu.solve(bonded, degree=1, mesh_size=1)

    frame = tu.beams.Frame("m")
    frame.add_node("A", (0, 0, 0))
    frame.add_node("B", (1, 0, 0))
    typed = tu.beams.thin_walled_i(h=0.4, b=0.2, tw=0.01, tf=0.01)
    frame.add_member("AB", "A", "B", typed, tu.beams.Material(1, 0.3))
    frame.add_support("A", "fixed")
    solved = frame.solve()
    return {
        "section": section,
        "section.moments": section.moments,
        "section.corners[0]": section.corners[0],
        "section.regions[0]": section.regions[0],
        "strip": tu.shapes.open_tube(),
        "result": result,
        "result.second_moments": result.second_moments,
        "result.principal_axes": result.principal_axes,
        "result.monosymmetry": result.monosymmetry,
        "result.parts[0]": result.parts[0],
        "result.at()": result.at((0.2, 0.2)),
        "result.stresses()": stresses,
        "result.stresses().at()": stresses.at((0.2, 0.2)),
        "result.by_material[]": composite.by_material["material 1"],
        "result.interfaces[0]": composite.interfaces[0],
        "composite.junctions[0]": bonded.junctions[0],
        "ThinWalled()": tu.approximations.ThinWalled(tu.shapes.open_tube()),
        "Cartesian chart": cartesian,
        "intrinsic chart": intrinsic,
        "i_section_middle_line()": tu.approximations.i_section_middle_line(h=9, b=5, tw=1, tf=1),
        "thin_walled_i()": typed,
        "frame.solve()": solved,
        "frame.solve().displacements[]": solved.displacements["B"],
        "frame.solve().reactions[]": solved.reactions["A"],
    }


def members(cls):
    """The public methods, properties and fields that this package gives a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("torsion_ufl")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    found = {name: described(getattr(cls, name)) for name in sorted(names)}
    if dataclasses.is_dataclass(cls):
        found |= {f.name: "value" for f in dataclasses.fields(cls) if not f.name.startswith("_")}
    if hasattr(cls, "_fields"):
        found["_fields"] = " ".join(cls._fields)
    return found


def attributes(example):
    return sorted(name for name in getattr(example, "__dict__", ()) if not name.startswith("_"))


def described(value):
    """The word "value", or the arguments in brackets, with "=" after the optional ones."""
    is_class = inspect.isclass(value) and not issubclass(value, Exception)
    if not (is_class or (inspect.isroutine(value) and callable(value))):
        return "value"
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(value).parameters.values()
        if p.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "")


def command(name):
    return importlib.import_module(f"torsion_ufl.cli.{name}").command


def flags(command):
    options = [p for p in command.params if p.param_type_name == "option"]
    return {flag: "switch" if p.is_flag else "value" for p in options for flag in p.opts}


def keys(value, path=""):
    """The paths of all keys in JSON. Notes come and go with the section."""
    if isinstance(value, dict) and path != "notes.":
        for key, inner in value.items():
            yield path + key
            yield from keys(inner, f"{path}{key}.")
    elif isinstance(value, list) and value:
        yield from keys(value[0], path)


def words_of_the_manual():
    """The names that stand in the code of the docs and the notebooks."""
    pages = [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md")]
    code = [c for page in pages for c in re.findall(r"`+([^`]+)`+", page.read_text("utf-8"))]
    for notebook in CHECKOUT.glob("notebooks/*.ipynb"):
        cells = json.loads(notebook.read_text("utf-8"))["cells"]
        code += re.findall(r"\.\w+", "\n".join("".join(cell["source"]) for cell in cells))
    return set(re.findall(r"\w+", " ".join(code)))


if __name__ == "__main__":
    record = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    for owner, names in surface(words_of_the_manual().__contains__).items():
        record[owner] = record.get(owner, {}) | names
    RECORD.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")

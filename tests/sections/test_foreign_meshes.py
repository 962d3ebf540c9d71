"""The meshes of other programs: .inp, .bdf, .vtu and .xdmf."""

from math import pi

import h5py
import meshio
import numpy as np
import pytest
from sections.measures import area, holes

import torsion_ufl as tu
from torsion_ufl.readers.meshes import files
from torsion_ufl.support.runtime import require_dolfinx

# A unit square of one quadrilateral, and beside it another of two triangles.
POINTS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0), (2, 1, 0)], dtype=float)
CELLS = [("quad", [(0, 1, 2, 3)]), ("triangle", [(1, 4, 5), (1, 5, 2)])]
BOUNDS = np.array([(0, 0), (2, 1)])

INP = """*Heading
*Part, name=Bar
*Node
  1, 0., 0.
  2, 1., 0.
** a remark among the nodes
  3, 1., 1.
*Node, nset=rest
  4, 0., 1.
 15, 2., 0.
 16, 2.D0, 1., 0.
*Element, type=WARP2D4, elset=Left
1, 1, 2,
   3, 4
*Element, type=T2D2
9, 1, 2
*element, type=cpe3
2, 2, 15, 16
3, 2, 16, 3
*Elset, elset=Right, generate
2, 3, 1
*Solid Section, elset=right, material=Concrete
,
*End Part
*Assembly, name=Assembly
*Instance, name=Bar-1, part=Bar
*End Instance
*Node
  1, 9., 9., 0.
*End Assembly
"""
BDF = """SOL 101
CEND
BEGIN BULK
$ small, large and free fields
GRID           1              0.      0.
GRID           2       0   10.-1      0.      0.
GRID*                  3                              1.              1.*A
*A                    0.
grid,4,,0.,.1+1,0.
GRID\t15\t\t2.\t0.\t0.
GRID,16,,2.,1.,0.,,,,+G
+G
CQUAD4         1       7       1       2       3       4     45.     0.5
CTRIA3,2,8,2,15,16
CQUAD4,3,8,2,16,3,3
CBAR,4,9,1,2,0.,0.,1.
ENDDATA
"""


def saved(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.inp", {}),
        ("a.bdf", {}),
        ("a.vtu", {}),
        ("a.vtu", {"binary": False}),
        ("a.xdmf", {}),
        ("a.xdmf", {"data_format": "XML"}),
        ("a.xdmf", {"data_format": "Binary"}),
    ],
)
def test_what_meshio_writes(tmp_path, name, options):
    meshio.write_points_cells(tmp_path / name, POINTS, CELLS, **options)
    assert tu.load(tmp_path / name).bounds == pytest.approx(BOUNDS)


@pytest.mark.parametrize("suffix", [".inp", ".bdf", ".vtu", ".xdmf"])
@pytest.mark.parametrize(("kind", "straight"), [("triangle6", 0.5), ("quad8", 1), ("quad9", 1)])
def test_a_curved_side(tmp_path, suffix, kind, straight):
    """A parabola that rises by 0.3 over a side of 1 adds 0.2."""
    triangle = [(0, 0), (1, 0), (0, 1), (0.5, -0.3), (0.5, 0.5), (0, 0.5)]
    square = [*POINTS[:4, :2], (0.5, -0.3), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.4)]
    nodes = np.pad(triangle if kind == "triangle6" else square[: int(kind[-1])], ((0, 0), (0, 1)))
    meshio.write_points_cells(tmp_path / f"a{suffix}", nodes, [(kind, [range(len(nodes))])])
    assert area(tu.load(tmp_path / f"a{suffix}")) == pytest.approx(straight + 0.2)


@pytest.mark.parametrize(("name", "text"), [("a.inp", INP), ("a.bdf", BDF)], ids=["inp", "bdf"])
def test_decks_as_their_programs_write_them(tmp_path, name, text):
    section = tu.load(saved(tmp_path / name, text))
    assert (area(section), section.bounds) == (pytest.approx(2), pytest.approx(BOUNDS))
    assert "were given no materials" in section.notes[0]


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (INP, "WARP2D4", "C3D8R", "solid"),
        (INP, "WARP2D4", "U17", "type 'U17' are not read"),
        (INP, "2, 2, 15, 16", "2, 2, 15", "element 2 does not have the 3 nodes"),
        (INP, "2, 2, 15, 16", "2, 2, 15, 17", "node 17"),
        (INP, "  4, 0., 1.", "  3, 0., 1.", "node 3 is defined twice"),
        (INP, "  4, 0., 1.", "  4, 0., l.", "damaged"),
        (INP, "nset=rest", "system=C", "rectangular"),
        (INP, "*End Part", "*Elgen\n1, 2, 1, 1", "ELGEN"),
        (INP, "*End Instance", "*End Instance\n*Instance, name=B, part=Bar", "several instances"),
        (BDF, "grid,4,,", "grid,4,2,", "coordinate system 2"),
        (BDF, "CTRIA3,2,8,2,15,16", "CTRIA6,2,8,2,15,16,1", "lacks some of its nodes"),
        (BDF, "CTRIA3", "CTRIAX6", "'CTRIAX6' is not read"),
        (BDF, "CBAR", "CTETRA", "solid"),
        (BDF, "ENDDATA", "", "ends before ENDDATA"),
    ],
    ids=lambda value: value[:12],
)
def test_what_would_be_misread_is_refused(tmp_path, text, old, new, message):
    file = tmp_path / ("a.inp" if text is INP else "a.bdf")
    with pytest.raises(tu.InputError, match=f"{file.name}: .*{message}"):
        tu.load(saved(file, text.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "text", "line", "include"),
    [
        ("a.inp", INP, "  2, 1., 0.", "*Include, input={}"),
        ("a.bdf", BDF, "CTRIA3,2,8,2,15,16", "INCLUDE '{}'"),
    ],
    ids=["inp", "bdf"],
)
def test_includes_stay_in_the_folder(tmp_path, monkeypatch, name, text, line, include):
    def load(included):
        return tu.load(
            saved(tmp_path / "deck" / name, text.replace(line, include.format(included)))
        )

    outside = saved(tmp_path / "outside.inc", line)
    saved(tmp_path / "deck" / "parts" / "inside.inc", line)
    assert area(load("parts\\inside.inc")) == pytest.approx(2)
    refused = {
        outside: "outside its",
        "../outside.inc": "outside its",
        name: "itself",
        "b": "no such",
    }
    for included, message in refused.items():
        with pytest.raises(tu.InputError, match=message):
            load(included)
    monkeypatch.setattr(files, "MAX_INCLUDES", 1)
    with pytest.raises(tu.InputError, match="limit"):
        load("parts/inside.inc")


def test_an_xdmf_file_reaches_only_its_own_arrays(tmp_path):
    (tmp_path / "deck").mkdir()
    for file in (tmp_path / "b.xdmf", tmp_path / "deck" / "a.xdmf"):
        meshio.write_points_cells(file, POINTS, CELLS)
    text = file.read_text()
    with pytest.raises(tu.InputError, match="outside its folder"):
        tu.load(saved(file, text.replace("a.h5", "../b.h5")))
    with h5py.File(file.with_suffix(".h5"), "a") as store:
        del store["data0"]
        store["data0"] = h5py.ExternalLink(tmp_path / "b.h5", "data0")
        store.create_dataset("vast", shape=(10**9, 3), dtype=float, chunks=True)
    with pytest.raises(tu.InputError, match="does not itself hold"):
        tu.load(saved(file, text))
    with pytest.raises(tu.InputError, match="larger than the limit"):
        tu.load(saved(file, text.replace("data0", "vast")))


@pytest.mark.parametrize("suffix", [".inp", ".bdf", ".vtu", ".xdmf"])
def test_solids_and_files_that_are_no_mesh(tmp_path, suffix):
    file = tmp_path / f"a{suffix}"
    meshio.write_points_cells(file, np.eye(4)[:, :3], [("tetra", [range(4)])])
    with pytest.raises(tu.InputError, match="solid"):
        tu.load(file)
    for data in (b"", b"\x89PNG\0\0\1", file.read_bytes()[:150]):
        file.write_bytes(data)
        with pytest.raises(tu.InputError, match=file.name):
            tu.load(file)


@pytest.mark.parametrize(
    ("cell", "degree"), [("triangle", 2), ("triangle", 5), ("quadrilateral", 4)]
)
def test_what_dolfinx_and_the_export_write(tmp_path, cell, degree):
    require_dolfinx()
    from dolfinx import io

    result = tu.solve(tu.shapes.tube(2, 1), degree=degree, divisions="1x24", cell=cell)
    with io.VTKFile(result.mesh.comm, tmp_path / "a.pvd", "w") as file:
        file.write_mesh(result.mesh)
    result.export(tmp_path / "export.vtu")
    with pytest.warns(tu.SectionWarning, match="shared no nodes"):
        exported = tu.load(tmp_path / "export.vtu")
    # Above degree 2, DOLFINx writes this mesh's nodes as they are, not evenly spaced as VTK's.
    for section in [exported, *map(tu.load, tmp_path.glob("a_p0*.vtu"))][: 1 + (degree == 2)]:
        assert (area(section), holes(section)) == (pytest.approx(4 * pi, rel=0.05**degree), [1])

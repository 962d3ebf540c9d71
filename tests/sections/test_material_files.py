"""Materials from section files, from the layers of drawings and from the groups of meshes."""

import re
from math import pi

import ezdxf
import meshio
import numpy as np
import pytest
import shapely

import torsion_ufl as tu
from torsion_ufl.readers import material_values, resolve
from torsion_ufl.readers.section_tables import FORMAT
from torsion_ufl.support.runtime import gmsh_model

STIFF, SOFT = tu.Material(E=10, G=5, name="stiff"), tu.Material(E=3, G=1, name="soft")
# Muskhelishvili's series for [0, 3] × [0, 2], with G = 5 for y < 1 and else 1.
RECTANGLE = 7.948881816998
SLIT_RING = 5.976228475744  # the series for 1 < r < 2, with G = 1 for r < 1.5 and else 4
SKEW = 1.0459415201  # NGSolve's, for [0, 2] × [0, 1] with G = (3, 1, 2)
CORED_DISC = 19 * pi / 8  # R = 1, with G = 1 for r < ½ and else 5

MATERIALS = """
[materials]
stiff = { E = 10, G = 5 }
soft = { E = 3, nu = 0.5 }
"""
TWO = f"""{MATERIALS}
[[parts]]
outline = [[0, 0], [3, 0], [3, 2], [0, 2]]
material = "soft"

[[parts]]
section = "rectangle"
dimensions = {{ b = 1, h = 2 }}
shift = [0.5, 1]
material = "stiff"
"""
RING = """
[materials]
inner = { E = 2.5, G = 1 }
outer = { E = 10, G = [4, 0, 4], axes = "wall" }

[[parts]]
spine = [[1, 0], { to = [-1, 0], sweep = 180 }, { to = [1, 0], sweep = 180 }]
layers = [{ thickness = 0.5, material = "inner" }, { thickness = 0.5, material = "outer" }]
h1 = 0
"""


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        return tmp_path / "a.toml"

    return save


def areas(section, rel=1e-9):
    found = dict.fromkeys(section.material_names, 0)
    for name, moments in zip(section.material_names, section._part_moments, strict=True):
        found[name] += moments.area
    return pytest.approx(found, rel)


def holds(section, GJ, tol=1e-5):
    lower, upper = tu.solve(section, tol=tol).GJ_bounds
    return lower * (1 - 1e-10) <= GJ <= upper * (1 + 1e-10) and upper - lower <= tol * upper


def test_a_later_part_displaces_an_earlier_one(saved):
    result = tu.solve(tu.load(saved(TWO)))
    assert (pytest.approx(RECTANGLE), pytest.approx(32), None) == (result.GJ, result.EA, result.J)
    assert pytest.approx(RECTANGLE / 5) == tu.solve(tu.load(saved('reference = "stiff"' + TWO))).J
    assert tu.load(saved('reference = "stiff"' + TWO), reference="soft").reference.name == "soft"


def test_a_laminate_stays_intrinsic_when_it_is_placed(saved):
    ring = tu.load(saved(RING + "mirror = true\nrotate = 30\nshift = [5, 1]"))
    result = tu.solve(ring)
    assert (result.formulation, result.GJ) == ("intrinsic", pytest.approx(SLIT_RING))


def test_a_tensor_is_in_the_axes_of_the_file(saved):
    text = "materials.skew = { E = 1, G = [3, 1, 2] }\n[[parts]]\nmaterial = 'skew'\nrotate = 90\n"
    assert holds(tu.load(saved(text + "outline = [[0, 0], [1, 0], [1, 2], [0, 2]]")), SKEW)


def test_a_cut_goes_through_all_parts_before_it(saved):
    bore = "[[parts]]\nsection = 'circle'\nshift = [1, 1]\ndimensions.radius = "
    section = tu.load(saved(f"{TWO}{bore}0.5\ncut = true\n{bore}0.25\nmaterial = 'stiff'"))
    assert areas(section) == {"soft": 4 - pi / 8, "stiff": 2 - pi / 8 + pi / 16}
    assert (section.closed_cells, len(section.regions), section.warnings) == (1, 2, ())


def test_a_gap_between_materials_is_warned_of_or_welded(saved):
    text = TWO.replace(
        "[0, 0], [3, 0], [3, 2], [0, 2]", "[1.00001, 0], [3, 0], [3, 2], [1.00001, 2]"
    )
    with pytest.warns(tu.SectionWarning, match="weld") as caught:
        apart = tu.load(saved(text))
    assert (len(apart.regions), len(caught)) == (2, 1)
    for welded in (tu.load(apart, weld=1e-3), tu.load(saved("weld = 1e-3" + text))):
        assert (len(welded.regions), welded.warnings, welded.name) == (1, (), "a")
        assert areas(welded, rel=1e-4) == {"soft": 4, "stiff": 2}


def test_facets_are_smoothed_part_by_part(saved, tmp_path):
    (tmp_path / "disc.wkt").write_text(shapely.Point(0, 0).buffer(1).wkt)
    part = "[[parts]]\nsection = 'disc.wkt'\nmaterial = "
    text = f"smooth = 20\n{MATERIALS}{part}'stiff'\n{part}'soft'\nscale = 0.5"
    assert holds(tu.load(saved(text)), CORED_DISC)


def test_values_are_named_and_can_be_set(saved):
    name = str(saved(TWO))
    assert material_values(name) == {"stiff.E": 10, "stiff.G": 5, "soft.E": 3, "soft.nu": 0.5}
    soft, stiff = resolve(name, {"soft.E": 6, "stiff.G_yz": 1}).materials
    assert (soft.G, stiff.G) == (2, (5, 1, 5))
    with pytest.raises(tu.InputError, match=r"no 'stif.E'. Did you mean 'stiff.E'"):
        resolve(name, {"stif.E": 1})


def test_formats_up_to_the_present_one_are_read(saved):
    plain = "[[parts]]\nsection = 'circle'\ndimensions.radius = 1"
    for stated in ("", "format = 1\n", "format = 2\n"):
        assert not isinstance(tu.load(saved(stated + plain)), tu.Composite)
        assert areas(tu.load(saved(stated + TWO))) == {"soft": 4, "stiff": 2}
    with pytest.raises(tu.InputError, match=f"reads up to format {FORMAT}. Install a newer"):
        tu.load(saved(f"format = {FORMAT + 1}\na_new_key = 1\n{TWO}"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('material = "stiff"', "", "parts[2]: the part has no material"),
        ('material = "stiff"', 'material = "stif"', "parts[2]: [materials] has no 'stif'. Did"),
        ('material = "stiff"', 'material = "stiff"\ncut = true', "'cut' or 'material', not both"),
        ('material = "stiff"', 'materials.a = "stiff"', "parts[2]: `materials` are for the layers"),
        (MATERIALS, "", "parts[1]: [materials] has no 'soft'"),
        (MATERIALS, f"reference = 'steel'{MATERIALS}", "reference: [materials] has no 'steel'"),
        ("G = 5", "G = 0", "materials.stiff: G must be positive"),
        ("G = 5", "G = nan", "materials.stiff.G: must be a finite number"),
        ("G = 5", "G = [1, 2, 1]", "materials.stiff: G must be positive definite"),
        ("G = 5", "G = 'exp(y)'", "materials.stiff.G: must be a number"),
        (", G = 5", "", "materials.stiff: a material needs nu or G"),
        ("G = 5", "G = [1, 0, 2], axes = 'wall'", "part 2 (rectangle"),
    ],
)
def test_a_fault_is_named_with_its_place(saved, old, new, message):
    with pytest.raises(tu.InputError, match=f"a.toml: .*{re.escape(message)}"):
        tu.load(saved(TWO.replace(old, new)))


def drawn(path, **circles):
    drawing = ezdxf.new()
    for layer, radii in circles.items():
        for radius in radii:
            drawing.modelspace().add_circle((0, 0), radius, {"layer": layer})
    drawing.saveas(path)
    return path


@pytest.mark.parametrize("tube", [[1], [1, 0.5]])
@pytest.mark.parametrize("order", [1, -1])
def test_layers_are_materials_and_the_inner_one_holds(tmp_path, tube, order):
    file = drawn(tmp_path / "a.dxf", Core=[0.5], Tube=tube, Frame=[9])
    section = tu.load(file, materials=dict([("core", SOFT), ("Tube", STIFF)][::order], Frame=None))
    assert areas(section) == {"soft": pi / 4, "stiff": 3 * pi / 4}
    assert any("displaces" in note for note in section.notes) == (len(tube) == 1)


def test_layers_in_a_section_file(saved, tmp_path):
    drawn(tmp_path / "a.dxf", core=[1], tube=[2], frame=[9])
    text = f"{MATERIALS}[[parts]]\nsection = 'a.dxf'\nscale = 0.5\n"
    layers = "materials = { core = 'soft', tube = 'stiff', frame = false }"
    assert holds(tu.load(saved(text + layers)), CORED_DISC)
    with pytest.raises(tu.InputError, match="no material for the layer 'frame'"):
        tu.load(saved(text + layers.replace(", frame = false", "")))
    with pytest.raises(tu.InputError, match=r"no layer 'tub'\. Did you mean 'tube'"):
        tu.load(saved(text + layers.replace("tube", "tub")))


def test_a_duct_that_another_layer_fills_is_warned_of(tmp_path):
    materials = {"duct": STIFF, "slab": SOFT}
    with pytest.warns(tu.SectionWarning, match="may be meant to be empty"):
        tu.load(drawn(tmp_path / "a.dxf", duct=[1, 2], slab=[5]), materials=materials)
    empty = tu.load(drawn(tmp_path / "a.dxf", duct=[1, 2], slab=[5, 2]), materials=materials)
    assert (empty.closed_cells, empty.warnings) == (1, ())


def rectangle_mesh(path):
    """Quadrilaterals of tag 7 for y < 1, and triangles of tag 8 beside them."""
    points = np.array([(y, z, 0.0) for y in range(4) for z in range(3)])
    squares = np.array([(i, i + 3, i + 4, i + 1) for i in (0, 1, 3, 4, 6, 7)])
    triangles = squares[2:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    cells, tags = [("triangle", triangles), ("quad", squares[:2])], [[8] * 8, [7] * 2]
    meshio.Mesh(points, cells, cell_data={"material": tags}).write(path)
    return path


@pytest.mark.parametrize("name", ["a.vtu", "a.xdmf"])
def test_tags_are_materials(tmp_path, name):
    section = tu.load(rectangle_mesh(tmp_path / name), materials={7: STIFF, "8": SOFT})
    assert sorted(junction.point[1] for junction in section.junctions) == pytest.approx([0, 2])
    assert (section.notes, holds(section, RECTANGLE)) == ((), True)


def test_a_mesh_in_a_section_file(saved, tmp_path):
    rectangle_mesh(tmp_path / "a.vtu")
    text = f"{MATERIALS}[[parts]]\nsection = 'a.vtu'\nmaterials = {{ 7 = 'stiff', 8 = 'soft' }}\n"
    placed = tu.load(saved(f"reference = 'soft'{text}mirror = true\nrotate = 20"))
    assert pytest.approx(RECTANGLE, 1e-5) == tu.solve(placed, tol=1e-5).J
    plate = "[[parts]]\noutline = [[0, 2], [3, 2], [3, 3], [0, 3]]\nmaterial = 'stiff'"
    assert areas(tu.load(saved(text + plate))) == {"stiff": 5, "soft": 4}


def test_a_group_is_left_out_or_refused(tmp_path):
    file = rectangle_mesh(tmp_path / "a.vtu")
    assert areas(tu.load(file, materials={7: None, 8: SOFT})) == {"soft": 4}
    for materials, message in [
        ({8: SOFT}, r"cell at \(0.5, 0.5\) has no material: it is in the group 'material 7'"),
        ({9: SOFT}, "no group '9'. The groups are 'material 7', 'material 8'"),
        ({7: STIFF, 8: "soft"}, "needs a Material or None"),
        ({7: STIFF, 8: tu.Material(1, G=(1, 0, 2), axes="wall")}, "no spine"),
    ]:
        with pytest.raises(tu.InputError, match=message):
            tu.load(file, materials=materials)


def test_physical_groups_of_curved_cells(tmp_path):
    with gmsh_model():
        import gmsh

        occ = gmsh.model.occ
        disc, core = ([(2, occ.addDisk(0, 0, 0, r, r))] for r in (1, 0.5))
        _, (whole, inner) = occ.fragment(disc, core)
        occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [tag for _, tag in inner], name="Core")
        gmsh.model.addPhysicalGroup(2, [tag for _, tag in whole], name="all")
        gmsh.model.mesh.setSize(gmsh.model.getEntities(0), 0.3)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(3)
        gmsh.write(str(tmp_path / "a.msh"))
    result = tu.solve(tu.load(tmp_path / "a.msh", materials={"core": SOFT, "all": STIFF}), tol=1e-5)
    assert (result.GJ, result.tau_max) == pytest.approx((CORED_DISC, 5 / CORED_DISC), 1e-3)
    assert "mesh's domain" in str(result.notes)

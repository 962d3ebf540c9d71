"""What Jupyter shows for a section and a result."""

import base64
import io
from html.parser import HTMLParser
from math import pi

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib.image import imread
from support import python

import torsion_ufl as tu

MARKUP = '<b>a & b</b> "$x^$" </td><script>{0}'
TAGS = {"div", "p", "b", "img", "table", "tr", "td"}


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.texts, self.rows = [], [], []
        self.feed(shown._repr_html_())
        self.table = {row[0]: row[1:] for row in self.rows}

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "tr":
            self.rows.append([])
        if tag == "img":
            self.image = dict(attributes)

    def handle_data(self, text):
        self.texts.append(text)
        if self.tags[-1:] == ["td"] and text != "\n":
            self.rows[-1].append(text)

    @property
    def pixels(self):
        return imread(io.BytesIO(base64.b64decode(self.image["src"].partition(",")[2])))


def test_a_section():
    page = Page(tu.shapes.hollow_rectangle(h=4, b=3, t=1).named("box", unit="cm"))
    assert page.table["area"] == ["10", "cm²"]
    assert page.table["second moments Iy, Iz, Iyz"] == ["15.33333, 8.833333, 0", "cm⁴"]
    assert page.table["parts, holes"] == ["1, 1"]
    assert page.pixels.std() > 0.02


def test_a_result():
    page = Page(tu.solve(tu.shapes.ellipse(2, 1)))
    assert float(page.table["torsion constant J"][0]) == pytest.approx(8 * pi / 5)
    assert float(page.table["τ_max per unit torque"][0]) == pytest.approx(1 / pi, rel=1e-4)
    assert page.pixels.std() > 0.1


def test_stresses():
    """In an ellipse ω = 0.6 yz, which is largest at 0.6, and I_ω = 0.36 π a³b³/24."""
    result = tu.solve(tu.shapes.ellipse(2, 1).named(MARKUP), tol=1e-8)
    page = Page(result.stresses(primary_torque=-3, bimoment=1))
    assert set(page.tags) == TAGS and set(page.table) == {"largest |σ|", "largest |τ_p|"}
    assert float(page.table["largest |σ|"][0].split()[0]) == pytest.approx(5 / pi, rel=1e-3)
    assert page.table["largest |τ_p|"][0].startswith(f"{3 / pi:.4g} at (")
    assert page.pixels.std() > 0.1

    sharp = tu.solve(tu.shapes.angle(a=3, b=3, t=1), mesh_size=1).stresses(primary_torque=1)
    assert Page(sharp).table["largest |τ_p|"][0] == "unbounded"


def test_what_is_undefined_comes_with_its_reason():
    angle = tu.shapes.angle(a=3, b=3, t=1)
    page = Page(tu.solve(tu.union(angle, angle.translated(5, 0)), mesh_size=1))
    assert page.table["τ_max per unit torque"] == ["unbounded"]
    assert page.table["warping constant I_ω"] == ["undefined"]
    assert any("re-entrant corners (" in text for text in page.texts)


def assert_stays_text(text, show):
    page = Page(show(tu.shapes.circle(1).named(text, unit=text, notes=(text,))))
    assert set(page.tags) == TAGS
    assert page.tags.count("b") == 1
    assert page.image["alt"].startswith(text)
    assert page.table["area"][1] == text + "²"
    assert f"Note: {text}." in page.texts


@settings(max_examples=5)
@given(st.text("<>&\"'$\\{}_^%#ab", min_size=1, max_size=12))
@example(MARKUP)
def test_a_users_text_stays_text_in_a_section(text):
    assert_stays_text(text, lambda section: section)


def test_a_users_text_stays_text_in_a_result():
    assert_stays_text(MARKUP, lambda section: tu.solve(section, mesh_size=1))


def test_nothing_for_pictures_is_imported_until_it_is_used():
    script = "import sys, torsion_ufl as tu; tu.solve(tu.load('IPE 80')); print(*sys.modules)"
    modules = set(python("-c", script).stdout.split())
    assert "ufl" in modules
    assert not modules & {"matplotlib", "pyvista", "vtkmodules", "torsion_ufl.results.export"}

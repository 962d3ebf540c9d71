"""The bar in 3D, drawn with no display."""

import base64
import html
import io
import json
import os
import re
import socket
import sys
import zipfile
from math import pi, radians

import numpy as np
import PIL.Image
import pytest
import pyvista
from matplotlib import colormaps
from matplotlib.image import imread
from support import python

import torsion_ufl as tu


@pytest.fixture(scope="module")
def ellipse():
    return tu.solve(tu.shapes.ellipse(2, 1).translated(5, 3), tol=1e-9)


def surface_of(plotter):
    surface = plotter.actors["bar"].mapper.dataset.copy()
    plotter.close()
    return surface


def assert_drawn(file):
    """A good part of the picture is coloured, and the high end of the colours is in it."""
    pixels = imread(file)[..., :3].reshape(-1, 3)
    assert (np.ptp(pixels, axis=1) > 0.2).mean() > 0.05
    assert (np.abs(pixels - colormaps["viridis"](1.0)[:3]).max(axis=1) < 0.2).mean() > 0.002


@pytest.mark.parametrize("twist", [50, -200, 0])
def test_an_elliptic_bar_moves_as_saint_venant_found(ellipse, twist):
    surface = surface_of(ellipse.bar(length=7, twist=twist))
    rate, (x, y, z) = radians(twist) / 7, (surface.points - (0, 5, 3)).T

    # Undo the motion: find the section that each point came from.
    start = x
    for _ in range(200):
        place = (y + 1j * z) * np.exp(-1j * rate * start)
        start = (start + x + rate * 0.6 * place.real * place.imag) / 2  # ψ = −0.6 yz
    y, z = place.real, place.imag
    on_an_end = np.minimum(abs(start), abs(start - 7)) < 1e-5
    assert (on_an_end | (abs(y**2 / 4 + z**2 - 1) < 1e-5)).all()
    assert 0.02 < on_an_end.mean() < 0.98
    np.testing.assert_allclose(surface["tau"], np.hypot(z, y / 4) / pi, atol=1e-4)


def test_the_surface_encloses_the_material():
    surface = surface_of(tu.solve(tu.shapes.tube(1.5, 1)).bar(length=3))
    a, b, c = surface.points[surface.regular_faces.T]
    assert np.sum(a * np.cross(b, c)) / 6 == pytest.approx(3 * pi * 3, rel=2e-3)


def test_a_picture_off_screen(ellipse, tmp_path):
    ellipse.bar(path=tmp_path / "new" / "bar.png").close()
    assert_drawn(tmp_path / "new" / "bar.png")


ON_RANKS = """
import sys
import torsion_ufl as tu

tu.solve(tu.shapes.open_tube(angle=60), divisions="1x1", degree=3).bar(path=sys.argv[1])
"""


def test_three_ranks_of_which_one_has_no_cells(tmp_path):
    no_display = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    no_display.pop("VTK_DEFAULT_OPENGL_WINDOW", None)
    done = python("-c", ON_RANKS, tmp_path / "bar.png", ranks=3, env=no_display)
    assert done.returncode == 0, done.stderr
    assert_drawn(tmp_path / "bar.png")


@pytest.mark.skipif(sys.platform != "linux", reason="hides Linux's libraries")
def test_without_opengl_there_is_an_error_and_no_crash(tmp_path):
    for library in ("libEGL.so", "libEGL.so.1", *(f"libOSMesa.so{n}" for n in ("", ".6", ".8"))):
        (tmp_path / library).touch()
    hidden = os.environ | {"DISPLAY": "", "LD_LIBRARY_PATH": str(tmp_path)}
    done = python("-c", ON_RANKS, tmp_path / "bar.png", env=hidden)
    assert done.returncode == 1
    assert "SetupError: Drawing in 3D needs OpenGL" in done.stderr


def test_without_pyvista(ellipse, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvista", None)
    with pytest.raises(tu.SetupError, match="pip install pyvista"):
        ellipse.bar()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": 0}, "length must be positive"),
        ({"twist": float("nan")}, "finite"),
        ({"twist": 1e9}, "within ±720°"),
        ({"path": "bar.stl"}, "must end in .png"),
    ],
)
def test_bad_arguments(ellipse, options, message):
    with pytest.raises(tu.InputError, match=message):
        ellipse.bar(**options)


@pytest.fixture
def in_a_notebook(monkeypatch):
    """One in which any use of a socket is an error."""
    for method in ("bind", "connect"):
        monkeypatch.setattr(socket.socket, method, lambda *args: pytest.fail("used a socket"))
    monkeypatch.setattr(pyvista.global_theme, "notebook", True)
    monkeypatch.setattr(pyvista.global_theme, "jupyter_backend", None)


def test_a_notebook_holds_the_whole_scene(ellipse, in_a_notebook):
    pytest.importorskip("trame_vtk")
    plotter = ellipse.bar()
    shown = plotter.show(return_viewer=True)._repr_mimebundle_()
    page = html.unescape(shown["text/html"])
    assert "Content-Security-Policy" in page
    packed = base64.b64decode(re.search('const base64Str = "(.*?)"', page)[1])
    arrays = json.loads(zipfile.ZipFile(io.BytesIO(packed)).read("index.json"))["hashes"]
    sent = {base64.b64decode(array["content"]) for array in arrays.values()}
    assert surface_of(plotter).points.tobytes() in sent
    assert_drawn(io.BytesIO(shown["image/png"]))
    assert pyvista.global_theme.jupyter_backend is None


@pytest.mark.parametrize("why", ["the user's theme", "an argument", "no trame-vtk"])
def test_a_still_picture_in_a_notebook(ellipse, in_a_notebook, monkeypatch, why):
    options = {"jupyter_backend": "static"} if why == "an argument" else {}
    if why == "the user's theme":
        pyvista.set_jupyter_backend("static")
    if why == "no trame-vtk":
        monkeypatch.setitem(sys.modules, "trame_vtk", None)
    plotter = ellipse.bar()
    assert isinstance(plotter.show(return_viewer=True, **options), PIL.Image.Image)
    plotter.close()

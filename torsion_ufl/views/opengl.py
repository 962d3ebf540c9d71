"""Loading pyvista, with a clear error where it cannot draw."""

import functools
import importlib.util
import os
import subprocess
import sys
from typing import Any

from ..errors import SetupError

_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow

window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.Render()
assert window.SupportsOpenGL()
print(window.GetClassName())
"""


def pyvista() -> Any:
    try:
        import pyvista
    except ImportError as error:
        raise SetupError(f"Drawing in 3D needs pyvista ({error}): pip install pyvista") from None
    return pyvista


def plotter(*, off_screen: bool) -> Any:
    """A plotter that a notebook shows within the page, unless the user has chosen another way.

    pyvista's default would start a server on a port of its own, and download a viewer.
    """
    options = {"off_screen": True, "window_size": (1200, 800)} if off_screen else {}
    new = pyvista().Plotter(**options)
    if new.notebook and not new.theme.jupyter_backend and importlib.util.find_spec("trame_pyvista"):
        new.theme.jupyter_backend = "html"
    return new


@functools.cache
def choose_window() -> str:
    """The kind of window that works here, which VTK is told to use.

    VTK crashes where it finds no OpenGL, so it tries in a process of its own first.
    """
    probe = subprocess.run(
        [sys.executable, "-P", "-c", _PROBE], stdin=subprocess.DEVNULL, capture_output=True
    )
    if probe.returncode:
        raise SetupError(
            "Drawing in 3D needs OpenGL, and VTK found no display, EGL or OSMesa. "
            "On Debian and Ubuntu: apt-get install libosmesa6"
        )
    window = probe.stdout.split()[-1].decode()
    os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", window)  # else it warns of each that fails
    return window

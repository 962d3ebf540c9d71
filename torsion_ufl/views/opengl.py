"""Loading pyvista, with a clear error where it cannot draw."""

import functools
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
    """The pyvista module, or a `SetupError` that says how to get it."""
    try:
        import pyvista
    except ImportError as error:
        raise SetupError(f"Drawing in 3D needs pyvista ({error}): pip install pyvista") from None
    return pyvista


def plotter(*, off_screen: bool) -> Any:
    """An empty scene.

    Args:
        off_screen: Whether it is only to be saved as a picture.

    Returns:
        A pyvista plotter, which a notebook shows within its page.
    """
    pyvista()
    from .scene import PagePlotter

    return PagePlotter(off_screen=True, window_size=[1200, 800]) if off_screen else PagePlotter()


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

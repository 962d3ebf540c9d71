"""A pyvista plotter whose scene a notebook shows within its page, with no server.

pyvista's own interactive views, "html" among them, start a server on a further port and download
a viewer. Here the scene goes straight into the vtk.js page that trame-vtk ships.
"""

import html
import importlib.util
import io
import json
import zipfile
from typing import Any

import pyvista

_FRAME = '<iframe title="3D view" srcdoc="{}" width="100%" height="500" style="border: 0"></iframe>'
_ICONS = "https://kitware.github.io/vtk-js/icon/"  # all that today's viewer would fetch
_NO_FETCHING = (  # and the browser holds any later one to the same
    '<meta http-equiv="Content-Security-Policy" '
    """content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:">"""
)


class PagePlotter(pyvista.Plotter):
    """A `pyvista.Plotter` that needs neither the internet nor a port in a notebook."""

    def show(self, *args: Any, **options: Any) -> Any:
        """Show the scene. Without trame-vtk, a notebook gets a still picture.

        Args:
            *args: As for `pyvista.Plotter.show`.
            **options: Likewise. A Jupyter backend that the user chooses is obeyed.

        Returns:
            What `pyvista.Plotter.show` returns.
        """
        if not self.notebook or self.theme.jupyter_backend or options.get("jupyter_backend"):
            return super().show(*args, **options)
        if not importlib.util.find_spec("trame_vtk"):
            options.update(jupyter_backend="static")
            return super().show(*args, **options)
        from IPython.display import display

        options.update(jupyter_backend="none", auto_close=False)
        returned = super().show(*args, **options)
        view = _View(self)
        if options.get("return_viewer"):
            return view
        display(view)
        return returned


class _View:
    """The scene to turn and zoom, and a still picture for readers that run no scripts."""

    def __init__(self, plotter: pyvista.Plotter) -> None:
        plotter.screenshot(still := io.BytesIO())
        frame = _FRAME.format(html.escape(_page(plotter.render_window)))
        self._formats = {"text/html": frame, "image/png": still.getvalue()}

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self._formats


def _page(window: Any) -> str:
    """An HTML page that holds the viewer and all that is in a VTK render window."""
    from trame_vtk.modules.vtk import serializers
    from trame_vtk.tools.vtksz2html import write_html

    serializers.initialize_serializers()
    context = serializers.SynchronizationContext()
    scene = serializers.serialize(None, window, serializers.reference_id(window), context, 1)
    arrays = {
        array["hash"]: array | {"content": context.get_cached_data_array(array["hash"], False)}
        for array in serializers.extract_array_hash(scene)
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("index.json", json.dumps({"hashes": arrays, "scene": scene}))
    write_html(packed.getvalue(), page := io.StringIO())
    return page.getvalue().replace(_ICONS, "data:,").replace("<head>", f"<head>{_NO_FETCHING}", 1)

"""Draw the pictures of the README and of docs/exploring.md: python scripts/pictures.py."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import torsion_ufl as tu
from torsion_ufl.views.style import rendered

PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"
SIZE = (840, 600)  # pixels, of the two that stand side by side
DPI = 140


def bar() -> Image.Image:
    """IPE 400, twisted by 40°."""
    plotter = tu.solve(tu.load("IPE 400")).bar(length=1000, twist=40)
    plotter.off_screen = True
    plotter.window_size = SIZE
    plotter.camera.zoom(1.3)
    plotter.enable_anti_aliasing("msaa")
    return Image.fromarray(plotter.screenshot())


def convergence() -> Image.Image:
    """The study of the README."""
    grid = {
        "formulation": ["intrinsic", "cartesian"],
        "degree": [1, 2],
        "divisions": ["1x10", "2x20", "4x40", "8x80", "16x160"],
    }
    results = tu.Study("open-tube", grid).run(progress=False)
    picture = results.plot(x="dofs", y="J_error")
    picture.set_size_inches(SIZE[0] / DPI, SIZE[1] / DPI)
    return as_image(picture)


def l_section() -> Image.Image:
    """The mesh and the fields of the paper's L, with a patch at its fillet."""
    return as_image(tu.solve(tu.shapes.l_section(), formulation="patched").plot())


def as_image(picture: Figure) -> Image.Image:
    """A figure's pixels, with a palette to keep the file small."""
    image = Image.open(io.BytesIO(rendered(picture, "png", dpi=DPI))).convert("RGB")
    return image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


if __name__ == "__main__":
    for draw in (bar, convergence, l_section):
        draw().save(PICTURES / f"{draw.__name__}.png", optimize=True)

"""Drawings that the tests make for themselves."""

import warnings

import ezdxf
import pytest

import torsion_ufl as tu


class Sheet:
    """A new drawing, and the section that it gives once saved."""

    def __init__(self, folder, version="R2010"):
        self.doc, self.path = ezdxf.new(version, units=0), folder / "drawing.dxf"
        self.model = self.doc.modelspace()

    def load(self, **options):
        """The section, which must come without a warning."""
        self.doc.saveas(self.path)
        with warnings.catch_warnings(action="error", category=tu.SectionWarning):
            return tu.load(self.path, **options)

    def warns(self, message, **options):
        self.doc.saveas(self.path)
        with pytest.warns(tu.SectionWarning, match=message) as caught:
            section = tu.load(self.path, **options)
        assert [str(warning.message) for warning in caught] == list(section.warnings)
        return section

    def refuses(self, message, **options):
        with pytest.raises(tu.InputError, match=message):
            self.load(**options)


def lines(layout, points, **attributes):
    for start, end in zip(points, [*points[1:], points[0]], strict=True):
        layout.add_line(start, end, dxfattribs=attributes)


def corners(y0, z0, y1, z1):
    return [(y0, z0), (y1, z0), (y1, z1), (y0, z1)]


def plate(layout, *box, **attributes):
    return layout.add_lwpolyline(corners(*box), close=True, dxfattribs=attributes)

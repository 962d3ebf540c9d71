"""From the strokes of a drawing to its section, with a word wherever it can be read in two ways."""

from dataclasses import dataclass

import shapely

from ...errors import InputError, place
from ...geometry.booleans import combined, in_any
from ...geometry.chaining import WIDEST_GAP, tolerances
from ...geometry.outline import Outline
from ...support.arrays import Point
from .border import border_of
from .hatches import joined, reconciled
from .linework import enclosed
from .strays import figures, is_mark
from .strokes import Remarks, Stroke, choice, line_of
from .walls import walls_and_lines

BOUNDARIES = ("curves", "walls", "hatches", "inner")


@dataclass(frozen=True)
class Reading:
    """A way to read a drawing.

    Args:
        boundary: One of `BOUNDARIES`, or None to judge by what is drawn.
        weld: A width up to which the user wants gaps closed.
        labels: Where the drawing has texts and dimensions.
    """

    boundary: str | None
    weld: float | None
    labels: tuple[Point, ...] = ()

    def section(self, strokes: list[Stroke], remarks: Remarks) -> Outline | None:
        """The section of a whole sheet.

        Args:
            strokes: Curves and hatches.
            remarks: Receives what was mended, left out or doubted.

        Returns:
            None if nothing encloses an area.
        """
        border = border_of(strokes, self.labels) if self.boundary != "curves" else None
        if border is None:
            if self.boundary == "inner":
                raise InputError(f"{choice('inner')} needs a rectangle around all other curves")
            return self._material(strokes, remarks)

        if self.boundary != "inner" and not border.is_certain:
            try:
                section = self._material(strokes, tried := Remarks())
            except InputError as error:
                if len(border.strokes) == 1 or not border.is_roomy:
                    raise
                advice = f"If the rectangle around all is a border, give {choice('inner')}"
                raise InputError(f"{error}. {advice}") from None
            if section is not None and border.is_likely(section, self.labels):
                remarks.warnings.append(
                    f"{border} was taken as the outline, and what is in it as holes. If it is the "
                    f"sheet's border, give {choice('inner')}; if not, {choice('curves')}."
                )
            remarks.extend(tried)
            return section

        section = self._material(border.content, tried := Remarks())
        if section is None and self.boundary != "inner":  # a plate with nothing but marks on it
            return self._material(strokes, remarks)
        remarks.leave_out(stroke.curves for stroke in border.strokes)
        message = f"{border} was taken as the sheet's border, and left out."
        if self.boundary == "inner":
            remarks.notes.append(message)
        else:
            remarks.warnings.append(
                f"{message} If it is the outline, give {choice('curves')}; "
                f"if not, {choice('inner')}."
            )
        remarks.extend(tried)
        return section

    def drawn(
        self, lines: list[Stroke], remarks: Remarks, is_hatched: bool = False
    ) -> Outline | None:
        """The section that curves alone give.

        Args:
            lines: Strokes that are no hatches.
            remarks: Receives what was mended, left out or doubted.
            is_hatched: Whether the drawing has hatches too.

        Returns:
            None if they enclose no area.
        """
        walls: list[Outline] = []
        if self.boundary != "curves":
            walls, lines = walls_and_lines(
                lines, is_hatched=is_hatched, all_walls=self.boundary == "walls", remarks=remarks
            )
        inner = enclosed([stroke.curves for stroke in lines], self.weld, remarks)
        if not walls:
            return inner
        if inner is not None and self.boundary != "walls":
            remarks.warnings.append(
                f"The wide polyline at {place(walls[0].regions[0].outer[0].start)} was added to "
                f"the outlines as a wall. If it is only a symbol, give {choice('curves')}."
            )
        parts = walls if inner is None else [inner, *walls]
        section = parts[0] if len(parts) == 1 else combined("section", parts, in_any, self.weld)
        remarks.notes += section.notes
        return section

    def _material(self, strokes: list[Stroke], remarks: Remarks) -> Outline | None:
        lines = [stroke for stroke in strokes if stroke.hatched is None]
        areas = [stroke.hatched for stroke in strokes if stroke.hatched is not None]
        if not areas:
            return self.drawn(lines, remarks)
        of_hatches, of_lines = Remarks(), Remarks()
        try:
            drawn = self.drawn(lines, of_lines, is_hatched=True)
        except InputError:
            hatched = joined(areas, self.weld, remarks)
            self._leave_out(lines, hatched, remarks)
            return hatched
        if of_lines.warnings:  # open curves raise no doubt if they only retrace a hatch
            rim = _along(areas)
            others = [s for s in strokes if s.hatched or not rim.covers(s.lines)]
            if len(others) < len(strokes):
                return self._material(others, remarks)
        if drawn is None:
            remarks.extend(of_lines)
            return joined(areas, self.weld, remarks)
        try:
            section = reconciled(drawn, joined(areas, self.weld, of_hatches), remarks)
        except InputError:  # hatches that meet in points, such as a chequered symbol
            section = drawn
        if section is drawn:
            remarks.ignored.update(stroke.placed.kind for stroke in strokes if stroke.hatched)
        else:
            remarks.extend(of_hatches)
        remarks.extend(of_lines)
        return section

    def _leave_out(self, lines: list[Stroke], hatched: Outline, remarks: Remarks) -> None:
        """Says that curves which give no section have given way to the hatches."""
        curves = [curve for stroke in lines for curve in stroke.curves]
        within = tolerances(curves + [curve for loop in hatched.loops() for curve in loop])
        rim = _along([hatched])
        off = [curve for curve in curves if not rim.covers(line_of((curve,)))]
        remarks.leave_out([tuple(off)])
        message = "The curves form no outline, so the section is what is hatched."
        if doubts := [figure for figure in figures(off, within) if not is_mark(figure, within)]:
            remarks.warnings.append(
                f"{message} Those at {place(doubts[0][0].start)} were left out. "
                f"If that is right, give {choice('hatches')}; {choice('curves')} shows their fault."
            )
        else:
            remarks.notes.append(message)


def _along(areas: list[Outline]) -> shapely.Geometry:
    """The band in which a curve counts as drawn along the boundary of one of these."""
    rims = shapely.MultiLineString([line_of(loop) for area in areas for loop in area.loops()])
    band = rims.buffer(WIDEST_GAP * max(area.size for area in areas))
    shapely.prepare(band)
    return band

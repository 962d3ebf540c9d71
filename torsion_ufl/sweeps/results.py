"""`Results`: a study's table, and its forms for a paper."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..errors import InputError
from ..support.parallel import Comm, check_in_step, on_root
from . import tables
from .analysis import analysed
from .columns import column_named
from .curves import chosen_plots
from .latex import latex
from .lines import Line, lines_of
from .spread import spread
from .store import Store, write, writing
from .stored import FAILED, OK, Plan, Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ..views.style import FigSize


class Results:
    """What `Study.run` returns. Under MPI every rank holds all of it."""

    def __init__(self, plan: Plan, records: dict[str, Record], comm: Comm | None = None) -> None:
        self._plan, self._records, self._comm = plan, records, comm

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """Open a sweep's folder, even while it runs. This needs no MPI or DOLFINx.

        Args:
            folder: The `out` of a run.

        Returns:
            The results that are stored there.
        """
        store = Store(Path(folder))
        plan = store.plan()
        keys = {key for row in plan.rows for key in (row.case, row.reference) if key}
        return cls(plan, store.records(keys))

    @cached_property
    def table(self) -> "DataFrame":
        """One row for each case. Figures and tables follow it: add columns, or assign a part."""
        import pandas as pd

        table = pd.DataFrame(self._solved)
        return table.astype({name: float for name in table if table[name].isna().all()})

    @property
    def failures(self) -> list[str]:
        """A line for each case that failed, is missing or fell short of its tolerance."""
        plan, failures = self._plan, []
        for line in self._solved:
            if line["status"] != OK:
                cause = [tables.case_name(plan, line), line["status"], line["note"]]
                failures.append(": ".join(filter(None, cause)))
        of_references = []
        for row in plan.rows:
            if record := self._records.get(row.reference or ""):
                causes = [record.failures.get(row.slot(name)) for name in plan.quantities]
                for text in filter(None, [record.note] if record.status == FAILED else causes):
                    of_references.append(f"the reference for {record.inputs['section']}: {text}")
        return [*failures, *dict.fromkeys(of_references)]

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        ax: "Axes | None" = None,
        figsize: "FigSize | None" = None,
    ) -> "Figure":
        """Draw one column of `table` against another. Collective if there is a `path`.

        Args:
            path: A file to save it to.
            x: A column; by default that of the study's first figure.
            y: Likewise.
            ax: The matplotlib axes to draw on; by default those of a new figure.
            figsize: The new figure's width and height in inches, or its width, as in "85mm".

        Returns:
            The figure.
        """
        from ..views.style import save_on_root
        from .plots import study_figure

        lines = self._lines
        first = chosen_plots(self._plan, lines)[0]
        x = column_named(list(lines[0]), "x", x or first[0])
        y = column_named(list(lines[0]), "y", y or first[1])
        picture = study_figure(self._plan, lines, x, y, ax, figsize)
        if path is not None:
            self._check_in_step()
            save_on_root(picture, Path(path), self._comm)
        return picture

    def to_markdown(self, columns: Sequence[str] | None = None) -> str:
        """Write the tables as Markdown.

        Args:
            columns: Those of `table` to show in one table; by default each quantity gets one.

        Returns:
            A page with the tables, the warnings and the notes.
        """
        chosen = None if columns is None else list(self._headings(columns))
        return tables.markdown(self._plan, self._lines, chosen)

    def to_latex(
        self,
        columns: Sequence[str] | Mapping[str, str] | None = None,
        *,
        caption: str | None = None,
        label: str | None = None,
        fit: bool = False,
        escape: bool = True,
    ) -> str:
        """Write the tables for a document that uses booktabs.

        Args:
            columns: Those of `table` to show in one table, or a mapping from them to their
                headings. By default each quantity gets a table.
            caption: By default the study's name, and what all rows share.
            label: For LaTeX to refer to. Further tables get ":2", ":3" and so on after it.
            fit: Whether to fit one column of a page: values get six digits, leading labels become
                subheadings, and a table that is still too wide is scaled down, with graphicx.
            escape: Whether the caption and the headings are plain text, or else LaTeX.

        Returns:
            The LaTeX source.
        """
        chosen = None if columns is None else self._headings(columns)
        return latex(
            self._plan, self._lines, chosen, caption=caption, label=label, fit=fit, escape=escape
        )

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write results.csv, results.md, results.tex, and the figures as PNG and PDF. Collective.

        Args:
            folder: It is made if need be.
        """
        out = Path(folder)
        plots: dict[str, tuple[str, str]] = {}
        for x, y in dict.fromkeys(chosen_plots(self._plan, self._lines)):
            stem = re.sub(r"\W", "_", f"{y[:50]}_vs_{x[:50]}")  # a quantity's name is any text
            taken = stem.casefold() in map(str.casefold, plots)
            plots[f"{stem}_{len(plots) + 1}" if taken else stem] = x, y

        def draw(stem: str, group: Comm = None) -> None:
            self._write_figure(out / stem, *plots[stem])

        self._check_in_step()
        if self._comm is None:
            self._write_tables(out, plots)
            for stem in plots:
                draw(stem)
        else:
            on_root(self._comm, lambda: self._write_tables(out, plots))
            spread(list(plots), draw, self._comm, shared=out)

    def __len__(self) -> int:
        return len(self._plan.rows)

    def __repr__(self) -> str:
        return f"<Results of {self._plan.name!r}: {tables.summary(self._solved)}>"

    def _repr_html_(self) -> str:
        from .notebook import results_html

        return results_html(self._plan, self._lines, self.plot())

    @cached_property
    def _solved(self) -> list[Line]:
        return analysed(self._plan, self._records)

    @property
    def _lines(self) -> list[Line]:
        """The rows as the user has left them. pandas is not loaded unless `table` was used."""
        return lines_of(self.table, self._solved) if "table" in vars(self) else self._solved

    def _headings(self, columns: Iterable[str]) -> dict[str, str | None]:
        known, names = list(self._lines[0]), [columns] if isinstance(columns, str) else [*columns]
        if not names:
            raise InputError("columns: the list is empty")
        given = columns if isinstance(columns, Mapping) else {}
        return {column_named(known, "columns", name): given.get(name) for name in names}

    def _check_in_step(self) -> None:
        if self._comm is not None:
            check_in_step(self._comm, "write")

    def _write_tables(self, folder: Path, stems: Iterable[str]) -> None:
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        figures = "".join(f"\n![]({stem}.png)\n" for stem in stems)
        write(folder / "results.csv", tables.csv_text(self._lines).encode())
        write(folder / "results.md", (self.to_markdown() + figures).encode())
        write(folder / "results.tex", self.to_latex().encode())

    def _write_figure(self, stem: Path, x: str, y: str) -> None:
        from ..views.style import rendered

        picture = self.plot(x=x, y=y)
        for kind in ("png", "pdf"):
            write(stem.with_suffix(f".{kind}"), rendered(picture, kind, trimmed=False))
            picture.set_layout_engine("none")  # laid out once, which takes half the time

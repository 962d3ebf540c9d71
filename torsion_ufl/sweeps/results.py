"""`Results`: a study's table, and its forms for a paper."""

import io
import os
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ..support.parallel import Comm, check_in_step, on_root
from . import tables
from .analysis import Line, analysed
from .columns import columns
from .curves import chosen_plots
from .planning import column
from .spread import spread
from .store import Store, write, writing
from .stored import FAILED, OK, Plan, Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Results:
    """What `Study.run` returns. Under MPI every rank holds all of it."""

    def __init__(self, plan: Plan, records: dict[str, Record], comm: Comm | None = None) -> None:
        self._plan, self._records, self._comm = plan, records, comm

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """The results in a sweep's folder, even while it runs. This needs no MPI or DOLFINx."""
        store = Store(Path(folder))
        plan = store.plan()
        keys = {key for row in plan.rows for key in (row.case, row.reference) if key}
        return cls(plan, store.records(keys))

    @cached_property
    def table(self) -> "DataFrame":
        """One row for each case, as in results.csv."""
        import pandas as pd

        table = pd.DataFrame(self._lines, columns=columns(self._plan))
        return table.astype({name: float for name in table if table[name].isna().all()})

    @property
    def failures(self) -> list[str]:
        """A line for each case that failed, is missing or fell short of its tolerance."""
        plan, failures = self._plan, []
        for line in self._lines:
            if line["status"] != OK:
                cause = [tables.case_name(plan, line), line["status"], line["note"]]
                failures.append(": ".join(filter(None, cause)))
        for key in dict.fromkeys(row.reference for row in plan.rows):
            if (record := self._records.get(key or "")) and record.status == FAILED:
                failures.append(f"the reference for {record.inputs['section']}: {record.note}")
        return failures

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
    ) -> "Figure":
        """Column `y` against column `x`; by default, the study's first figure.

        It is saved too if a `path` is given, which is collective.
        """
        from ..views.style import _write, picture_path
        from .plots import study_figure

        first = chosen_plots(self._plan, self._lines)[0]
        x, y = column(self._plan, "x", x or first[0]), column(self._plan, "y", y or first[1])
        picture = study_figure(self._plan, self._lines, x, y)
        if path is not None:
            self._once(lambda: _write(picture, picture_path(Path(path))))
        return picture

    def to_markdown(self) -> str:
        return tables.markdown(self._plan, self._lines)

    def to_latex(self) -> str:
        """A table for each quantity, for a document that uses booktabs."""
        from .latex import latex

        return latex(self._plan, self._lines)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """results.csv, results.md, results.tex, and the figures as PNG and PDF. Collective."""
        out = Path(folder)
        plots = {f"{y}_vs_{x}": (x, y) for x, y in chosen_plots(self._plan, self._lines)}
        self._once(lambda: self._write_tables(out, plots))

        def draw(stem: str, group: Comm = None) -> None:
            self._write_figure(out / stem, *plots[stem])

        if self._comm is None:
            for stem in plots:
                draw(stem)
        else:
            spread(list(plots), draw, self._comm)

    def __len__(self) -> int:
        return len(self._plan.rows)

    def __repr__(self) -> str:
        return f"<Results of {self._plan.name!r}: {tables.summary(self._lines)}>"

    def _repr_html_(self) -> str:
        from .notebook import results_html

        return results_html(self._plan, self._lines, self.plot())

    @cached_property
    def _lines(self) -> list[Line]:
        return analysed(self._plan, self._records)

    def _once(self, work: Callable[[], None]) -> None:
        if self._comm is None:
            work()
        else:
            check_in_step(self._comm, "write")
            on_root(self._comm, work)

    def _write_tables(self, folder: Path, stems: Iterable[str]) -> None:
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        figures = "".join(f"\n![]({stem}.png)\n" for stem in stems)
        write(folder / "results.csv", tables.csv_text(self._plan, self._lines).encode())
        write(folder / "results.md", (self.to_markdown() + figures).encode())
        write(folder / "results.tex", self.to_latex().encode())

    def _write_figure(self, stem: Path, x: str, y: str) -> None:
        picture = self.plot(x=x, y=y)
        for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            picture.savefig(data := io.BytesIO(), format=kind, dpi=200, metadata=metadata)
            write(stem.with_suffix(f".{kind}"), data.getvalue())
            picture.set_layout_engine("none")  # laid out once, which takes half the time

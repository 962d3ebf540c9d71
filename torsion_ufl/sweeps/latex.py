"""A study's tables for LaTeX. They need booktabs, and longtable if they are longer than a page."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import batched, groupby

from ..errors import InputError
from .cell_text import DIGITS, SELF_EXPLAINING
from .columns import SYMBOLS, split
from .lines import Line
from .stored import Plan
from .tables import Block, blocks

PAGE = 44  # rows
_COMPACT = r"\footnotesize\setlength{\tabcolsep}{3pt}"  # nine columns then fit an article's text
_SHRINK = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_CONTINUED = r"(continued)\par\smallskip"
_FIT_DIGITS = 6

_ESCAPES = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*`"},  # an argument after \\, or half of a ligature
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "ο": "o",
    "ς": r"$\varsigma$",
    "λ": r"$\lambda$",  # which Unicode spells otherwise
    "Λ": r"$\Lambda$",
}
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
# What pdfLaTeX reads as it is, with no package.
_NATIVE = "–—‘’“”°±×·µ¹²³½¼¾§ßæÆøØœŒłŁåÅçÇ…"
_ACCENTED = re.compile("[À-ž]")
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0307\u0306"


def latex(
    plan: Plan,
    lines: list[Line],
    columns: Mapping[str, str | None] | None = None,
    *,
    caption: str | None = None,
    label: str | None = None,
    fit: bool = False,
    escape: bool = True,
) -> str:
    """Write a study's tables.

    Args:
        plan: The study's.
        lines: Its rows.
        columns: Those of a single table, each with the user's heading or None.
        caption: As for `Results.to_latex`.
        label: As for `Results.to_latex`.
        fit: As for `Results.to_latex`.
        escape: As for `Results.to_latex`.

    Returns:
        LaTeX, after a comment that names the packages that it needs.
    """
    if label is not None and not re.fullmatch(r"[\w:.+/ -]+", str(label), re.ASCII):
        raise InputError(f"a label has letters, digits and _:.+/- only, unlike {label!r:.60}")
    as_given = escaped if escape else str
    headings = {name: as_given(text) for name, text in (columns or {}).items() if text is not None}
    chosen = None if columns is None else list(columns)
    found = list(blocks(plan, lines, chosen, _FIT_DIGITS if fit else DIGITS))
    tables = []
    for number, block in enumerate(found, 1):
        subject = f": {_symbol(block.title)}" if block.title else ""
        if caption is None:
            shared = f" ({escaped(block.caption)})" if block.caption else ""
            title = f"{escaped(plan.name)}{subject}{shared}."
        else:
            title = as_given(caption) + (f" ({_symbol(block.title)})" if len(found) > 1 else "")
        mark = f"\\label{{{label}{f':{number}' * (number > 1)}}}" if label else ""
        pairs = zip(block.columns, block.header, strict=True)
        header = [headings.get(name, _heading(plan, name, text)) for name, text in pairs]
        tables.append(_table(block, header, f"\\caption{{{title}}}{mark}", fit))
    text = "\n\n".join(tables)
    packages = "booktabs" + ",graphicx" * fit + ",longtable" * (r"\begin{longtable}" in text)
    return f"% Needs \\usepackage{{{packages}}}\n\n{text}\n"


def escaped(text: str) -> str:
    """Keep text from being obeyed. A character that pdfLaTeX lacks is given by its code point.

    Args:
        text: The user's.

    Returns:
        What makes LaTeX print it.
    """
    characters = map(_character, unicodedata.normalize("NFC", " ".join(text.split())))
    return re.sub("-(?=-)", "-{}", "".join(characters))  # or two hyphens would become a dash


def _character(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if char in _GREEK:
        name = unicodedata.name(char).split()[-1]
        return f"$\\{name.lower() if char.islower() else name.title()}$"
    accented = _ACCENTED.match(char) and unicodedata.normalize("NFD", char)[-1] in _ACCENTS
    return char if " " <= char <= "~" or char in _NATIVE or accented else f"U+{ord(char):04X}"


def _symbol(quantity: str) -> str:
    return f"${SYMBOLS[quantity]}$" if quantity in SYMBOLS else escaped(quantity)


def _heading(plan: Plan, column: str, text: str) -> str:
    quantity = split(plan, column)[0]
    if quantity in plan.axes or not (text == quantity or text.startswith(f"{quantity} ")):
        return escaped(text)
    return f"{_symbol(quantity)} {escaped(text.removeprefix(quantity))}".strip()


def _table(block: Block, header: list[str], caption: str, fit: bool) -> str:
    # The labels before the last one group the rows. To save width, they can be a row of their own.
    grouping = max([*block.is_text, False].index(False) - 1, 0)
    groups = [(key, list(rows)) for key, rows in groupby(block.rows, lambda row: row[:grouping])]
    first = grouping if fit and len(groups) < len(block.rows) else 0
    body: list[str] = []
    for key, rows in groups:
        start = "\\addlinespace\n" if body else ""
        if first:
            named = zip(block.columns, header, map(escaped, key), strict=False)
            text = ", ".join(v if c in SELF_EXPLAINING else f"{h} {v}" for c, h, v in named)
            start += f"\\multicolumn{{{len(header) - first}}}{{@{{}}l}}{{\\emph{{{text}}}}} \\\\\n"
        for row in rows:
            cells = [
                (escaped if t else _number)(c) for c, t in zip(row, block.is_text, strict=True)
            ]
            body.append(start + _row(cells[first:]))
            start = ""

    layout = "@{}" + "".join("l" if is_text else "r" for is_text in block.is_text[first:]) + "@{}"
    head = [r"\toprule", _row(header[first:]), r"\midrule"]
    if fit:  # longtable does not work on a page of two columns
        pages = list(batched(body, max(PAGE * len(body) // (len(body) + 2 * len(groups) - 2), 1)))
        captions = [caption, *[_CONTINUED] * (len(pages) - 1)]
        parts = zip(captions, pages, strict=True)
        return "\n\n".join(_floating(text, layout, [*head, *page], fit) for text, page in parts)
    if len(body) <= PAGE:
        return _floating(caption, layout, [*head, *body], fit)
    opening = ["{" + _COMPACT, f"\\begin{{longtable}}{{{layout}}}", caption + r" \\", *head]
    opening += [r"\endfirsthead", *head, r"\endhead"]
    return "\n".join([*opening, *body, r"\bottomrule", r"\end{longtable}}"])


def _floating(caption: str, layout: str, rows: list[str], fit: bool) -> str:
    tabular = [
        f"\\begin{{tabular}}{{{layout}}}",
        *rows,
        r"\bottomrule",
        r"\end{tabular}" + "}" * fit,
    ]
    start = [r"\begin{table}[htbp]", r"\centering" + _COMPACT, caption, *[_SHRINK] * fit]
    return "\n".join([*start, *tabular, r"\end{table}"])


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(text: str) -> str:
    found = re.fullmatch(r"(< )?(-?[\d.]+)(?:e([-+]\d+))?", text)
    if not found:
        return escaped(text)
    less, digits, exponent = found.groups("")
    power = f"10^{{{int(exponent)}}}" if exponent else ""
    return f"${less}{power}$" if less else f"${digits}{'{\\times}' * bool(power)}{power}$"

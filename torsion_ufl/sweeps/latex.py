"""A study's tables for LaTeX. They need booktabs, and longtable if they are longer than a page."""

import re
import unicodedata

from .analysis import Line
from .columns import SYMBOLS
from .stored import Plan
from .tables import Block, blocks

PAGE = 44  # rows
_COMPACT = r"\footnotesize\setlength{\tabcolsep}{3pt}"  # nine columns then fit an article's text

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


def latex(plan: Plan, lines: list[Line]) -> str:
    packages = "booktabs,longtable" if len(lines) > PAGE else "booktabs"
    tables = [_table(plan.name, block) for block in blocks(plan, lines)]
    return "\n\n".join([f"% Needs \\usepackage{{{packages}}}", *tables]) + "\n"


def escaped(text: str) -> str:
    """`text` as LaTeX prints it. A character that pdfLaTeX lacks is given by its code point."""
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


def _table(name: str, block: Block) -> str:
    symbol, labels = f"${SYMBOLS[block.quantity]}$", block.labels
    shared = f" ({escaped(block.caption)})" if block.caption else ""
    caption = f"\\caption{{{escaped(name)}: {symbol}{shared}.}}"
    layout = "@{}" + "l" * labels + "r" * (len(block.header) - labels) + "@{}"
    header = [symbol if title == block.quantity else escaped(title) for title in block.header]
    head = [r"\toprule", _row(header), r"\midrule"]
    body, before = [], block.rows[0]
    for row in block.rows:
        if labels > 1 and row[: labels - 1] != before[: labels - 1]:
            body.append(r"\addlinespace")
        body.append(_row([*map(escaped, row[:labels]), *map(_number, row[labels:])]))
        before = row
    if len(block.rows) > PAGE:
        start = ["{" + _COMPACT, f"\\begin{{longtable}}{{{layout}}}", caption + r" \\", *head]
        start += [r"\endfirsthead", *head, r"\endhead"]
        return "\n".join([*start, *body, r"\bottomrule", r"\end{longtable}}"])
    start = [
        r"\begin{table}[htbp]",
        r"\centering" + _COMPACT,
        caption,
        f"\\begin{{tabular}}{{{layout}}}",
    ]
    return "\n".join([*start, *head, *body, r"\bottomrule", r"\end{tabular}", r"\end{table}"])


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(text: str) -> str:
    found = re.fullmatch(r"(< )?(-?[\d.]+)(?:e([-+]\d+))?", text)
    if not found:
        return escaped(text)
    less, digits, exponent = found.groups("")
    power = f"10^{{{int(exponent)}}}" if exponent else ""
    return f"${less}{power}$" if less else f"${digits}{'{\\times}' * bool(power)}{power}$"

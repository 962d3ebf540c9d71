"""Families of profiles that the catalogue lacks, and the shape that draws each."""

import re

_BOX = "hollow-rectangle h=… b=… t=… r_outer=…"
_TUBE = "tube radius=… thickness=…"
_I, _CHANNEL = "i-section h=… b=… tw=… tf=… r=…", "channel h=… b=… tw=… tf=… r=…"
_TAPERED = " Its flanges are parallel: draw tapered ones as an outline in a section file."

# The families, the shape, and a remark.
_SHAPES = (
    ("RHS SHS QHS RRK RRW MSH", _BOX, " Take the corners' radius from the standard."),
    ("HSS", _BOX, f" A round one is `{_TUBE}`, with the mid radius."),
    ("CHS PIPE RO ROR", _TUBE, " Its radius is that of the middle of the wall."),
    ("UB UC UBP UKB UKC WB WC W HP HD HL H HE HEAA HEC IPEA IPEAA IPEO IPER IPEV", _I, ""),
    ("IPN INP I S RSJ ISMB", _I, _TAPERED),
    ("UPE UAP PFC", _CHANNEL, ""),
    ("UPN UNP U MC ISMC", _CHANNEL, _TAPERED),
    ("C", _CHANNEL, f"{_TAPERED} A cold-formed one is a `lipped-channel`."),
    ("T WT MT ST", "tee h=… b=… tw=… tf=… r=…", ""),
    ("EA UA RSA UKA LNP ISA", "angle a=… b=… t=… r1=… r2=…", ""),
    ("FL FB PL", "rectangle b=… h=…", ""),
    ("RD RB", "circle radius=…", ""),
)
_BY_FAMILY = {family: row for families, *row in _SHAPES for family in families.split()}


def shape_to_use(name: str) -> str | None:
    """Advice for the name of a profile whose family is known, but not in the catalogue.

    Args:
        name: Such as "RHS 100x50x4", "W12x26" or "200UB22".

    Returns:
        A sentence that names the shape, or `None` if the family is not known.
    """
    text = re.sub(r"(?<=\d)\s*X\s*(?=\d)", " ", name[:100].upper())
    family = "".join(re.findall("[A-Z]", text))
    if family not in _BY_FAMILY:
        return None
    shape, remark = _BY_FAMILY[family]
    sizes = [float(size.replace(",", ".")) for size in re.findall(r"\d+(?:[.,]\d+)?", text)]
    for value in _stated(family, sizes):
        shape = shape.replace("…", f"{value:.10g}", 1)
    return f"It has no family {family}: use the shape `{shape}`.{remark}"


def _stated(family: str, sizes: list[float]) -> list[float]:
    """The shape's first dimensions, for families whose names state them."""
    if family in ("RHS", "SHS") and len(sizes) == 3:
        return sizes
    if family == "SHS" and len(sizes) == 2:
        return [sizes[0], *sizes]
    if family == "CHS" and len(sizes) == 2:
        diameter, thickness = sizes
        return [(diameter - thickness) / 2, thickness]
    return []

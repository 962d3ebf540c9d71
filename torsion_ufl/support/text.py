"""Text files as editors and operating systems save them."""

import codecs
import os
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 20_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    """The text of a file of at most `max_bytes`, as `decode` gives it."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("this is a folder, not a file")
        with file.open("rb") as stream:
            data = stream.read(max_bytes + 1)
        if len(data) > max_bytes:
            raise InputError(f"the file is larger than the limit of {max_bytes:,} bytes")
        return decode(data)
    except FileNotFoundError:
        raise InputError(f"{file}: no such file") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror})") from None
    except ValueError as error:
        raise InputError(f"{file}: {error}") from None


def decode(data: bytes) -> str:
    """`data` as text with "\\n" line ends, and without byte-order or end-of-file marks.

    UTF-8, UTF-16 and UTF-32 are told apart with or without a mark. Anything else is read as
    Windows-1252: numbers and keywords are the same in all code pages, only names can differ.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding.upper()} text") from None
        text = _legacy(data)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is binary data, not text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the zero bytes stand where those put them in mostly ASCII text."""
    head = data[:4096]
    for width in (4, 2):
        zero = [2 * head[i::width].count(0) > len(head[i::width]) for i in range(width)]
        if zero == [False] + [True] * (width - 1):
            return f"utf-{8 * width}-le"
        if zero == [True] * (width - 1) + [False]:
            return f"utf-{8 * width}-be"
    return None


def _legacy(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:  # five bytes have no meaning there
        return data.decode("latin-1")

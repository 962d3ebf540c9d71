"""Text files as editors and operating systems save them."""

import codecs
import os
import re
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
# Python's "surrogateescape" keeps an undecodable byte b as the character U+DC00 + b.
_STRAY = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile("[^\0-\x7f\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    """Read a text file in any encoding. A refusal names the file.

    Args:
        path: The file.
        max_bytes: A larger file is refused.

    Returns:
        Its text, as `decode` gives it.
    """
    try:
        return decode(read_bytes(path, max_bytes))
    except InputError as error:
        raise InputError(f"{Path(path)}: {error}") from None


def read_bytes(path: str | os.PathLike[str], max_bytes: int) -> bytes:
    """Read a file. A refusal gives the cause, and leaves it to the caller to name the file.

    Args:
        path: The file.
        max_bytes: A larger file is refused.

    Returns:
        Its contents.
    """
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("this is a folder, not a file")
        with file.open("rb") as stream:
            data = stream.read(max_bytes + 1) if file.stat().st_size <= max_bytes else None
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    if data is None or len(data) > max_bytes:
        raise InputError(f"the file is larger than the limit of {max_bytes:,} bytes")
    return data


def encoding_note(data: bytes) -> str | None:
    """Say if `decode` has to guess.

    Args:
        data: The contents of a text file.

    Returns:
        A sentence with the first line that is not Unicode text, or `None` if all are.
    """
    try:
        data.decode(_marked(data) or "utf-8")
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        return (
            f"Line {line} is not UTF-8, and its encoding was guessed to be Windows-1252: "
            "if a name is garbled, save the file as UTF-8."
        )
    return None


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a mark, and anything else as Windows-1252.

    Numbers and keywords are the same in all code pages; only names can differ.

    Args:
        data: The contents of a text file.

    Returns:
        The text with "\\n" line ends, and without byte-order or end-of-file marks.
    """
    encoding = _marked(data)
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


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data)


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
    """Windows-1252; but in a file that is largely UTF-8, only for the bytes that are not."""
    text = data.decode(errors="surrogateescape")
    # A code page's letters seldom happen to make valid UTF-8, and hardly a third of the time.
    if 2 * len(_BEYOND_ASCII.findall(text)) < len(_STRAY.findall(text)):
        text = data.decode("ascii", errors="surrogateescape")
    return text.translate(_WINDOWS_1252)

"""XML as editors save it."""

import re

from ...support.text import decode


def as_utf8(data: bytes) -> bytes:
    """Decode XML as any other text file, whatever it declares.

    Args:
        data: XML in any encoding.

    Returns:
        The same in UTF-8, with no declaration and nothing before its first tag.
    """
    return re.sub(r"^\s*(<\?xml[^>]*>\s*)?", "", decode(data)).encode()

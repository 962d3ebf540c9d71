"""Files that ship with the package."""

from pathlib import Path


def study_path(name: str) -> Path:
    """Find a file of `studies/`.

    Args:
        name: The file's name.

    Returns:
        Its path: inside an installed package, or beside a checked-out one.
    """
    package = Path(__file__).parent.parent
    installed = package / "studies"
    return (installed if installed.is_dir() else package.parent / "studies") / name

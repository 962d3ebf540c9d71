"""Files that ship with the package."""

from pathlib import Path


def study_path(name: str) -> Path:
    """A file of `studies/`, which lies inside an installed package and beside a checked-out one."""
    package = Path(__file__).parent.parent
    installed = package / "studies"
    return (installed if installed.is_dir() else package.parent / "studies") / name

"""Hand a student a copy of the course, and keep it up to date without losing their work."""

from pathlib import Path


def course_folder() -> Path:
    """Return the folder of the original notebooks: in the package, or beside it in a checkout."""
    package = Path(__file__).resolve().parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if folder.is_dir():
            return folder
    raise FileNotFoundError(f"the notebooks are missing from {package}; reinstall lcpteach")

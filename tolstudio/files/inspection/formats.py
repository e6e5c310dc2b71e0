"""The suffixes of inspection files. The window starts with these, but without the readers."""

from pathlib import Path

QIF_SUFFIXES = (".qif",)
DFQ_SUFFIXES = (".dfq", ".dfd")
INSPECTION_SUFFIXES = (*QIF_SUFFIXES, *DFQ_SUFFIXES)


def is_inspection_file(path: Path) -> bool:
    """Whether its name shows that it holds measurements. That of a spreadsheet does not."""
    return path.suffix.lower() in INSPECTION_SUFFIXES

"""A table of text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TextTable:
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def without_empty_columns(self) -> "TextTable":
        kept = [column for column in range(len(self.headings)) if any(row[column] for row in self.rows)]
        return TextTable(
            tuple(self.headings[c] for c in kept), tuple(tuple(row[c] for c in kept) for row in self.rows)
        )

"""What a user may choose about a report. Verdicts and warnings are always in it."""

from dataclasses import dataclass

PAPERS = {"a4": "A4", "letter": "Letter"}
SECTIONS = {
    "assumptions": "Assumptions, parts and conditions",
    "pictures": "Pictures and drawings",
    "inputs": "Inputs",
    "methods": "Methods compared",
    "charts": "Distribution and contributors",
    "allocation": "Allocation",
    "changes": "Changes against the baseline",
}


@dataclass(frozen=True)
class ReportChoices:
    """`requirements` names those to report on, or is None for all. `without` has keys of `SECTIONS`."""

    requirements: tuple[str, ...] | None = None
    without: frozenset[str] = frozenset()

    def has(self, section: str) -> bool:
        return section not in self.without

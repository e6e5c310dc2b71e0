"""Which dimensions cause a requirement's variation and its rejects, as text."""

from tolstudio.engine.analysis.results import RequirementResult


def ranked_contributors(result: RequirementResult) -> list[tuple[str, float, float | None]]:
    """(name, share, sensitivity), the largest share first. Empty if there are no shares."""
    shares = [(name, share) for name, share in result.contributions.items() if share is not None]
    return [(name, share, result.sensitivities[name]) for name, share in sorted(shares, key=lambda s: -s[1])]

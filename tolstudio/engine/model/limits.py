"""How large a project may be. Within these sizes every method stays well under 2 GB of memory."""

from collections.abc import Iterable
from typing import Any

MOST = {
    "dimensions": 3000,
    "requirements": 1000,
    "definitions": 5000,
    "unknowns": 100,
    "equations": 200,
    "loops": 200,
    "correlations": 5000,
    "baselines": 100,
}


def excess(fields: Iterable[tuple[str, Any]]) -> str:
    """What a project, or the fields of a file that is not yet checked, has too many of."""
    for key, items in fields:
        if key in MOST and isinstance(items, list | tuple) and len(items) > MOST[key]:
            return f"{len(items):,} {key}, and the limit is {MOST[key]:,}"
    return ""

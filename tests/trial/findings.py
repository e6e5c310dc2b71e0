"""What the trial found in one problem, or in many together."""

from collections import Counter
from dataclasses import dataclass, field

WRONG = "unmarked wrong figure"
FALSE_PASS = "false pass"
NO_ANSWER = "no answer"
MISSES = (WRONG, FALSE_PASS, NO_ANSWER)


@dataclass
class Findings:
    misses: list = field(default_factory=list)
    """Pairs of a kind (`WRONG`, `FALSE_PASS` or `NO_ANSWER`) and a description."""
    counts: Counter = field(default_factory=Counter)

    def miss(self, kind, text):
        self.misses.append((kind, text))
        self.counts[kind] += 1

    def count(self, name, happened=True):
        """Note one occasion on which `name` could happen, and whether it did."""
        self.counts[name] += bool(happened)
        self.counts[name, "of"] += 1

    def share(self, name):
        """How often `name` happened, and on how many occasions it could have."""
        return self.counts[name], self.counts[name, "of"]

    def need(self, record, key):
        """The value under a key of the JSON. Its absence is a miss, and gives None."""
        if record.get(key) is None:
            self.miss(NO_ANSWER, f"no `{key}` in the result. {record.get('unavailable', '')}".strip())
        return record.get(key)

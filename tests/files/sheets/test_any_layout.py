from collections import Counter

from stack_sheets import outcome


def test_a_known_stack_is_read_rightly_or_raises_a_question(tmp_path):
    outcomes = [outcome(seed, tmp_path) for seed in (*range(200), 330, 1033)]
    assert [details for _, kind, details in outcomes if kind == "wrong"] == []
    known = Counter(kind for unseen, kind, _ in outcomes if not unseen)
    assert known["right"] > known.total() / 2, "asking about everything would be no use"

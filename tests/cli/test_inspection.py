import json
import statistics

import pytest
from inspection_files import BORE, BY_ROW, QIF, dfq


@pytest.mark.parametrize(
    ("name", "text"), [("a.qif", QIF), ("a.dfq", dfq()), ("a.csv", BY_ROW)], ids=["QIF", "DFQ", "table"]
)
def test_each_format_as_json_and_as_a_table(command, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    data = json.loads(command("inspect", tmp_path / name, "--json").out)
    mean, std = statistics.mean(BORE), statistics.stdev(BORE)
    expected = {"name": "Bore", "count": 6, "mean": mean, "std": std, "cpk": (12.018 - mean) / 3 / std}
    assert {key: data["characteristics"][0][key] for key in expected} == pytest.approx(expected)
    assert data["warnings"] == []
    assert {"Bore", "12.0102", "0.99"} <= set(command("inspect", tmp_path / name).out.split())


def test_a_doubtful_number_needs_an_answer(command, tmp_path):
    (path := tmp_path / "a.csv").write_text("Part;Load\nA;1,250\nB;1,260")
    refusal = command("inspect", path)
    assert refusal.status == 2 and "--answer number=decimal" in refusal.err
    assert "1.255" in command("inspect", path, "--answer", "number=decimal").out

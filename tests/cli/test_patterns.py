"""A hole pattern on the command line and in the reports."""

import json

import openpyxl
import pytest
from builders import dim
from hole_patterns import bolted, studded

import tolstudio
from tolstudio import Link, Pattern, PatternSide, Requirement

FEW = {"settings": {"samples": 5000}}


def test_json_has_the_fastener_rule(command):
    done = command("analyze", studded(), "--json", "--methods", "worst_case")
    (found,) = json.loads(done.out)["requirements"]
    rule = found["fastener_rule"]
    assert (rule["kind"], rule["holds"], rule["smallest_holes"]) == ("fixed", False, [6.7])
    assert found["worst_case"]["min"] == pytest.approx((rule["allowed"] - rule["used"]) / 2)


def test_the_terminal_gives_the_rule_the_frames_and_the_fixes(command):
    out = command("analyze", bolted(6.3, project=FEW)).out
    assert "T = H − F, is not met: each zone takes 0.4 mm, and the sizes allow 0.3 mm." in out
    assert "Ø0.4 at MMC" in out
    assert "Change “Hole” from 6.3 to 6.4." in out
    assert "Tighten the position zones of both parts from Ø0.4 to Ø0.3." in out
    assert out.count("no slopes to stack") <= 2


def test_the_public_records_make_a_pattern():
    sides = {
        "first": PatternSide(size="Hole", position=0.4),
        "second": PatternSide(size="Stud", position=0.3),
    }
    pattern = Pattern(points=[(0, 0), (50, 0)], tilt=tolstudio.Tilt(depth=10, height=5), **sides)
    project = studded().replace(requirements=[Requirement(name="Fit", pattern=pattern)])
    found = tolstudio.analyze(project, methods=["worst_case"])["Fit"]
    assert found.figures("worst_case").min == pytest.approx((0.6 - 0.4 - 2 * 0.3) / 2)


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize("suffix", ["html", "pdf"])
def test_a_report_describes_the_pattern(command, tmp_path, suffix):
    output = tmp_path / f"report.{suffix}"
    assert command("report", studded(pattern={"slots": [1]}, project=FEW), "--output", output).status == 0
    wanted = ["%PDF"] if suffix == "pdf" else ["fixed fastener rule", "slot at point 2", "position of Stud"]
    assert all(text.encode() in output.read_bytes() for text in wanted)


@pytest.mark.usefixtures("qapp")
def test_a_workbook_says_that_it_cannot_hold_a_pattern_and_never_gives_one_back(command, tmp_path):
    output = tmp_path / "report.xlsx"
    command("report", studded(project=FEW), "--output", output)
    assert "cannot hold a hole pattern" in openpyxl.load_workbook(output)["Fit"]["A2"].value
    assert command("analyze", output).status == 2
    chain = {
        "dimensions": [dim("A", 5, 0.1)],
        "requirements": [Requirement(name="Gap", chain=[Link(dimension="A")])],
    }
    command("report", studded(project=FEW | chain), "--output", output)
    done = command("analyze", output, "--json", "--methods", "rss")
    assert [each["name"] for each in json.loads(done.out)["requirements"]] == ["Gap"]
    assert "Fit" in done.err

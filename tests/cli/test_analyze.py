import json
import subprocess
import sys

from builders import CLUTCH, chain, dim, formula
from pytest import approx

import tolstudio


def test_json_has_only_the_methods_asked_for_and_null_for_missing_figures(command):
    done = command("analyze", formula("x", dim("x", 0, 3), max=3), "--json", "--methods", "rss,sota")
    (found,) = json.loads(done.out)["requirements"]
    assert (found["rss"]["ppm_below"], found["rss"]["ppm_above"]) == (None, approx(1349.898))
    assert "sota" in found
    assert "monte_carlo" not in found


def test_the_table_shows_figures_and_leaves_names_as_they_are(command):
    done = command("analyze", chain((1, dim("[bold]:smile:", 5, 0.3)), min=4.5), "--samples", "1e4")
    assert done.status == 0
    assert all(
        text in done.out for text in ("[bold]:smile:", "Passes by Worst case", "4.7000", "Monte Carlo")
    )


def test_a_failing_requirement_is_printed_with_its_margin_and_its_fixes(command):
    done = command("analyze", chain((1, dim("Shim", 5, 0.3)), min=4.75), "--methods", "worst_case")
    assert "0.050 mm short" in done.out and "Change “Shim” from 5 to 5.05." in done.out
    assert "Tighten “Shim” from ±0.3 to ±0.25." in done.out


def test_check_sets_the_exit_status(command):
    assert (
        command("analyze", CLUTCH, "--methods", "rss", "--check", "rss", "--min", 6, "--max", 8).status == 0
    )
    done = command("analyze", CLUTCH, "--methods", "rss", "--check", "worst_case", "--min", 6, "--max", 8)
    assert (done.status, done.err) == (
        1,
        "tolstudio: “y” fails by worst_case: the range goes below the min\n",
    )


def test_bad_input_exits_with_two(command, tmp_path):
    for done, cause in (
        (command("analyze", tmp_path / "none.tolproj"), "cannot be read"),
        (command("analyze", CLUTCH, "--methods", "guess"), "no method “guess”"),
        (command("analyze", CLUTCH, "--samples", 3), "samples: it must be at least 100"),
        (
            command("analyze", formula("a", dim("a", 1, 1), dim("a", 2, 1))),
            "“a” is already used by dimension 1",
        ),
    ):
        assert (done.status, done.out) == (2, "")
        assert cause in done.err


def test_analyze_does_not_import_qt(tmp_path):
    tolstudio.save(CLUTCH, tmp_path / "c.tolproj")
    script = "import sys; from tolstudio.cli.main import main; sys.exit(main() or 'PySide6' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "analyze", tmp_path / "c.tolproj"], capture_output=True
    )
    assert done.returncode == 0


def test_the_table_names_the_drivers_and_the_overall_rate(command):
    out = command("analyze", chain((1, dim("a", 0, 0.3)), (-1, dim("b", 0, 0.4)), max=0.5)).out
    assert "Rejects above the max come from “b” small (64%) and “a” large (36%)." in out
    assert "Overall, 1350 ppm of assemblies miss a limit: a yield of 99.86%." in out


def test_the_worst_condition_decides_and_is_named(command):
    worn = {"conditions": [{"name": "Worn", "values": {"Pad": 4.7}}]}
    project = chain((1, dim("Pad", 5, 0.3)), min=4.5, project=worn)
    done = command("analyze", project, "--methods", "worst_case", "--check", "worst_case")
    assert done.status == 1 and "fails by worst_case when Worn" in done.err
    assert all(text in done.out for text in ("Fails by Worst case when Worn", "+0.200 mm", "0.100 mm short"))
    assert "Tighten “Pad” from ±0.3 to ±0.2." in done.out and "Change “Pad”" not in done.out

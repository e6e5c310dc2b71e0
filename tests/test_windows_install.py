"""install.cmd, read as cmd.exe reads it: every quote toggles, and a caret outside quotes escapes."""

import re
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def parsed(line):
    """The line as the program receives it, and the operators that cmd would act on."""
    passed, operators, quoted, characters = "", "", False, iter(line)
    for character in characters:
        if character == "^" and not quoted:
            character = next(characters)
        else:
            quoted ^= character == '"'
            operators += character * (character in "&|<>" and not quoted)
        passed += character
    return passed, operators


@pytest.mark.parametrize("folder", ["C:\\R&D\\", "C:\\Program Files (x86)\\a^b!\\"])
def test_a_folder_name_is_never_taken_for_a_command(folder):
    program = f"{folder}Tolerance Studio.exe"
    values = {"%~dp0": folder, "%TOLSTUDIO%": program, "%%": "%"}
    script = (ROOT / "packaging/windows/install.cmd").read_text()
    lines = [parsed(re.sub("|".join(values), lambda m: values[m[0]], line)) for line in script.splitlines()]
    assert not any(operators for _, operators in lines)
    assert any(f'/d "\\"{program}\\" \\"%1\\"" /f' in passed for passed, _ in lines)


def test_the_entry_point_without_a_console_opens_its_file(monkeypatch):
    (entry,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["gui-scripts"].values()
    module, function = entry.split(":")
    monkeypatch.setattr("tolstudio.ui.application.run", lambda file: file)
    monkeypatch.setattr("sys.argv", ["tolstudio-gui", "a.tolproj"])
    assert getattr(import_module(module), function)() == "a.tolproj"

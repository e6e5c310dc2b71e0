import json
import os

import pytest
from builders import CLUTCH
from hypothesis import given
from strategies import records

import tolstudio
from tolstudio import InputError, Project
from tolstudio.files.examples import examples
from tolstudio.files.project_file import ChangedOnDisk, ProjectFile, from_bytes, to_bytes


@pytest.fixture
def path(tmp_path):
    tolstudio.save(CLUTCH, tmp_path / "clutch.tolproj")
    return tmp_path / "clutch.tolproj"


@pytest.mark.parametrize("example", examples().values(), ids=examples())
def test_examples_are_sound_and_saved_in_the_standard_form(example):
    project = example.load()
    assert to_bytes(project) == example.content.replace(b"\r\n", b"\n")
    analysis = tolstudio.analyze(project, methods=["monte_carlo"], samples=1000)
    assert not analysis.warnings
    assert all(result.figures("monte_carlo").std > 0 for result in analysis.requirements)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_a_windows_editor_opens(path, encoding):
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert tolstudio.load(path) == CLUTCH


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 7', "version 7.*newer"),
        ('"nominal": 11.43', '"nominal": "TBD"', "dimension “c”, nominal: it must be a number .found “TBD”"),
        ('"nominal": 11.43', '"nominal": NaN', "NaN"),
        ('"nominal": 11.43', '"nominal": 11.43, "nominal": 12', "“nominal” of “c” is given twice"),
        ('"nominal": 11.43,', '"nominal": 11.43', "damaged at line 20"),
        ('"type": "normal"', '"type": "gauss"', "dimension “a”, distribution: “gauss” is not one of"),
        ('"format": "tolstudio"', '"format": "other"', "not a Tolerance Studio project"),
    ],
)
def test_a_damaged_file_names_the_place_and_the_cause(path, old, new, message):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        tolstudio.load(path)


def test_unknown_fields_are_kept_and_reported(path):
    data = json.loads(path.read_text("utf-8"))
    data["dimensions"][0]["supplier"], data["later"] = {"code": None}, []
    path.write_text(json.dumps(data), "utf-8")
    project = tolstudio.load(path).replace(title="Edited")
    tolstudio.save(project, path)
    assert json.loads(path.read_text("utf-8")) == data | {"title": "Edited"}
    assert "dimensions/0/supplier" in tolstudio.analyze(project, methods=[]).warnings[0].message


def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        tolstudio.save(CLUTCH.replace(title="New"), path)
    assert tolstudio.load(path) == CLUTCH
    assert list(path.parent.iterdir()) == [path]


@given(records(Project))
def test_any_project_saved_and_opened_is_equal(project):
    assert from_bytes(to_bytes(project), "it") == project


def test_half_a_surrogate_pair_does_not_stop_a_save(path):
    path.write_text(path.read_text("utf-8").replace("{", '{"note": "\\ud83d",', 1), "utf-8")
    project = tolstudio.load(path)
    assert from_bytes(to_bytes(project), "it") == project


def test_a_file_that_someone_else_changed_is_not_overwritten(path):
    file = ProjectFile(path)
    file.save(file.load().replace(title="Mine"))
    file.save(CLUTCH)
    tolstudio.save(CLUTCH.replace(title="Theirs"), path)
    with pytest.raises(ChangedOnDisk):
        file.save(CLUTCH)
    assert tolstudio.load(path).title == "Theirs"

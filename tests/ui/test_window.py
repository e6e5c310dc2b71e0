from builders import CLUTCH

import tolstudio
from tolstudio.engine.model.cases import Case
from tolstudio.files.project_file import ProjectFile
from tolstudio.ui.state.jobs import Job, JobRunner

ENDLESS = CLUTCH.replace(settings={"samples": 10**12})


def start_endless_run(user):
    user.window.document.start(ENDLESS)
    user.until(user.window.activity.isVisible)


def test_an_edit_cancels_the_run_and_its_results_are_never_shown_as_current(user):
    start_endless_run(user)
    user.enter(user.page.editor.table, 0, "nominal", "27.6")
    assert user.window.live.result(Case(0)) is None
    assert user.workspace.results.veil.isVisible()
    user.until(lambda: user.window.live.result(Case(0)))
    assert round(user.window.live.result(Case(0)).nominal, 3) == 7.535  # acos(39.03/39.37)


def test_cancel_keeps_what_was_computed(user):
    start_endless_run(user)
    user.click("Cancel")
    user.settle()
    assert 0 < user.window.live.result(Case(0)).figures("monte_carlo").samples < 10**12
    assert user.compared("Monte Carlo", "Mean").startswith("7.01")
    assert not user.window.activity.isVisible()


def test_closing_during_a_run_is_clean(user):
    start_endless_run(user)
    user.press("Ctrl+Q")
    assert not user.window.isVisible()
    user.until(lambda: not user.window.live.runner.busy)


def test_an_older_jobs_results_are_dropped(user):
    runner, received = JobRunner(user.window), []
    for number in range(5):
        runner.start(Job(lambda *_, number=number: number, received.append))
    user.settle()
    assert received == [4]


def test_changes_are_not_lost_without_a_question(user, tmp_path):
    user.menu("File", "Examples", "One-way clutch")
    user.click_cell(user.page.editor.table, 0, "nominal")
    user.type("27.6")  # still being typed
    with user.dialogs("Cancel") as seen:
        user.press("Ctrl+N")
    assert "Save the changes" in seen[0]
    with user.dialogs("Save", tmp_path / "kept.tolproj"):
        user.press("Ctrl+Q")
    user.until(lambda: not user.window.isVisible())
    assert tolstudio.load(tmp_path / "kept.tolproj").dimensions[0].nominal == 27.6


def test_a_damaged_file_leaves_the_open_project_untouched(user, tmp_path):
    user.open(CLUTCH)
    before = user.project
    (tmp_path / "bad.tolproj").write_text('{"format": "tolstudio",\n "version": 1, oops')
    with user.dialogs(tmp_path / "bad.tolproj", "OK") as seen:
        user.press("Ctrl+O")
    assert "line 2" in seen[1]
    assert user.project is before


def test_a_save_that_fails_keeps_the_work_open(user, tmp_path):
    user.window.document.start(CLUTCH, ProjectFile(tmp_path / "gone" / "a.tolproj"), modified=True)
    with user.dialogs("Save", "OK") as seen:
        user.press("Ctrl+Q")
    assert "not saved" in seen[1]
    assert user.window.isVisible()
    assert user.window.isWindowModified()

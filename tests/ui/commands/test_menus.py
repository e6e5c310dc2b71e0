import re
from collections import Counter

from builders import CLUTCH

from tolstudio.ui.commands.command import Group
from tolstudio.ui.commands.menus import MENUS, Submenu


def items(user, title):
    """A menu's items, by their text."""
    (menu,) = (a.menu() for a in user.window.menuBar().actions() if a.text().replace("&", "") == title)
    menu.aboutToShow.emit()
    return {a.text().replace("&", ""): a for a in menu.actions() if not a.isSeparator()}


def test_every_group_is_shown_somewhere():
    placed = {item.group if isinstance(item, Submenu) else item for menu in MENUS.values() for item in menu}
    assert set(Group) - placed == {Group.START_PAGE, Group.SAVE_TOOL, Group.REPORT_TOOL}


def test_no_shortcut_or_access_key_is_given_twice(user):
    user.open(CLUTCH, samples=200)
    shortcuts = Counter(keys for command in user.window.commands.of(~Group(0)) for keys in command.shortcuts)
    assert len(shortcuts) > 30
    assert max(shortcuts.values()) == 1
    for title in MENUS:
        labels = [action.text() for action in items(user, title.replace("&", "")).values()]
        keys = re.findall(r"&(\w)", " ".join(labels).lower())
        assert len(keys) == len(set(keys)), title


def test_commands_are_enabled_by_what_they_need(user):
    def enabled():
        return [
            items(user, menu)[text].isEnabled()
            for menu, text in (("File", "Open…"), ("File", "Save"), ("Model", "Duplicate Requirement"))
        ]

    user.click("New vector loop")
    assert enabled() == [True, True, False]
    user.press("Ctrl+Shift+F")
    assert enabled() == [True, True, True]
    with user.dialogs("Don’t Save"):
        user.press("Ctrl+W")
    assert enabled() == [True, False, False]
    assert user.window.start_page.isVisible()


def test_undo_and_redo_name_their_edit(user):
    user.open(CLUTCH, samples=200)
    assert not items(user, "Edit")["Undo"].isEnabled()
    user.enter(user.page.editor.table, 0, "nominal", "27.6")
    user.menu("Edit", "Undo Change Nominal")
    assert user.project.dimensions == CLUTCH.dimensions
    user.menu("Edit", "Redo Change Nominal")
    assert user.project.dimensions[0].nominal == 27.6


def test_the_list_of_requirements_has_its_keys_only_while_it_has_the_focus(user):
    def names():
        return [requirement.name for requirement in user.project.requirements]

    user.click("New dimension chain")
    user.menu("Model", "Add Formula")
    user.press("Ctrl+1", "Del", "Alt+Up")
    assert names() == ["Gap", "Result"]
    user.click_cell(user.workspace.navigator.requirements, 1)
    user.press("Alt+Up")
    assert names() == ["Result", "Gap"]
    user.press("Del")
    assert names() == ["Gap"]

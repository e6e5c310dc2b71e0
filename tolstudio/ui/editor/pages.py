"""The list of the pages that belong to the project as a whole."""

from tolstudio.ui.editor.list_pages import CorrelationsPage, DefinitionsPage, DimensionsPage
from tolstudio.ui.editor.loops_page import LoopsPage
from tolstudio.ui.editor.overview import OverviewPage
from tolstudio.ui.editor.page import Page
from tolstudio.ui.editor.project_page import ProjectPage

PAGES: tuple[type[Page], ...] = (
    DimensionsPage,
    DefinitionsPage,
    LoopsPage,
    CorrelationsPage,
    OverviewPage,
    ProjectPage,
)
"""In the order of the navigator, the Model menu and the shortcuts Alt+1, Alt+2 and so on."""

Location = int | type[Page]
"""A place in the workspace: a requirement by its index, or one of `PAGES`."""

"""The overall reject rate and yield, as a line of text that follows the analysis."""

from tolstudio.graphics.pens import resized
from tolstudio.present.overall import overall_doubts, overall_text, rejects_text, yield_text
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Message, tooltip


class OverallLine(Message):
    """A `brief` one suits a narrow column: it shows only for several limited requirements, with a tooltip."""

    def __init__(self, live: Live, *, brief: bool = False) -> None:
        super().__init__("text")
        self.setFont(resized(self.font(), 1, bold=not brief))
        self._live, self._brief = live, brief
        live.updated.connect(self._follow)
        live.concluded.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        live, project = self._live, self._live.document.project
        limited = sum(requirement.has_limits for requirement in project.requirements)
        if limited < (2 if self._brief else 1):
            self.say("")
        elif live.overall is None:
            state = "calculating…" if live.runner.busy else "not calculated"
            self.say(f"Overall rejects\n{state}\n" if self._brief else f"Overall rejects: {state}", "muted")
            self.setToolTip("")
        else:
            overall, results = live.overall, list(filter(None, map(live.result, live.diagnosis.obstacles)))
            text, doubted = overall_text(overall, results, project.baseline), overall_doubts(overall, results)
            if self._brief:
                self.setToolTip(tooltip(text))
                title = "Overall, in doubt" if doubted else "Overall rejects"
                text = f"{title}\n{rejects_text(overall)}\nYield {yield_text(overall)}"
            self.say(text, "warn" if doubted else "text")

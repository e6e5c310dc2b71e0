"""The picture of the assembly that is attached to a requirement."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QGuiApplication, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from tolstudio.engine.faults import InputError
from tolstudio.engine.model.paths import put
from tolstudio.graphics.rendering import paint_picture, picture_of, read_picture, stored_picture
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.jobs import Job, JobRunner
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import column, named, tell
from tolstudio.ui.widgets.file_dialogs import choose_file

PICTURES = "Pictures (*.png *.jpg *.jpeg *.bmp *.gif *.svg)"


@guarded
class PictureView(QWidget):
    def __init__(self, image: QImage) -> None:
        super().__init__()
        self.image = image

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().colour("paper"))
            paint_picture(painter, QRectF(self.rect()), theme(), self.image)


@guarded
class PictureBox(PictureView):
    def __init__(self, live: Live) -> None:
        super().__init__(QImage())
        self._live, self._runner, self._shown = live, JobRunner(self), ""
        named(self, "Picture of the assembly", "Double-click to enlarge")
        self.setMinimumSize(80, 50)
        self.menu = QMenu(self)
        self.menu.addAction("Attach…", self._attach)
        self.menu.addAction("Paste", self._paste)
        self._with_picture = [
            self.menu.addAction("Enlarge", self._enlarge),
            self.menu.addAction("Remove", lambda: self._store(QImage)),
        ]

    def show_picture(self, picture: str) -> None:
        if picture != self._shown:
            self._shown, self.image = picture, picture_of(picture)
            self.update()
        self.setVisible(bool(picture))
        for command in self._with_picture:
            command.setEnabled(bool(picture))

    def _attach(self) -> None:
        if path := choose_file(self, "Attach Picture", [PICTURES]):
            self._store(lambda: read_picture(path))

    def _paste(self) -> None:
        image = QGuiApplication.clipboard().image()
        if image.isNull():
            tell(self, "There is no picture on the clipboard.", "")
        else:
            self._store(lambda: image)

    def _store(self, load: Callable[[], QImage]) -> None:
        document = self._live.document
        generation = document.generation
        name = document.project.requirements[self._live.focus.requirement].name

        def work(*_: object) -> str:
            return "" if (image := load()).isNull() else stored_picture(image)

        def done(picture: str) -> None:
            if document.generation != generation:  # another project was opened while the picture was read
                return
            for index in (i for i, each in enumerate(document.project.requirements) if each.name == name):
                document.edit(
                    "Change picture", put(document.project, ("requirements", index, "picture"), picture)
                )

        def refused(error: InputError) -> None:
            tell(self, "The picture was not attached.", str(error))

        self._runner.start(Job(work, done, refused))

    def _enlarge(self) -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle("Picture")
        dialog.setLayout(column(PictureView(self.image)))
        dialog.resize(self.image.size().boundedTo(self.screen().availableSize() * 0.9))
        dialog.exec()
        dialog.deleteLater()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._enlarge()

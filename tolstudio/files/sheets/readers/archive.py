"""The zip archive that holds an .xlsx or an .ods, opened so that it cannot exhaust the memory."""

import io
import zipfile
from typing import IO, Any

from tolstudio.files.disk import FileError
from tolstudio.files.sheets.readers.cells import MOST_UNPACKED


class Archive(zipfile.ZipFile):
    """Refuses an archive that unpacks too far, and any part that is opened if it declares XML entities."""

    def __init__(self, data: bytes, source: str) -> None:
        super().__init__(io.BytesIO(data))
        self.data, self.source = data, source
        # A picture is never read, and is hardly packed: only what it gains by unpacking counts.
        pictures = ("xl/media/", "Pictures/")
        sizes = (p.file_size - p.compress_size * p.filename.startswith(pictures) for p in self.infolist())
        self._check(sum(max(size, 0) for size in sizes), MOST_UNPACKED)
        self._opened = 0

    def _check(self, size: int, most: int) -> None:
        if size > most:
            raise FileError(f"{self.source} unpacks to more than the limit of {MOST_UNPACKED >> 20} MB.")

    def open(self, name: str | zipfile.ZipInfo, *_: Any, **__: Any) -> IO[bytes]:
        part = name if isinstance(name, zipfile.ZipInfo) else self.getinfo(name)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in a way that no spreadsheet program uses")
        self._opened += part.file_size  # a part is opened a few times, unless many sheets all point to it
        self._check(self._opened, 3 * MOST_UNPACKED)
        with super().open(part) as file:
            content = file.read(part.file_size + 1)  # without a size, a part that lies is unpacked whole
        if b"<!DOCTYPE" in content.replace(b"\0", b""):  # the zeros are those of UTF-16
            raise FileError(f"{self.source} declares XML entities, which are not expanded. Save it again.")
        return io.BytesIO(content)

"""Reading and writing bytes, so that a failure is explained and never harms what was there."""

import codecs
import contextlib
import os
import re
import secrets
import shutil
import time
from pathlib import Path

from tolstudio.engine.faults import InputError

LARGEST_FILE = 64 * 2**20
RETRY_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
"""Seconds between the attempts to replace a file that is held open."""
ABANDONED_AFTER = 600
"""Seconds after which a temporary file cannot belong to a save that is still under way."""
_TEMPORARY = re.compile(r"\..+\.(?:tolproj|recovery)\.[0-9a-f]{8}\.tmp|\..+\.[0-9a-f]{8}\.tolstudio\.tmp")
"""The names of this program's temporary files, and of no other's. Older releases wrote the first form."""
_USUAL_PROGRAMS = {".xlsx": "Excel", ".pdf": "a PDF viewer", ".html": "a browser", ".png": "a picture viewer"}

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(InputError):
    """A file cannot be read or written."""


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except OSError as error:
        raise FileError(f"{path} cannot be read: {error.strerror or error}.") from None
    if len(data) > largest:
        raise FileError(f"{path} is larger than the limit of {largest >> 20} MB.")
    return data


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or the pattern of zero bytes, shows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    return None


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file, flush to the disk, and only then put the new file in the old one's place."""
    temporary = None
    try:
        target = path.resolve()  # through a link, so that the link stays one
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "it is read-only")
        temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tolstudio.tmp")
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(target, temporary)
        _put_in_place(temporary, target)
    except (OSError, ValueError) as error:
        if temporary:
            with contextlib.suppress(OSError):
                temporary.unlink()
        raise FileError(f"{path} cannot be written: {getattr(error, 'strerror', None) or error}.") from None
    _sweep(target.parent)


def _put_in_place(temporary: Path, target: Path) -> None:
    """Windows refuses this while any program has either file open, as a virus scanner does for a moment."""
    for pause in (*RETRY_PAUSES, None):
        try:
            temporary.replace(target)
            return
        except PermissionError as error:
            if pause is None:
                program = _USUAL_PROGRAMS.get(target.suffix.lower(), "a backup or synchronising program")
                cause = f"another program, such as {program}, may have it open. Close it there and try again"
                raise PermissionError(error.errno, f"{cause}, or choose another name") from None
            time.sleep(pause)


def _sweep(folder: Path) -> None:
    """Remove the temporary files that a killed process left there. A recent one may be another's, in use."""
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with contextlib.suppress(OSError):
                if _TEMPORARY.fullmatch(entry.name) and time.time() - entry.stat().st_mtime > ABANDONED_AFTER:
                    Path(entry.path).unlink()

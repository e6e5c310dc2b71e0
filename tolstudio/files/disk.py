"""Reading and writing bytes, so that a failure is explained and never harms what was there."""

import codecs
import contextlib
import os
import secrets
import shutil
from pathlib import Path

from tolstudio.engine.faults import InputError

LARGEST_FILE = 64 * 2**20

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(InputError):
    """A file cannot be read or written."""


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise FileError(f"{path} cannot be read: {error.strerror or error}.") from None
    if len(data) > LARGEST_FILE:
        raise FileError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MB.")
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
        temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except (OSError, ValueError) as error:
        if temporary:
            with contextlib.suppress(OSError):
                temporary.unlink()
        raise FileError(f"{path} cannot be written: {getattr(error, 'strerror', None) or error}.") from None

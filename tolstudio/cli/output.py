"""Standard output and error that survive a legacy code page, and a reader that has gone away."""

import codecs
import contextlib
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from typing import Any, TextIO

_STAND_INS = {
    **dict.fromkeys("−–—‐‑‒⁻", "-"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("µμ", "u"),
    **dict.fromkeys("⌀∅Ø", "dia "),
    **dict.fromkeys("×·†", "*"),
    "±": "+/-",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁄": "/",
    "√": "sqrt",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "←": "<-",
    "▲": "+",
    "▼": "-",
    "✓": "ok",
    "✗": "X",
    "⚠": "!",
    "ß": "ss",
}
HANDLER = "tolstudio.stand_in"


def _stand_in(character: str) -> str:
    """The nearest plain ASCII: a stand-in, a Greek letter's name, an unaccented letter, or its code."""
    if character in _STAND_INS:
        return _STAND_INS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " WITH " not in name:
        return name.split()[-1].lower() if "SMALL" in name else name.split()[-1].title()
    parts = [part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part)]
    plain = "".join(_STAND_INS.get(part, part) for part in parts)
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


codecs.register_error(HANDLER, _replace)


def as_printed(text: str) -> str:
    """The text as standard output will show it. A table needs this to line its columns up."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, HANDLER).decode(encoding)


class _UntilClosed:
    """A stream that drops what is written once its reader, such as `head`, has seen enough.

    The command then runs to its end, so its exit status still says whether the requirements are met.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextlib.contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL
                raise
            with contextlib.suppress(OSError):  # so that Python's own last flush has somewhere to go
                os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())

    def write(self, text: str) -> int:
        with self._forgiving():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._forgiving():
            self._stream.flush()


@contextlib.contextmanager
def sturdy_streams() -> Iterator[None]:
    """Within this, printing cannot fail for a character or for a closed pipe."""
    before = sys.stdout, sys.stderr
    wrapped: list[Any] = []
    for stream in before:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=HANDLER)
        wrapped.append(_UntilClosed(stream or io.StringIO()))  # a program without a console has no streams
    sys.stdout, sys.stderr = wrapped
    try:
        yield
    finally:
        for each in wrapped:
            each.flush()
        sys.stdout, sys.stderr = before

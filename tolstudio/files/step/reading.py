"""Opening a STEP file as a CAD model."""

import hashlib
import re
from pathlib import Path

from tolstudio.engine.cad.model import CadModel
from tolstudio.engine.progress import Progress
from tolstudio.files.disk import FileError, read_bytes
from tolstudio.files.step.geometry import GeometryReader
from tolstudio.files.step.shapes import shapes_of


def read_model(path: Path, progress: Progress | None = None) -> CadModel:
    """Raises `InputError` if the file is damaged or too large, or if OpenCASCADE is not installed."""
    progress, data = progress or Progress(), read_bytes(path)
    with GeometryReader(path, data) as reader:
        ids = [int(number) for number in re.findall(rb"#(\d+)\s*=", data)]
        shapes, arrays = reader.result(progress)
    bodies, instances, notices = shapes_of(
        shapes, arrays, ids if len(ids) == shapes["records"] else (), path.stem
    )
    if not instances:
        raise FileError(f"{path} holds no part with a shape.")
    return CadModel(
        path.stem, bodies, instances, notices=tuple(notices), digest=hashlib.sha256(data).hexdigest()
    )

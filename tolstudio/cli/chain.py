"""`tolstudio chain`: the stack between two faces of a CAD model."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from tolstudio.cli import terminal
from tolstudio.engine.cad.adding import with_chain
from tolstudio.engine.cad.chains import CONTACT_GAP, find_chains
from tolstudio.engine.cad.features import SAME
from tolstudio.engine.cad.model import CadModel, Pick
from tolstudio.engine.cad.picking import describe, nearest_face
from tolstudio.engine.faults import InputError, listed
from tolstudio.engine.model.project import Project
from tolstudio.engine.model.units import MILLIMETRES
from tolstudio.files.step.reading import read_model
from tolstudio.present.cad import break_text, length_text, search_text


def _note(text: str) -> None:
    print(f"tolstudio: note: {text}", file=sys.stderr)


def _pick(model: CadModel, flag: str, point: tuple[float, ...], unit: str) -> Pick:
    pick, distance, others = nearest_face(model, np.array(point) * MILLIMETRES[unit])
    away = f", {length_text(distance, unit)} from the point" if distance > 10 * SAME else ""
    also = f" Just as near: {listed([describe(model, each, unit) for each in others], 4)}." if others else ""
    _note(f"{flag} is {describe(model, pick, unit)}{away}.{also}")
    return pick


def project_from_model(options: Namespace) -> Project:
    """A project with the chain as its one requirement. It may hold sizes that await a tolerance."""
    path, unit = Path(options.file), options.unit
    if options.output and Path(options.output).exists() and path.exists() and path.samefile(options.output):
        raise InputError(f"{options.output} is the model. Choose another name for the project.")
    with terminal.progress_bar() as progress:
        model = read_model(path, progress)
    for notice in model.notices:
        _note(notice.message)
    start, end = _pick(model, "--from", options.start, unit), _pick(model, "--to", options.end, unit)
    gap = CONTACT_GAP if options.gap is None else options.gap * MILLIMETRES[unit]
    search = find_chains(model, start, end, gap=gap)
    if search.broken:
        remedy = "Allow a wider gap with --gap, or join two faces in the window."
        raise InputError(f"{break_text(model, search.broken, unit)} {remedy}")
    if not 1 <= options.choice <= len(search.chains):
        raise InputError(f"--choice must be from 1 to {len(search.chains)}.")
    chain = search.chains[options.choice - 1]
    if len(search.chains) > 1:
        _note(f"{search_text(search)} This is number {options.choice}; --choice takes another.")
    project = Project(title=path.stem, unit=unit, general_tolerance=options.general)
    project = with_chain(project, model, chain, path=str(path.resolve()))
    return project.replace(requirements=[project.requirements[0].replace(min=options.min, max=options.max)])

"""`tolstudio inspect`: what an inspection file holds."""

import json
from argparse import Namespace
from pathlib import Path

from tolstudio.cli import terminal
from tolstudio.engine.faults import InputError, quoted
from tolstudio.files.inspection.readers import Request, read_inspection
from tolstudio.present.measurements import characteristics_table


def run_inspect(options: Namespace) -> int:
    answers = dict(answer.partition("=")[::2] for answer in options.answer)
    with terminal.progress_bar() as progress:
        inspection = read_inspection(Request(Path(options.file), options.encoding, answers, progress))
    if inspection.doubtful_number and answers.get("number") not in ("decimal", "thousands"):
        raise InputError(
            f"{options.file}: the number {quoted(inspection.doubtful_number)} can be read two ways. "
            "Add --answer number=decimal or --answer number=thousands."
        )
    if options.json:
        print(json.dumps(inspection.as_dict(), indent=2, allow_nan=False))
    else:
        warnings = [f"Warning: {notice.message}" for notice in inspection.all_warnings]
        table = characteristics_table(inspection.characteristics).without_empty_columns()
        terminal.print_table(table, [*inspection.notes, *warnings])
    return 0

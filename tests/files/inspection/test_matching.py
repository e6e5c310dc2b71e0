import pytest
from builders import dim
from inspection_files import BORE

from tolstudio import Project
from tolstudio.engine.progress import Progress
from tolstudio.files.inspection.characteristic import Characteristic
from tolstudio.files.inspection.matching import propose


def bore(name="Bore", **changes):
    return Characteristic(
        name, **{"values": BORE, "nominal": 12, "min": 11.95, "max": 12.05, "unit": "mm"} | changes
    )


@pytest.mark.parametrize(
    ("found", "dimensions", "expected", "reason"),
    [
        ([bore()], [dim("Shaft", 12, 0.05), dim("bore", 12, 0.05)], [1], "Same name and limits"),
        ([bore()], [dim("Bore", 0.4724, 0.00197, unit="in")], [0], "Same name and limits"),
        ([bore()], [dim("Bore", 11.95, 0.1, 0)], [0], "Same name and limits"),
        ([bore()], [dim("Bore", 12, 0.1)], [0], "other limits"),
        ([bore()], [dim("Shaft", 12, 0.05), dim("Housing bore", 12, 0.05)], [1], "Similar name"),
        ([bore("DIAMETER1")], [dim("Shaft", 12, 0.05)], [0], "Only dimension with the same limits"),
        ([Characteristic("Bore", BORE)], [dim("Bore", 12, 0.05)], [0], "readings fit"),
        ([bore()], [dim("Shaft", 12, 0.05)], [None], "another name"),
        ([bore("Bore 1")], [dim("Bore 2", 12, 0.05)], [None], "another name"),
        ([bore("Left bore")], [dim("Right bore", 12, 0.05)], [None], "another name"),
        ([bore()], [dim("Bore", 30, 0.05)], [None], "far from"),
        ([bore(unit="deg")], [dim("Bore", 12, 0.05)], [None], "kind of unit"),
        ([bore("DIAMETER1")], [dim("Shaft", 12, 0.05), dim("Pin", 12, 0.05)], [None], "could each be meant"),
        ([bore("DIAMETER1"), bore("DIAMETER2")], [dim("Shaft", 12, 0.05)], [None, None], "another char"),
        ([bore("DIAMETER1"), bore()], [dim("Bore", 12, 0.05)], [None, 0], "another char"),
        ([bore().warned("mixed_measurements", "")], [dim("Bore", 12, 0.05)], [None], "mixed"),
    ],
)
def test_proposals(found, dimensions, expected, reason):
    proposals = propose(found, Project(dimensions=dimensions), Progress())
    assert [each.dimension for each in proposals] == expected
    assert reason in proposals[0].reason

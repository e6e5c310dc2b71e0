"""Hole patterns whose worst cases follow from the fastener rules, for the tests of all that uses them."""

from builders import dim

from tolstudio import Project, Requirement

CORNERS = ((0, 0), (80, 0), (80, 50), (0, 50))


def _project(dimensions, pattern, project, limits):
    requirement = Requirement(name="Fit", pattern={"points": CORNERS, **pattern}, **{"min": 0, **limits})
    project = {**(project or {})}
    return Project(
        dimensions=[*dimensions, *project.pop("dimensions", ())],
        requirements=[requirement, *project.pop("requirements", ())],
        **project,
    )


def bolted(hole=6.6, zone=0.4, *, at="mmc", pattern=None, project=None, **limits):
    """Four bolts of 6 at MMC, through two plates. The worst case is (hole − 6 − zone)/2."""
    size = dim("Hole", hole, 0.2, 0) if isinstance(hole, int | float) else hole
    side = {"size": "Hole", "position": zone, "at": at}
    content = {"first": side, "second": side, "fastener": "Bolt", **(pattern or {})}
    return _project([size, dim("Bolt", 6, 0, -0.15)], content, project, limits)


def studded(hole=6.6, zones=(0.4, 0.3), *, at=None, pattern=None, project=None, **limits):
    """A plate on four studs of 6 at MMC. The worst case is (hole − 6 − both zones)/2."""
    size = dim("Hole", hole, 0.2, 0) if isinstance(hole, int | float) else hole
    content = {
        "first": {"size": "Hole", "position": zones[0], "at": at},
        "second": {"size": "Stud", "position": zones[1]},
        **(pattern or {}),
    }
    return _project([size, dim("Stud", 6, 0, -0.1)], content, project, limits)

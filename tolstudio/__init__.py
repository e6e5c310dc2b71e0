"""Tolerance analysis and allocation. The names in `__all__` are the public API."""

from tolstudio.engine.allocation.allocate import allocate
from tolstudio.engine.allocation.shortfall import Infeasible
from tolstudio.engine.analysis.study import analyze
from tolstudio.engine.faults import InputError
from tolstudio.engine.model.allocation import Allocation
from tolstudio.engine.model.loops import Loop, Unknown, Vector
from tolstudio.engine.model.project import (
    Correlation,
    Definition,
    Dimension,
    Link,
    Project,
    Requirement,
    Settings,
)
from tolstudio.files.project_file import load, save
from tolstudio.version import VERSION as __version__

__all__ = [
    "Allocation",
    "Correlation",
    "Definition",
    "Dimension",
    "Infeasible",
    "InputError",
    "Link",
    "Loop",
    "Project",
    "Requirement",
    "Settings",
    "Unknown",
    "Vector",
    "__version__",
    "allocate",
    "analyze",
    "load",
    "save",
]

"""What a report says, as blocks that know nothing of the format that they will be written in."""

from dataclasses import dataclass

from tolstudio.engine.analysis.results import Analysis, RequirementResult
from tolstudio.engine.assembly.geometry import LoopShape
from tolstudio.engine.model.project import Project, Requirement
from tolstudio.present.chart import Chart
from tolstudio.present.table import TextTable


@dataclass(frozen=True)
class Heading:
    """A `major` one begins a new page, unless most of the present one is still free."""

    text: str
    major: bool = False


@dataclass(frozen=True)
class Paragraph:
    """`tone` is a colour of the theme."""

    text: str
    tone: str = "text"
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """`words` are the columns that are aligned to the left. `tones` colours the first cell of each row."""

    table: TextTable
    words: tuple[int, ...] = (0,)
    tones: tuple[str, ...] = ()


@dataclass(frozen=True)
class Figure:
    """A chart; a result's range bars; a requirement's chain; a loop; or a picture, in base 64."""

    caption: str
    content: Chart | RequirementResult | Requirement | LoopShape | str


Block = Heading | Paragraph | Table | Figure


@dataclass(frozen=True)
class Report:
    project: Project
    analysis: Analysis
    values: dict[str, float]
    title: str
    title_block: tuple[tuple[str, str], ...]
    blocks: tuple[Block, ...]

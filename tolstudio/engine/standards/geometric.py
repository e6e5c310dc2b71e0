"""Geometric tolerances as ordinary rows of a one-dimensional chain."""

from collections.abc import Callable
from dataclasses import dataclass

from tolstudio.engine.faults import InputError
from tolstudio.engine.model.project import Dimension
from tolstudio.engine.model.shapes import Uniform
from tolstudio.engine.numbers import tidy, typed


@dataclass(frozen=True)
class Contributor:
    """`inputs` are the labels of the numbers that `rows` takes after the name."""

    title: str
    explanation: str
    inputs: tuple[str, ...]
    rows: Callable[..., list[Dimension]]


def _row(name: str, width: float, description: str) -> Dimension:
    return Dimension(
        name=name, nominal=0, upper=tidy(width / 2), lower=tidy(-width / 2), description=description
    )


def _zone(label: str) -> Callable[[str, float], list[Dimension]]:
    return lambda name, zone: [_row(name, zone, f"{label} {typed(zone)}")]


def _with_bonus(condition: str) -> Callable[[str, float, float, float], list[Dimension]]:
    def rows(name: str, zone: float, one: float, other: float) -> list[Dimension]:
        bonus = f"Bonus at {condition}, sizes {typed(one)} to {typed(other)}"
        return [
            _row(name, zone, f"Position {typed(zone)} at {condition}"),
            _row(f"{name} bonus", abs(other - one), bonus),
        ]

    return rows


def _shift(name: str, hole: float, fastener: float) -> list[Dimension]:
    if fastener > hole:
        raise InputError("the fastener is larger than the hole")
    description = f"Assembly shift: fastener {typed(fastener)} in hole {typed(hole)}"
    return [_row(name, hole - fastener, description).replace(distribution=Uniform())]


_BONUS = (
    "Half the zone either way, and a second row of half the size tolerance: "
    "the most bonus that the feature can earn."
)
_SIZES = ("Position tolerance", "Smallest size of the feature", "Largest size of the feature")

CONTRIBUTORS = {
    "position": Contributor(
        "Position",
        "The axis can be half the zone off either way.",
        ("Position tolerance",),
        _zone("Position"),
    ),
    "mmc": Contributor("Position at MMC", _BONUS, _SIZES, _with_bonus("MMC")),
    "lmc": Contributor("Position at LMC", _BONUS, _SIZES, _with_bonus("LMC")),
    "profile": Contributor(
        "Profile",
        "The surface can be half the zone off either way.",
        ("Profile tolerance",),
        _zone("Profile"),
    ),
    "runout": Contributor(
        "Runout",
        "The axis can be eccentric by half the indicator reading.",
        ("Runout tolerance",),
        _zone("Runout"),
    ),
    "flatness": Contributor(
        "Flatness",
        "A point can be half the zone off the face’s middle plane.",
        ("Flatness tolerance",),
        _zone("Flatness"),
    ),
    "shift": Contributor(
        "Assembly shift",
        "The part can sit anywhere in the clearance, so the row is uniform over half of it either way.",
        ("Largest hole", "Smallest fastener"),
        _shift,
    ),
}

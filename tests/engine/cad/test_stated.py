"""Rows that take the model's own tolerances. The annotations are made here, on a generated block."""

from dataclasses import replace

import pytest
from builders import result
from cad_models import box, cut, face_at, fused, opened, rod, write_step

from tolstudio import Project
from tolstudio.engine.cad.adding import with_chain
from tolstudio.engine.cad.chains import find_chains
from tolstudio.engine.cad.pmi import Pmi, StatedDatum, StatedDimension, StatedTolerance

POINTS = {
    "bottom": (50, 5, 0),
    "step": (90, 5, 10),
    "top": (5, 5, 25),
    "left": (0, 5, 5),
    "near": (24, 20, 5),
    "far": (75, 20, 5),
    "front": (50, 0, 5),
    "aslant": (89, 32, 5),
}
"""The holes are Ø8 at x = 20, Ø10 at x = 70, and Ø6 at 20 from that, aslant."""


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    shape = fused(box((0, 100), (0, 40), (0, 10)), box((0, 40), (0, 40), (0, 25)))
    shape = cut(shape, rod(8, (-1, 30), 20, 20), rod(10, (-1, 30), 70, 20), rod(6, (-1, 30), 86, 32))
    model = opened(
        write_step(tmp_path_factory.mktemp("cad") / "b.stp", {"Block": shape}, [("Block", (0, 0, 0))])
    )
    (body,) = model.bodies
    return replace(
        model, bodies=(replace(body, faces=tuple(f._replace(id=n + 1) for n, f in enumerate(body.faces))),)
    )


class Drawing:
    def __init__(self, model):
        self.model, self.dimensions, self.frames = model, [], []

    def faces(self, name):
        return frozenset([face_at(self.model, POINTS[name]).face + 1])

    def size(self, nominal, low, high, *ends, unit="mm"):
        kind = "diameter" if len(ends) == 1 else "linear distance"
        self.dimensions.append(
            StatedDimension(1, kind, nominal, low, high, unit, tuple(map(self.faces, ends)))
        )

    def frame(self, kind, zone, feature, *datums, **more):
        references = tuple(
            StatedDatum(n[0].upper(), self.faces(n.rstrip("*")), "mmc" if "*" in n else None) for n in datums
        )
        self.frames.append(
            StatedTolerance(2, kind, zone, "mm", datums=references, faces=self.faces(feature), **more)
        )

    def stack(self, start, end):
        model = replace(self.model, pmi=Pmi(tuple(self.dimensions), tuple(self.frames)))
        chain = find_chains(model, face_at(model, POINTS[start]), face_at(model, POINTS[end])).chains[0]
        self.project = with_chain(Project(general_tolerance="m"), model, chain)
        self.notes = " ".join(chain.notes)
        found = result(self.project, "worst_case").figures("worst_case")
        return pytest.approx((found.min, found.max), abs=1e-9)


@pytest.fixture
def drawing(block):
    return Drawing(block)


def test_a_dimension_between_the_faces_is_used_either_way_round(drawing):
    drawing.size(10, 9.95, 10.02, "step", "bottom")
    assert drawing.stack("bottom", "step") == (9.95, 10.02) == drawing.stack("step", "bottom")
    assert not drawing.project.dimensions[0].assumed


def test_a_dimension_keeps_its_own_unit(drawing):
    drawing.size(0.394, 0.392, 0.396, "step", "bottom", unit="in")
    assert drawing.stack("bottom", "step") == (0.392 * 25.4, 0.396 * 25.4)


def test_a_size_that_is_dimensioned_through_others_takes_them_all(drawing):
    drawing.size(10, 9.95, 10.05, "bottom", "step")
    drawing.size(25, 25, 25.3, "bottom", "top")
    assert drawing.stack("step", "top") == (14.95, 15.35)


def test_a_dimension_that_the_geometry_contradicts_is_not_used_and_is_named(drawing):
    drawing.size(12, 11.99, 12.01, "bottom", "step")
    assert drawing.stack("bottom", "step") == (9.8, 10.2)
    assert drawing.project.dimensions[0].assumed and "linear distance #1" in drawing.notes


def test_two_profiles_meet_at_their_datum(drawing):
    drawing.frame("surface_profile", 0.2, "step", "bottom")
    drawing.frame("surface_profile", 0.4, "top", "bottom", outside=0.3)
    drawing.frame("surface_profile", 0.1, "top", "bottom")  # the lower segment of a composite frame
    assert drawing.stack("step", "top") == (15 - 0.1 - 0.1, 15 + 0.1 + 0.3) == drawing.stack("top", "step")


def test_an_unequal_profile_on_a_face_that_looks_down_adds_material_downwards(drawing):
    drawing.frame("surface_profile", 0.4, "bottom", "top", outside=0.4)
    assert drawing.stack("bottom", "top") == (25, 25.4)


def test_a_position_counts_from_the_datum_that_fixes_the_direction_with_its_bonus(drawing):
    drawing.size(8, 8, 8.1, "near")
    drawing.frame("position", 0.3, "near", "bottom", "left", at="mmc")
    assert drawing.stack("left", "near") == (20 - 0.2, 20 + 0.2)
    # The other hole has nothing, so it is assumed from the same datum: 70 ±0.3.
    assert drawing.stack("near", "far") == (50 - 0.5, 50 + 0.5)


def test_two_round_zones_add_in_any_direction(drawing):
    for hole, zone in (("far", 0.2), ("aslant", 0.6)):
        drawing.frame("position", zone, hole, "bottom", "left", "front", is_diameter=True)
    low, high = drawing.stack("far", "aslant").expected
    assert (low, high) == pytest.approx((19.6, 20.4), abs=2e-5)


def test_a_datum_at_mmc_shifts(drawing):
    drawing.size(8, 8, 8.1, "near")
    drawing.frame("position", 0.3, "far", "bottom", "near*")
    assert drawing.stack("near", "far") == (50 - 0.15 - 0.05, 50 + 0.15 + 0.05)


@pytest.mark.parametrize(
    ("kind", "more"), [("flatness", {}), ("surface_profile", {"doubt": "it is for each unit"})]
)
def test_a_frame_that_is_in_no_row_is_named(drawing, kind, more):
    drawing.frame(kind, 0.02, "step", "bottom", **more)
    assert drawing.stack("bottom", "step") == (9.8, 10.2)
    assert f"{kind.replace('_', ' ')} #2" in drawing.notes

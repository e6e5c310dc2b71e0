import contextlib

import pytest
from builders import dim
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tolstudio import InputError
from tolstudio.engine.standards.callout import Callout, read_callout, resized, with_tolerance_text
from tolstudio.engine.standards.iso import class_deviations, nearest_grade

# (lower, upper) in µm at 6, 30, 50, 100 and 315 mm, from public transcriptions of ISO 286-2.
LIMITS = {
    "F8": [(10, 28), (20, 53), (25, 64), (36, 90), (56, 137)],
    "G7": [(4, 16), (7, 28), (9, 34), (12, 47), (17, 69)],
    "H7": [(0, 12), (0, 21), (0, 25), (0, 35), (0, 52)],
    "H8": [(0, 18), (0, 33), (0, 39), (0, 54), (0, 81)],
    "H11": [(0, 75), (0, 130), (0, 160), (0, 220), (0, 320)],
    "K7": [(-9, 3), (-15, 6), (-18, 7), (-25, 10), (-36, 16)],
    "M6": [(-9, -1), (-17, -4), (-20, -4), (-28, -6), (-41, -9)],
    "N7": [(-16, -4), (-28, -7), (-33, -8), (-45, -10), (-66, -14)],
    "P7": [(-20, -8), (-35, -14), (-42, -17), (-59, -24), (-88, -36)],
    "f7": [(-22, -10), (-41, -20), (-50, -25), (-71, -36), (-108, -56)],
    "g6": [(-12, -4), (-20, -7), (-25, -9), (-34, -12), (-49, -17)],
    "h6": [(-8, 0), (-13, 0), (-16, 0), (-22, 0), (-32, 0)],
    "k6": [(1, 9), (2, 15), (2, 18), (3, 25), (4, 36)],
    "n6": [(8, 16), (15, 28), (17, 33), (23, 45), (34, 66)],
    "p6": [(12, 20), (22, 35), (26, 42), (37, 59), (56, 88)],
    "r6": [(15, 23), (28, 41), (34, 50), (51, 73), (98, 130)],
}
SPECIAL = {
    "3 K7": (-10, 0),
    "2 N9": (-29, -4),
    "20 N9": (-52, 0),
    "20 M9": (-60, -8),
    "20 P9": (-74, -22),
    "20 K8": (-23, 10),
    "20 S7": (-48, -27),
    "40 T7": (-64, -39),
    "20 U8": (-74, -41),
    "20 k8": (0, 33),
    "20 js7": (-10.5, 10.5),
    "20 j6": (-4, 9),
    "20 J7": (-9, 12),
    "20 C11": (110, 240),
    "8 ef6": (-27, -18),
    "30.001 H7": (0, 25),
}


def in_micrometres(text):
    callout = read_callout(text, "mm")
    return approx((1000 * callout.lower, 1000 * callout.upper))


@pytest.mark.parametrize("name", LIMITS)
def test_published_limits(name):
    assert LIMITS[name] == [in_micrometres(f"{size} {name}") for size in (6, 30, 50, 100, 315)]


@pytest.mark.parametrize("text", SPECIAL)
def test_special_rules(text):
    assert SPECIAL[text] == in_micrometres(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("50 ±0.1", (50, 0.1, -0.1)),
        ("50 +/-0.1", (50, 0.1, -0.1)),
        ("50+-0,1", (50, 0.1, -0.1)),
        ("19,8 +0,05/−0", (19.8, 0.05, 0)),
        ("2.5 +0.008/+0.002", (2.5, 0.008, 0.002)),
        ("20 0/-0.12", (20, 0, -0.12)),
        ("20 -0.12", (20, 0, -0.12)),
        ("20 (+0.1 -0.2)", (20, 0.1, -0.2)),
        ("10.2 to 10.3", (10.25, 0.05, -0.05)),
        ("10.3/10.2", (10.25, 0.05, -0.05)),
        ("10.2 – 10.3 mm", (10.25, 0.05, -0.05, "mm")),
        (".125 ±.001 in", (0.125, 0.001, -0.001, "in")),
        ("25 ±10 µm", (25, 0.01, -0.01)),
        ("100 ±1%", (100, 1, -1)),
        ("30° ±0°30'", (30, 0.5, -0.5, "deg")),
        ("30°15' ±6'", (30.25, 0.1, -0.1, "deg")),
        ("Ø25 H7", (25, 0.021, 0, "", "H7")),
        ("25g6", (25, -0.007, -0.02, "", "g6")),
        ("25e8", (25, -0.04, -0.073, "", "e8")),
        ("25m6", (25, 0.021, 0.008, "", "m6")),
        ("25 H7 (+0.021/0)", (25, 0.021, 0, "", "H7")),
        ("30 ISO 2768-m", (30, 0.2, -0.2, "", "ISO 2768-m")),
        ("31 DIN ISO 2768-mK", (31, 0.3, -0.3, "", "ISO 2768-m")),
        ("45° ISO 2768-m side 40", (45, 0.5, -0.5, "deg", "ISO 2768-m side 40")),
        ("R2 ISO 2768-c edge", (2, 0.4, -0.4, "", "ISO 2768-c edge")),
    ],
)
def test_callouts(text, expected):
    assert read_callout(text, "mm") == Callout(*expected)


@pytest.mark.parametrize(
    "text",
    [
        *("25 z7", "25 a11", "25 H19", "600 H7", "20 t6", "20 K9", "0.8 h14", "25 H7/g6", "25 H7 (+0.03/0)"),
        *(
            "0.3 ISO 2768-m",
            "2 ISO 2768-v",
            "45° ISO 2768-m",
            "30° ±0.1 mm",
            "50 0.1",
            "5 +0.1/0.2",
            "10.3-10.2",
            "3/4",
        ),
    ],
)
def test_what_is_not_covered_or_not_clear_is_refused(text):
    with pytest.raises(InputError):
        read_callout(text, "mm")


def test_a_class_follows_the_nominal_and_the_unit():
    bore = with_tolerance_text(dim("bore", 25, 0), "H7", "mm")
    assert resized(bore, Callout(40), "mm").upper == 0.025
    assert resized(bore, Callout(2, unit="in"), "mm").upper == approx(0.030 / 25.4)
    assert with_tolerance_text(bore, "0.1", "mm").tolerance_class == ""


def test_nearest_grade():
    assert [nearest_grade(25, 0.023, "mm"), nearest_grade(1, 0.005, "in"), nearest_grade(30, 1, "deg")] == [
        "IT7",
        "IT11",
        "",
    ]


numbers = st.decimals(-9999, 9999, places=5).map(float) | st.sampled_from([1e20, 3e-12])
units = st.sampled_from(["", "mm", "in", "um", "m", "cm", "deg"])


@settings(max_examples=400)
@given(numbers, numbers, numbers, units)
def test_a_printed_callout_reads_back_unchanged(nominal, one, other, unit):
    callout = Callout(nominal, max(one, other), min(one, other), unit)
    assert read_callout(str(callout), "mm") == callout


@given(
    st.decimals(25, 500, places=2).map(float), st.sampled_from(["H7", "e8", "m6", "T7", "js5", "ISO 2768-f"])
)
def test_a_printed_class_reads_back_unchanged(nominal, name):
    callout = Callout(nominal, *class_deviations(name, nominal, "mm"), "", name)
    assert read_callout(str(callout), "mm") == callout


PIECES = [*"0159.,+-−±/ ()°'\"%eEØR", "to", "H7", "js", "mm", "in", "ISO 2768-m", " side ", "e+99", "٣", "²"]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=20))
def test_no_text_raises_anything_but_a_clear_error(text):
    with contextlib.suppress(InputError):
        changed = with_tolerance_text(dim("x", 20, 0), text, "mm")
        assert changed.upper >= changed.lower
    with contextlib.suppress(InputError):
        assert abs(resized(dim("x", 20, 0), read_callout(text, "mm"), "mm").nominal) <= 1e30

import pytest

from tolstudio.engine.faults import InputError
from tolstudio.engine.standards.temperatures import expansion_text, read_expansion, read_temperature


@pytest.mark.parametrize(
    ("text", "scale", "celsius"),
    [("125", None, 125), ("−40 °F", "C", -40), ("257", "F", 125), ("20c", "F", 20), ("300 K", "F", 26.85)],
)
def test_temperatures(text, scale, celsius):
    assert read_temperature(text, scale) == celsius


@pytest.mark.parametrize(
    ("text", "scale", "millionths"),
    [
        ("23.6", None, 23.6),
        ("23.6e-6", None, 23.6),
        ("23,6 um/m/K", "F", 23.6),
        ("10", "F", 18),
        ("10e-6 per °F", None, 18),
        ("10 ppm/°F", None, 18),
        ("10 µin/in", "F", 18),
    ],
)
def test_coefficients_are_read_and_survive_being_shown(text, scale, millionths):
    assert read_expansion(text, scale) == pytest.approx(millionths * 1e-6)
    for shown in ("C", "F"):
        again = read_expansion(expansion_text(millionths * 1e-6, shown), scale)
        assert again == pytest.approx(millionths * 1e-6, rel=1e-4)


@pytest.mark.parametrize("read", [read_temperature, read_expansion])
@pytest.mark.parametrize("text", ["", "hot", "-500", "1e9", "20 30 x"])
def test_nonsense_is_refused(read, text):
    with pytest.raises(InputError):
        read(text, None)

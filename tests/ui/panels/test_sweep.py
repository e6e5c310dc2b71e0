import numpy as np
from driver import pixels_of

from tolstudio.files.examples import examples
from tolstudio.ui.base.appearance import theme


def test_sweep_of_a_crank(user):
    user.open(examples()["four-bar"].load())
    panel = user.panel("Sweep")
    assert panel.dimension.currentText() == "crank_angle"
    assert np.isfinite(panel.sweep.worst_case).all()
    assert np.isclose(panel.sweep.nominal[0], panel.sweep.nominal[-1])  # a full turn comes back
    assert pixels_of(panel.view.plot, theme().text, 40) > 500

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import ballroots


def axes():
    return Figure().subplots()


def marked(ax):
    """The points under each name of the legend."""
    return {dots.get_label(): np.asarray(dots.get_offsets()) @ [1, 1j] for dots in ax.collections}


def test_multiplicities_poles_and_the_variable():
    f = "(s + 1)^3 (s - 2)/((s^2 + 4)(s + 5)^2)"
    for ax in (ballroots.plot(f, axes()), ballroots.solve(f).plot(axes())):
        np.testing.assert_allclose(marked(ax)["zeros"], [-1, 2])
        np.testing.assert_allclose(marked(ax)["poles"], [-5, -2j, 2j], atol=1e-9)
        assert [text.get_text() for text in ax.texts] == ["×3", "×2"] and ax.get_xlabel() == "Re s"


def test_roots_are_coloured_by_their_side():
    ax = ballroots.plot("(x + 3)(x^2 + 1)(2x - 1)^2", axes(), region="unit")
    assert {"2 inside", "1 outside", "2 on the boundary"} <= marked(ax).keys()
    assert [circle.radius for circle in ax.patches] == [pytest.approx(1)]
    assert "2 undecided" in marked(ballroots.plot("s^2 + (0.1+/-0.3)s + 4", axes(), region="left"))
    assert {"1 zero inside", "2 poles outside"} <= marked(
        ballroots.plot("(s + 1)/(s - 1)^2", axes(), region="left")
    ).keys()
    ax = ballroots.plot("x(x - 1)", axes(), region=ballroots.Region.interval(0, 1, "right"))
    np.testing.assert_allclose(marked(ax)["1 outside"], [0])


@pytest.mark.parametrize("region", ["left", "upper", "box:-1,2,-inf,3", "ring:1,2", "interval:0,inf", "disc:9,9,1"])
def test_an_outline_leaves_the_view_near_the_roots(region):
    ax = ballroots.solve("x^5 - 3", region=region).plot(axes())
    ax.figure.canvas.draw()
    assert np.abs([ax.get_xlim(), ax.get_ylim()]).max() < 20 and ax.get_legend()


def test_a_sweep_joins_each_root_to_its_own_successor():
    gains = pd.Index(np.linspace(0, 50, 400), name="gain")
    rows = pd.DataFrame([[1, 7, 14, 8, gain] for gain in gains], gains)
    ax = ballroots.plot_batch(rows, axes(), sweep=True, order="descending", variable="s")
    [curves] = [part for part in ax.collections if isinstance(part, LineCollection)]
    steps = np.diff(curves.get_segments(), axis=1)
    assert len(steps) == 4 * 399 and abs(steps).max() < 0.3
    assert (curves.norm.vmin, curves.norm.vmax) == (0, 50) and curves.colorbar.ax.get_ylabel() == "gain"


def test_a_root_that_goes_through_infinity_is_not_joined_across():
    values = np.linspace(-1, 1, 40)
    ax = ballroots.plot_batch([[k, 1 - k, -1] for k in values], axes(), sweep=values, order="descending")
    assert len(ax.collections[0].get_segments()) == 2 * 39 - 1
    with pytest.raises(ValueError, match="each of the 1 rows"):
        ballroots.plot_batch(["x"], axes(), sweep=[1, 2])

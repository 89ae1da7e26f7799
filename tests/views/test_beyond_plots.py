"""The figures of notebook 15 draw the numbers that they are given."""

import pytest

import redalloc_nb as ra
from redalloc_nb.views.plots.beyond import plot_gains, plot_limits, plot_mixing, plot_wear

SYSTEM = ra.System([ra.Subsystem("A", 0.9, 2, uses={"weight": 3})], "pump")
ONE, TWO, THREE = (SYSTEM.evaluate([k]) for k in (1, 2, 3))


def test_gains():
    (axes,) = plot_gains({"fixed": [ONE], "free": [TWO]}).axes
    assert [bar.get_height() for bar in axes.patches] == pytest.approx([0.1, 0.01])
    assert axes.get_xticklabels()[0].get_text() == "pump"


def test_limits():
    axes = plot_limits([ONE, TWO, THREE], 5, "weight", 7, {"best": TWO}).axes[0]
    budget, limit, best = axes.lines
    assert axes.collections[0].get_offsets().tolist() == [[2, 3], [4, 6], [6, 9]]
    assert (budget.get_xdata()[0], limit.get_ydata()[0]) == (5, 7)
    assert best.get_xydata().tolist() == [[4, 6]]


def test_mixing():
    top, bottom = plot_mixing({3: ONE, 6: TWO}, {3: ONE, 6: THREE}).axes
    drawn = {line.get_label(): line.get_ydata()[1] for line in top.lines}
    assert drawn == pytest.approx({"with mixing": 0.999, "without mixing": 0.99})
    assert [bar.get_height() for bar in bottom.patches] == pytest.approx([0, 90])


def test_wear():
    poor, good = (ra.simulate_design(design, runs=2000) for design in (ONE, TWO))
    (axes,) = plot_wear([4], [ONE], [poor], [good]).axes
    for estimate, (point, _, (bar,)) in zip((poor, good), axes.containers, strict=True):
        assert point.get_ydata()[0] == estimate.unreliability
        assert bar.get_segments()[0][:, 1] == pytest.approx([1 - estimate.high, 1 - estimate.low])

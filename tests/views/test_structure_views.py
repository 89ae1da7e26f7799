"""Block diagrams and the plots of structures show what the model says."""

import math

import numpy as np
import pytest
import sympy as sp
from matplotlib.colors import to_rgb

import redalloc_nb as ra
from redalloc_nb.symbolic.symbols import alpha, r
from redalloc_nb.views.colours import type_colour
from redalloc_nb.views.plots.block_diagram import (
    block_diagram,
    draw_blocks,
    reconfiguration_diagram,
)
from redalloc_nb.views.plots.structures import plot_against_k, plot_formulas, simulation_table


def diagram_of(unit, k):
    return block_diagram(ra.System([unit]).evaluate([k]))


def texts(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("letter", "parameters", "k", "blocks", "hub"),
    [
        ("A", {}, 3, "###", []),
        ("B", {}, 3, "#..", ["S"]),
        ("C", {}, 1, "#", []),
        ("D", {"alpha": 0.2}, 4, "#+..", ["S"]),
        ("E", {"beta": 50}, 5, "###..", ["V"]),
        ("F", {"beta": 50, "gamma": 25}, 5, "#####", ["V"]),
        ("G", {"delta": 50}, 4, "###.", ["V"]),
    ],
)
def test_blocks_show_who_works_and_who_waits(letter, parameters, k, blocks, hub):
    axes = diagram_of(ra.Subsystem(letter, 0.9, name="unit", **parameters), k).axes[0]
    marks = {to_rgb(type_colour(letter)): "#", (1, 1, 1): "."}
    fills = axes.collections[-1].get_facecolors()[:, :3]
    drawn = [next((m for c, m in marks.items() if np.allclose(c, f)), "+") for f in fills]
    assert "".join(drawn) == blocks
    assert texts(axes) == [*hub, f"unit\n{letter}, k = {k}"]


def test_a_redraw_replaces_the_last_diagram():
    system = ra.System([ra.Subsystem("B", 0.9), ra.Subsystem("A", 0.9)])
    reused, fresh = (block_diagram(system.evaluate(k)) for k in ([4, 2], [1, 4]))
    draw_blocks(reused.axes[0], system.evaluate([1, 4]))
    assert texts(reused.axes[0]) == texts(fresh.axes[0])
    assert [len(each.get_paths()) for each in reused.axes[0].collections] == [
        len(each.get_paths()) for each in fresh.axes[0].collections
    ]


def test_names_stay_text_and_a_large_k_says_what_is_left_out():
    picture = diagram_of(ra.Subsystem("A", 0.9, name="$a_{$", k_max=40), 40)
    assert picture.png().startswith(b"\x89PNG")
    assert texts(picture.axes[0]) == ["\\$a_{\\$\nA, k = 40\n(10 drawn)"]


def test_a_block_diagram_refuses_what_it_cannot_draw():
    with pytest.raises(ra.InputError, match="at most 10 subsystems, not 50"):
        block_diagram(ra.example("P1").cheapest())
    with pytest.raises(ra.InputError, match="needs a design"):
        block_diagram(ra.example("P1"))


def test_formulas_are_plotted_in_their_types_colours():
    curves = {"F: TMR": 3 * r**2 - 2 * r**3, "F: other": r, "perfect": 1}
    tmr, other, perfect = plot_formulas(curves, (r, 0, 1)).axes[0].lines
    x = tmr.get_xdata()
    assert tmr.get_ydata() == pytest.approx(3 * x**2 - 2 * x**3)
    assert set(perfect.get_ydata()) == {1}
    assert tmr.get_color() == other.get_color() == type_colour("F") != perfect.get_color()
    assert tmr.get_linestyle() != other.get_linestyle()
    with pytest.raises(ra.InputError, match="a number for alpha"):
        plot_formulas({"warm": r**alpha}, (r, 0, 1))


def test_unreliability_is_plotted_at_each_admissible_k():
    (line,) = plot_against_k([ra.Subsystem("A", 0.9, k_max=3)]).axes[0].lines
    assert line.get_xydata() == pytest.approx(np.array([[1, 0.1], [2, 0.01], [3, 0.001]]))


def test_the_simulation_tells_a_right_formula_from_a_wrong_one():
    unit = ra.Subsystem("B", 0.6)
    table = simulation_table([(unit, 2, r - r * sp.log(r)), (unit, 2, 2 * r - r**2)])
    assert [(row[2], row[-1]) for row in table.rows] == [("0.9065", "yes"), ("0.8400", "no")]
    with pytest.raises(ra.InputError, match="no value for alpha"):
        simulation_table([(unit, 2, r**alpha)])


def test_nothing_is_nan_where_poles_meet():
    warm = r + r * (1 - r**alpha) / alpha  # a cold spare at alpha = 0
    (line,) = plot_formulas({"D: warm": warm.subs(r, 0.6)}, (alpha, 0, 1)).axes[0].lines
    assert line.get_ydata()[0] == pytest.approx(0.6 * (1 - np.log(0.6)))
    (row,) = simulation_table([(ra.Subsystem("D", 0.6, alpha=0), 2, warm)]).rows
    assert (row[2], row[-1]) == ("0.9065", "yes")
    with pytest.raises(ra.InputError, match=r"chain\.subs"):
        plot_formulas({"too late": warm.subs(alpha, 0)}, (r, 0, 1))


@pytest.mark.parametrize(
    ("letter", "last"),
    [
        ("G", ["failed", "failed", "off", "S", "S3: 2 failed\nnext at λ"]),
        ("H", ["failed", "failed", "C", "S3: 2 failed\nnext at 2λ"]),
    ],
)
def test_reconfigurable_tmr_is_drawn_after_each_failure(letter, last):
    axes = reconfiguration_diagram(ra.Subsystem(letter, 0.9, delta=50), 4).axes[0]
    first = ["V", "S1: 0 failed\nnext at 3λ", "failed", "V", "S2: 1 failed\nnext at 3λ"]
    assert list(filter(None, texts(axes))) == first + last


def test_unlike_parts_carry_their_names():
    parts = [ra.Subsystem("A", 0.9, name=name) for name in ("new", "old", "lent")]
    system = ra.System([ra.Choice(parts, mixing=True), ra.MixedTMR(parts, beta=50)])
    drawn = texts(block_diagram(system.evaluate([{"new": 1, "old": 2}, 3])).axes[0])
    assert drawn[:3] == ["new", "old", "old"] and drawn[4:8] == ["new", "old", "lent", "V"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("formula", "at_a_half"),
    [
        ((sp.exp(sp.I * r) + sp.exp(-sp.I * r)) / 2, math.cos(0.5)),
        (sp.erf(r), math.erf(0.5)),
        (sp.Symbol("r") ** 2, 0.25),
    ],
)
def test_any_real_formula_is_plotted(formula, at_a_half):
    (line,) = plot_formulas({1: formula}, (r, 0, sp.Rational(1, 2))).axes[0].lines
    assert line.get_xydata()[-1] == pytest.approx([0.5, at_a_half])


def test_simulated_rows_name_what_is_set():
    units = [ra.Subsystem("A", 0.9, coverage=0.95), ra.Subsystem("A", 0.9, common_cause=0.1)]
    labels = [row[0] for row in simulation_table((unit, 1, r) for unit in units).rows]
    assert labels == ["A: active parallel, coverage 0.95", "A: active parallel, common cause 0.1"]

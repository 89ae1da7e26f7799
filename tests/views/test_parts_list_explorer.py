"""The no-code form, driven through its widgets."""

import base64
import datetime
import io
import itertools
import math
import re

import pandas as pd
import pytest

import redalloc_nb as ra
from redalloc_nb.files import read_system
from redalloc_nb.model.structures import STRUCTURES
from redalloc_nb.solvers import front

TWO_PARTS = b"name,type,r,cost,weight\npump,A,0.9,10,5\nfan,A,0.8,20,\n"


@pytest.fixture
def form():
    return ra.design_your_system()


def upload(form, data, name="parts.csv"):
    when = datetime.datetime.now(datetime.UTC)
    file = {"name": name, "type": "", "size": len(data), "last_modified": when}
    form.upload.button.value = ({**file, "content": memoryview(data)},)


def downloads(widget):
    found = re.findall(r'download="\w+(\.\w+)"[^>]*base64,([^"]*)"', widget.value)
    return {suffix: base64.b64decode(data) for suffix, data in found}


def set_controls(form, **values):
    for name, value in values.items():
        form.controls[name].value = value


def marked(form):
    return form.picture.axes[0].lines[1].get_xydata().tolist()


@pytest.mark.filterwarnings("error")
def test_both_templates_read_back_as_the_example(form):
    templates = downloads(form.upload.template)
    assert [read_system(templates[suffix]) for suffix in (".csv", ".xlsx")] == [form.system] * 2
    types = pd.read_excel(io.BytesIO(templates[".xlsx"]), sheet_name="types")
    assert types["letter"].tolist() == list(STRUCTURES)


def test_an_upload_is_solved_as_brute_force_solves_it(form):
    upload(form, TWO_PARTS)
    assert "Read 2 subsystems from parts.csv" in form.upload.message.value
    set_controls(form, weight="10")
    best = max(
        (k for k in itertools.product((1, 2), range(1, 11)) if 10 * k[0] + 20 * k[1] <= 90),
        key=lambda k: (1 - 0.1 ** k[0]) * (1 - 0.2 ** k[1]),
    )
    assert form.design.k == best
    assert marked(form) == [[form.design.cost, form.design.unreliability]]
    assert "blank in 1 of the rows" in form.message.value
    assert "front ignores the limits" in form.message.value
    files = downloads(form.report.design_links)
    for frame in (
        pd.read_csv(io.BytesIO(files[".csv"])),
        pd.read_excel(io.BytesIO(files[".xlsx"])),
    ):
        assert frame["k"].tolist() == [*best, sum(best)]
        assert frame["notes"][2].startswith("For budget 90, weight at most 10. Proven optimal.")


@pytest.mark.parametrize("goal", ["budget", "target"])
def test_the_slider_from_end_to_end(form, goal):
    set_controls(form, goal=goal)
    costs = []
    for position in (0, 1, 20, form.controls["slider"].max):
        set_controls(form, slider=position)
        assert form.problem is None
        assert form.controls[goal].value in form.picture.texts[0].get_text()
        costs.append(form.design.cost)
    assert costs == sorted(costs)
    assert costs[0] == form.system.cheapest().cost < costs[-1]


@pytest.mark.parametrize("r", [1, 1e-6, 1 - 1e-12])
def test_the_slider_on_extreme_systems(r):
    form = ra.design_your_system(ra.System([ra.Subsystem("A", r, 1e-3, k_max=2)]))
    for goal, position in itertools.product(("budget", "target"), (40, 0)):
        set_controls(form, goal=goal, slider=position)
        assert form.problem is None


def test_typed_goals_and_limits(form):
    set_controls(form, goal="target", target="99,2 %", volume="1000")
    assert form.design == ra.minimize_cost(form.system, 0.992, limits={"volume": 1000})
    set_controls(form, volume="", goal="budget", budget="1e12")
    assert form.design.cost > 30_000
    assert form.picture.axes[0].get_xlim()[1] >= form.design.cost


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"budget": "0"}, "the cheapest design costs 7100"),
        ({"goal": "target", "target": "1"}, "out of reach"),
        ({"weight": "1"}, "weight limit of 1 is too small"),
    ],
)
def test_an_impossible_goal_withdraws_the_design_but_not_the_parts(form, values, cause):
    set_controls(form, **values)
    assert cause in form.problem
    assert (form.design, form.report.design_links.value, form.report.rows.value) == (None, "", "")
    assert read_system(downloads(form.report.parts_links)[".csv"]) == form.system


@pytest.mark.parametrize("typed", ["lots", "", "-5", "12,000", "12k"])
def test_a_mistyped_budget_keeps_the_design(form, typed):
    design = form.design
    set_controls(form, budget=typed)
    assert form.design is design
    assert re.search("The budget .* The design below is the last one", form.message.value)


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04", TWO_PARTS.replace(b"0.9", b"<b>x</b>")])
def test_a_rejected_upload_keeps_everything(form, data):
    form.table.cells[0]["cost"].value = "401"
    system, design, image = form.system, form.design, form.image.value
    upload(form, data, "<i>.csv")
    assert "&lt;i&gt;.csv was not used" in form.upload.message.value
    assert "<b>x" not in form.upload.message.value
    assert (form.system, form.design, form.image.value) == (system, design, image)
    assert form.table.cells[0]["cost"].value == "401"


def test_options_mend_a_rejected_upload_but_never_undo_edits(form):
    upload(form, "name;type;MTBF (h);cost\nНасос;A;1000;1.234".encode("cp1251"))
    for option, value in {"encoding": "cp1251", "mission_time": "100 h", "decimal": ","}.items():
        assert option.replace("_", " ") in form.upload.message.value
        form.upload.options[option].value = value
    assert list(form.system) == [ra.Subsystem("A", math.exp(-0.1), 1234, name="Насос")]
    form.table.cells[0]["cost"].value = "7"
    form.upload.options["mission_time"].value = "200 h"
    assert (form.system[0].cost, form.system[0].r) == (7, math.exp(-0.1))
    assert "upload the file again" in form.upload.message.value


def test_a_typed_budget_outlives_an_upload(form):
    set_controls(form, budget="50")
    upload(form, TWO_PARTS)
    assert form.design.cost == 50


def test_a_bad_edit_is_kept_on_show_and_out_of_the_design(form):
    row, design = form.table.cells[1], form.design
    row["r"].value = "85"
    assert "Row 2, column &#x27;r&#x27;, value &#x27;85&#x27;" in form.table.message.value
    assert (form.design, row["r"].value) == (design, "85")
    row["r"].value = "80%"
    assert (form.system[1].r, form.table.message.value) == (0.8, "")
    row["type"].value = "D"
    assert "needs alpha" in form.table.message.value
    row["alpha"].value = "0.5"
    row["type"].value = "A"
    assert (form.system[1].type, row["alpha"].disabled) == ("A", True)
    row["type"].value = "D"
    assert form.system[1].alpha == 0.5


def test_an_edit_changes_one_value_and_nothing_else():
    keeps = {"name": " a\nb", "uses": {"Power": 1.234}, "scoring": "published", "k_max": 3}
    form = ra.design_your_system(ra.System([ra.Subsystem("F", 1 - 2**-53, 5, beta=50, **keeps)]))
    form.table.cells[0]["cost"].value = "6"
    assert list(form.system) == [ra.Subsystem("F", 1 - 2**-53, 6, beta=50, **keeps)]
    assert read_system(downloads(form.report.parts_links)[".xlsx"]) == form.system


def test_adding_deleting_and_undoing(form):
    example = form.system
    upload(form, TWO_PARTS)
    form.table.undo.click()
    assert form.design.system == example
    upload(form, TWO_PARTS)
    form.table.add.click()
    assert len(form.system) == 2
    for field, text in {"name": "=A1 <b>$a_{", "r": "0,7", "cost": "3"}.items():
        form.table.cells[2][field].value = text
    assert form.system[2] == ra.Subsystem("A", 0.7, 3, name="=A1 <b>$a_{")
    assert "&lt;b&gt;<span>$</span>a_{" in form.report.rows.value
    for _ in range(3):
        form.table.delete[0].click()
    assert "at least one" in form.table.message.value
    form.table.undo.click()
    assert form.system.names == ("fan", "=A1 <b>$a_{")


def test_a_long_list_is_paged_and_its_design_outlives_its_front(monkeypatch):
    monkeypatch.setattr(front, "MAX_STORED", 1000)
    system = ra.random_system(1001)
    form = ra.design_your_system(system)
    assert form.front_button.layout.display is None
    form.front_button.click()
    assert "front is too large" in form.message.value
    assert form.design == ra.maximize_reliability(system, 3 * system.base_cost)
    form.table.page.value = form.report.page.value = 9999
    assert form.table.cells[0]["name"].value == "1001"
    assert form.report.rows.value.count("<tr>") == 2
    form.table.cells[0]["cost"].value = "77"
    assert (form.system[1000].cost, form.system[0]) == (77, system[0])
    assert form.report.design_links.value == ""
    form.report.prepare.click()
    frame = pd.read_csv(io.BytesIO(downloads(form.report.design_links)[".csv"]))
    assert tuple(frame["k"][:-1]) == form.design.k


def test_a_long_lists_front_is_drawn_on_request():
    form = ra.design_your_system(ra.random_system(201))
    assert "front" not in form.picture.description
    form.front_button.click()
    assert marked(form) == [[form.design.cost, form.design.unreliability]]
    assert form.front_button.layout.display == "none"


def test_forms_keep_their_own_state_and_refuse_a_choice(form):
    other = ra.design_your_system()
    upload(other, TWO_PARTS)
    assert (len(form.system), len(other.system)) == (7, 2)
    with pytest.raises(ra.InputError, match="is a Choice"):
        ra.design_your_system(ra.System([ra.Choice(list(other.system))]))


HALL = b"""name,type,needed,MTBF (h),MTTR (h),cost
UPS,A,2,50000,8,12000
Chiller,A,3,25000,48,30000
Switch,A,1,100000,4,4000
"""


def test_the_data_hall_turns_the_goal_to_availability_and_back(form):
    set_controls(form, goal="target")
    upload(form, HALL)
    assert form.table.columns == ["name", "type", "cost", "needed", "MTBF (h)", "MTTR (h)"]
    set_controls(form, availability="99.99%")
    assert (form.design.k, form.design.cost) == ((3, 4, 1), 160_000)
    assert marked(form) == [[160_000, form.design.unavailability]]
    form.table.add_column.value = "crews"
    form.table.cells[1]["crews"].value = "1"
    assert read_system(downloads(form.report.parts_links)[".csv"])[1].crews == 1
    set_controls(form, goal="uptime", budget="194000")
    assert form.design.k == (3, 5, 2)
    set_controls(form, goal="budget")
    assert ("'UPS' has no reliability" in form.problem, "r" in form.table.columns) == (True, True)
    form.table.undo.click()
    upload(form, TWO_PARTS)
    assert form.design.goal == "reliability"


def test_a_pasted_bill_of_materials_says_what_was_assumed(form):
    form.upload.pasted.value = "Part\tQty\tFIT\tPrice\tπQ\nC1\t3\t2000\t0.1\t1\nU1\t1\t500\t9\t1"
    form.upload.read_pasted.click()
    for option, value in {"ignore": "πq; other", "mission_time": "10000 h"}.items():
        assert f"in the box &#x27;{option.replace('_', ' ')}" in form.upload.message.value
        form.upload.options[option].value = value
    for said in ("Read 4 subsystems", "all are type A", "that many in series"):
        assert form.upload.message.value.count(said) == 1
    assert form.design.proven_optimal
    assert form.system.base_reliability == pytest.approx(math.exp(-0.065))
    assert form.table.columns == ["name", "type", "r", "cost", "quantity"]
    row = form.table.cells[0]
    row["quantity"].value = "0"
    assert ("1 or more" in form.table.message.value, len(form.system)) == (True, 4)
    row["quantity"].value = "5"
    assert ("in series" in form.table.message.value, len(form.system)) == (True, 6)


def test_fed_by_is_typed_in_and_draws_the_network():
    units = [ra.Subsystem("A", 0.9, name=name) for name in "ab"]
    form = ra.design_your_system(ra.System(units))
    assert form.diagram.layout.display == "none"
    form.table.add_column.value = "fed by"
    form.table.cells[1]["fed by"].value = "x"
    assert "Row 2, column &#x27;fed by&#x27;" in form.table.message.value
    assert (form.system, "mistakes" in form.message.value) == (ra.System(units), True)
    for row in form.table.cells[:2]:
        row["fed by"].value = "source"
    assert form.system == ra.Network(units, paths=[["a"], ["b"]])
    assert form.design.unreliability == pytest.approx(1e-6)
    assert (form.diagram.layout.display, bytes(form.diagram.value[1:4])) == (None, b"PNG")
    assert "criticality" in form.report.rows.value
    assert read_system(downloads(form.report.parts_links)[".xlsx"]) == form.system
    assert ra.design_your_system(form.system).design == form.design

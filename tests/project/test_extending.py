"""The new type and the new solver of docs/contributing.md, added to a copy of the package."""

import re
import shutil
import subprocess
import sys

from course import ROOT

USE_THEM = """
import math, os
import redalloc_nb as ra
from redalloc_nb.solvers.comparison import Race
from redalloc_nb.symbolic.symbols import r
from redalloc_nb.views.design_plots import plot_design

assert ra.__file__.startswith(os.getcwd())
unit = ra.read_system(b"type,r,cost\\ntwo out of k,0.8,2")[0]
binomial = 1 - 0.2**4 - 4 * 0.8 * 0.2**3
assert math.isclose(unit.reliability(4), binomial)
assert math.isclose(ra.Chain.for_type("I", 4).in_terms_of_r().subs(r, 0.8), binomial)
found = ra.simulate(unit, 4, confidence=0.999)
assert found.low < binomial < found.high

system = ra.System([unit, ra.Subsystem("A", 0.9, 1)])
best = ra.maximize_reliability(system, 12)
ours = ra.maximize_reliability(system, 12, method="safest_first", sweeps=2)
assert ours.cost <= 12 and ours.reliability <= best.reliability
assert ra.minimize_cost(system, 0.9, method="safest_first").reliability >= 0.9
assert "Safest first" in repr(Race(system, budget=12).enter("safest_first").table())
assert "Safest first" in str(ra.compare_solvers(system).widget)
assert plot_design(best).png()
for explorer in (
    ra.explore_structures("IA"),
    ra.explore_budget(system),
    ra.beat_the_optimum(system),
    ra.design_your_system(system),
):
    assert explorer.problem is None, explorer.problem
"""


def test_a_ninth_type_and_a_tenth_solver_take_one_definition_and_one_registration(tmp_path):
    page = (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, flags=re.S)
    package = shutil.copytree(ROOT / "redalloc_nb", tmp_path / "redalloc_nb")
    files = ["model/structures.py", "solvers/safest_first.py", "solvers/registry.py"]
    for name, code in zip(files, blocks, strict=True):
        with (package / name).open("a", encoding="utf-8") as file:
            file.write(code)
    subprocess.run([sys.executable, "-c", USE_THEM], cwd=tmp_path, check=True)

"""Every exercise has its parts. `tests/attempts.py` runs the answers, under nbval."""

import subprocess
import sys

import pytest
from attempts import CHECK, LESSONS, exercises
from course import ROOT


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_each_exercise_has_a_hint_a_solution_and_wrong_answers(path):
    found, number = list(exercises(path)), int(path.name[:2])
    assert len(found) >= (3 if number else 1)
    assert sorted(each.name for each in found) == [f"{number}.{i + 1}" for i in range(len(found))]
    for exercise in found:
        assert "<summary>Hint</summary>" in exercise.below, exercise.name
        assert CHECK.findall(exercise.solution) == [exercise.name]
        assert exercise.wrong_answers, exercise.name


def test_nbval_collects_the_answers_to_every_exercise():
    command = [sys.executable, "-m", "pytest", "--nbval", "--collect-only", "-q", "notebooks"]
    listed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    names = [exercise.name for path in LESSONS for exercise in exercises(path)]
    assert [name for name in names if f"::Exercise {name}\n" not in listed] == []

"""Editing a type's cell and running it again must not bring back the old numbers."""

from dataclasses import replace

import pytest

import redalloc_nb as ra
from redalloc_nb.model.structures import STRUCTURES


def test_a_type_that_is_defined_anew_is_scored_anew(monkeypatch):
    assert ra.Subsystem("A", 0.9).unreliability(3) == pytest.approx(0.1**3)
    two_needed = replace(STRUCTURES["A"], exit_rates=lambda k, **_: list(range(k, 1, -1)))
    monkeypatch.setitem(STRUCTURES, "A", two_needed)
    assert ra.Subsystem("A", 0.9).unreliability(3) == pytest.approx(0.1**3 + 3 * 0.9 * 0.1**2)

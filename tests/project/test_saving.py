import pytest

from redalloc_nb._saving import keep_pictures

WIDGET = "application/vnd.jupyter.widget-view+json"


def saved(text):
    cell = {"outputs": [{"data": {WIDGET: {}, "text/plain": text}}, {"text": "printed"}]}
    keep_pictures({"type": "notebook", "content": {"cells": [cell]}})
    return cell["outputs"]


def test_an_explorer_is_saved_without_its_widget():
    assert saved("<Explorer: a chain>")[0] == {"data": {"text/plain": "<Explorer: a chain>"}}


@pytest.mark.parametrize(
    "text",
    [
        "RELIVE:  40%|####      | 5.14M/12.9M [00:00<?, ? designs/s]",
        "SEA: 12.0k designs [00:00, ? designs/s]",
        "Study:  10%|#         | 1/10 [00:03<00:27,  3.00s/run]",
    ],
)
def test_a_progress_bar_is_not_saved(text):
    assert saved(text) == [{"text": "printed"}]


def test_a_students_own_widget_is_left_alone():
    assert WIDGET in saved("IntSlider(value=0)")[0]["data"]

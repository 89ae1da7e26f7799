"""Names in other scripts are set in a font that has them, or the picture says that none has."""

import warnings
from io import BytesIO

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.image import imread

import redalloc_nb as ra
from redalloc_nb.drawing import style
from redalloc_nb.views.plots.design import plot_design


def drawn(name):
    picture = plot_design(ra.System([ra.Subsystem("A", 0.9, name=name)]).cheapest())
    with warnings.catch_warnings(action="error"):
        corner = imread(BytesIO(picture.png()))[-14:, :150, :3]
    return picture.axes[0].get_xticklabels()[0].get_fontfamily(), not np.all(corner == 1)


# The last is in the STIX fonts, which come with matplotlib, and not in its usual font.
@pytest.mark.parametrize("name", ["冷却泵", "ポンプ", "펌프", "⧖"])
def test_a_name_gets_a_font_that_has_it_or_else_a_note(name):
    families, noted = drawn(name)
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]
    covered = all(any(font.get_char_index(ord(each)) for font in fonts) for each in name)
    assert covered != noted
    assert covered or name != "⧖"


def test_with_no_such_font_there_is_one_note_and_no_warning(monkeypatch):
    monkeypatch.setattr(style, "_font_with", lambda character: None)
    assert drawn("冷却泵")[1] and not drawn("pump")[1]

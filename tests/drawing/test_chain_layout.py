"""Where the arrows of a state diagram go."""

import pytest

import redalloc_nb as ra


@pytest.mark.parametrize("k", [4, 5])
def test_long_arrows_keep_clear_of_the_labels(k):
    arrows = {(j, j - 1): j / 25_000 for j in range(k, 0, -1)} | {(j, k): 1 / 48 for j in range(4)}
    picture = ra.Chain(arrows, start=k, failed=[2, 1, 0]).diagram()
    picture.png()
    (axes,) = picture.axes
    shafts = [axes.transData.transform(x) for x in axes.collections[1].get_segments()]
    for text in axes.texts:
        assert not any(map(text.get_window_extent().count_contains, shafts)), text

"""One colour for each redundancy type and each method, throughout the course."""

from ..drawing.style import BLUE, GREEN, GREY, INDIGO, INK, ORANGE, PINK, SKY, VERMILION, WINE
from ..model.structures import STRUCTURES
from ..solvers.registry import METHODS

_PALETTE = (BLUE, SKY, VERMILION, ORANGE, GREEN, PINK, WINE, INDIGO, GREY)
_METHOD_PALETTE = (INK, GREY, ORANGE, BLUE, GREEN, SKY, VERMILION, PINK, WINE, INDIGO)


def type_colour(letter: str) -> str:
    letters = list(STRUCTURES)
    return _PALETTE[letters.index(letter) % len(_PALETTE)] if letter in letters else GREY


def method_colour(method: str) -> str:
    return _METHOD_PALETTE[list(METHODS).index(method) % len(_METHOD_PALETTE)]

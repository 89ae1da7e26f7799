"""Block diagrams, drawn from each type's switching rule."""

from typing import Any

from matplotlib.axes import Axes

from ...base import _checks as checks
from ...drawing.style import Picture
from ...errors import InputError
from ...model.allocation import Allocation
from ...model.blocks.choice import Choice
from ...model.blocks.mixed_tmr import MixedTMR
from ...model.options import Member, Option
from ...model.structures import STRUCTURES, Switching
from ...model.subsystem import Subsystem
from ..colours import type_colour
from ._blocks import MOST_ROWS, Column, draw_columns, picture_of

_MOST_SUBSYSTEMS = 10
_VOTER, _SWITCH, _COMPARATOR = ("V", "voter"), ("S", "switch"), ("C", "comparator")


def block_diagram(design: Allocation) -> Picture:
    """The subsystems in series, each with its components, spares and voter or switch.

    A filled block is at work, a pale one a hot or warm spare and an open one a cold spare. Unlike
    parts in one subsystem, as in the paper's Figure 12, carry their names.

    Parameters
    ----------
    design : Allocation
        Of up to 10 subsystems. At most 10 components of each are drawn.

    Returns
    -------
    Picture

    Raises
    ------
    InputError
        If it is no design, or too large.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> block_diagram(ra.System([ra.Subsystem("cold standby", r=0.9)]).evaluate([3]))
    <Figure: the block diagram of the design>
    """
    return picture_of("the block diagram of the design", _columns(design))


def draw_blocks(axes: Axes, design: Allocation) -> None:
    """Draw what `block_diagram` does, without its key, in place of the last diagram on `axes`.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
    design : Allocation
        Of up to 10 subsystems in series.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> axes = Picture("blocks").add_subplot()
    >>> draw_blocks(axes, ra.System([ra.Subsystem("A", r=0.9, name="fan")]).evaluate([2]))
    >>> axes.texts[0].get_text().splitlines()
    ['fan', 'A, k = 2']
    """
    draw_columns(axes, _columns(design))


def reconfiguration_diagram(unit: Subsystem, k: int) -> Picture:
    """One subsystem after each failure that it survives, as its logic rewires it.

    For types G and H this is the block of the paper's Figure 6, without its gates. Each stage is
    a working state of the subsystem's Markov chain.

    Parameters
    ----------
    unit : Subsystem
    k : int
        Its components, spares included; at most 10.

    Returns
    -------
    Picture

    Raises
    ------
    InputError
        If the unit does not admit this k.

    Examples
    --------
    >>> reconfiguration_diagram(Subsystem("TMR/Simplex", r=0.9, delta=50), 4)
    <Figure: type G with k = 4, after each failure>
    """
    if not isinstance(unit, Subsystem):
        raise InputError(f"unit must be a Subsystem, not {type(unit).__name__}.")
    k = unit.checked_k(checks.whole("k", k, most=MOST_ROWS))
    rule, stages = unit.structure.rule(k, unit.parameters), []
    for lost, rate in enumerate(unit.structure.rates(k, unit.parameters)):
        roles, hub = _roles(rule, k - lost), _hub(unit.type, rule, k)
        if rule.simplex and k - lost < rule.running:
            roles, hub = ["at work"] + ["off"] * (k - lost - 1), _SWITCH
        elif unit.type == "H" and k - lost == 2:
            hub = _COMPARATOR
        roles = ["failed"] * lost + roles
        names = [role if role in ("failed", "off") else "" for role in roles]
        caption = [f"S{lost + 1}: {lost} failed", f"next at {rate:g}λ".replace(" 1λ", " λ")]
        stages.append(Column(roles, type_colour(unit.type), hub, caption, names))
    return picture_of(f"type {unit.type} with k = {k}, after each failure", stages, joined=False)


def _columns(design: Any) -> list[Column]:
    if not isinstance(design, Allocation):
        raise InputError(
            f"A block diagram needs a design, such as system.evaluate([2, 3]), "
            f"not {type(design).__name__}."
        )
    if len(design.k) > _MOST_SUBSYSTEMS:
        raise InputError(
            f"A block diagram holds at most {_MOST_SUBSYSTEMS} subsystems, not {len(design.k)}. "
            "plot_design draws any number."
        )
    return list(map(_column, design.system.names, design.system, design.options))


def _column(name: str, member: Member, option: Option) -> Column:
    rule = Switching(running=option.k)
    if structure := STRUCTURES.get(option.type):
        # The picture shows that a spare is warm and not how warm, so any fraction will do.
        rule = structure.rule(option.k, dict.fromkeys(structure.rate_parameters, 0.5))
    caption = [name, f"{option.type}, k = {option.k}"]
    caption += [f"({MOST_ROWS} drawn)"] * (option.k > MOST_ROWS)
    roles, hub = _roles(rule, option.k), _hub(option.type, rule, option.k)
    return Column(roles, type_colour(option.type), hub, caption, _part_names(member, option))


def _part_names(member: Member, option: Option) -> list[str]:
    """A name for each block, if they are not all alike."""
    if isinstance(member, MixedTMR):
        return list(member._names)
    if isinstance(member, Choice) and sum(map(bool, option.counts)) > 1:
        return [name for name, n in zip(member.names, option.counts, strict=True) for _ in range(n)]
    return []


def _roles(rule: Switching, left: int) -> list[str]:
    """What each good component does while so many are left."""
    warm = rule.warm_pace is not None
    return (["at work"] * rule.running + ["hot or warm spare"] * warm + ["cold spare"] * left)[
        :left
    ]


def _hub(letter: str, rule: Switching, k: int) -> tuple[str, str] | None:
    if letter in STRUCTURES and STRUCTURES[letter].logic_parameter(k):
        return _VOTER
    return _SWITCH if rule.running < k else None

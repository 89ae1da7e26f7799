"""What the blocks that are built of other subsystems share."""

from collections.abc import Sequence

from ...errors import InputError
from ..options import Block, Member
from ..subsystem import Subsystem


def distinct_names(members: Sequence[Member]) -> tuple[str, ...]:
    """What to call each: its name, or else its type, or else either with a number."""
    types = [each.type if isinstance(each, Subsystem) else _block_name(each) for each in members]
    names = [each.name or kind for each, kind in zip(members, types, strict=True)]
    for candidates in (names, types):
        if len(set(candidates)) == len(members):
            return tuple(candidates)
    return tuple(f"{name} #{position}" for position, name in enumerate(names, start=1))


def refuse_keywords(part: Member, name: str, *keywords: str) -> None:
    """Refuse a part with a keyword that the block's model would have to ignore."""
    given = part.extras if isinstance(part, Subsystem) else {}
    if found := [f"{keyword}={given[keyword]:g}" for keyword in keywords if keyword in given]:
        raise InputError(
            f"there is no model for {' and '.join(found)} in {name}. Leave that out, or use the "
            "part as a Subsystem of its own."
        )


def _block_name(block: Block) -> str:
    labels = {option.label or option.type for option in block.options()}
    return labels.pop() if len(labels) == 1 else type(block).__name__

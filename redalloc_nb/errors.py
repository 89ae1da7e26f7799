"""The errors that the package raises."""


class InputError(ValueError):
    """A value that cannot be used. The message names it and says what is allowed."""


class Infeasible(ValueError):
    """No design meets the budget, target or limits. The message says what can be had."""


class SearchLimit(RuntimeError):
    """A computation stopped at a stated limit before it had an answer."""

"""A continuous-time Markov chain, and each step from its diagram to R(t)."""

import warnings
from collections.abc import Callable, Collection, Hashable, Mapping
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from ..base import _checks as checks
from ..base._arrays import Floats
from ..errors import InputError, SearchLimit
from ..model.structures import MAX_K, PARAMETERS, find_structure
from . import _chain_text as typed
from . import _curve, _elimination, _graph, _inversion, symbols
from ._deadline import in_time
from ._transitions import Arrow, checked_amount, checked_states, checked_transitions, exact, is_zero
from .symbols import lam, r, s
from .typeset import Equations, rate_text

if TYPE_CHECKING:
    from ..drawing.style import Bundle, Picture

_CURVES = ("reliability", "unreliability", "availability", "unavailability")
_MOST_EXACT = 200  # transitions; with more, whole numbers and fractions count as decimals


class Chain:
    """States joined by constant rates: a continuous-time Markov chain.

    The probabilities of the states obey P′ = A P. Reliability, and every step towards it, stops at
    the first failure. Only availability follows the arrows out of a failed state.

    Parameters
    ----------
    transitions : mapping
        The rate of each arrow `(from, to)`: a SymPy expression, 0, or a number from 1e-100 to
        1e100. A state is anything hashable. A chain may have 5,000 states.
    start : state
        Where the chain is at time 0.
    failed : state, or list of states
        Where the system is down.

    Attributes
    ----------
    states : tuple
        The start, the other `working` states, then the `failed` ones. p_i belongs to the i-th.
    symbols : tuple
        The symbols in the rates, sorted by name. It is empty if every rate is a number.
    repairable : bool
        Whether any arrow with a rate above 0 leaves a failed state.

    Raises
    ------
    InputError
        If a rate is negative or not constant, or a state named is missing or out of reach.

    Notes
    -----
    A formula raises `SearchLimit` if symbolic poles are the roots of a cubic or worse, if it passes
    2,000 terms, or after 4 seconds of processor time. When every rate is a number, `mttf`, `curve`
    and the long run need no algebra, and work up to the full 5,000 states.

    Examples
    --------
    >>> from redalloc_nb.symbolic.symbols import lam, mu
    >>> arrows = {("both", "one"): 2 * lam, ("one", "both"): mu, ("one", "down"): lam}
    >>> duplex = Chain(arrows, start="both", failed=["down"])
    >>> duplex.mttf()
    (3*lambda + mu)/(2*lambda**2)
    """

    def __init__(self, transitions: Mapping[Any, Any], *, start: Hashable, failed: Any) -> None:
        self.transitions: Mapping[Arrow, Any] = MappingProxyType(checked_transitions(transitions))
        self.working, self.failed = checked_states(self.transitions, start, failed)
        self.start, self.states = start, self.working + self.failed
        place = {state: i for i, state in enumerate(self.states)}
        self._up, self._down = range(len(self.working)), range(len(self.working), len(self.states))
        self._given = {(place[a], place[b]): x for (a, b), x in self.transitions.items()}
        self._rates = {arrow: x for arrow, x in self._given.items() if not is_zero(x)}
        self._until_failure = {a: x for a, x in self._rates.items() if a[0] in self._up}
        self.repairable = len(self._until_failure) < len(self._rates)
        used = {symbol for rate in self._rates.values() for symbol in rate.free_symbols}
        self.symbols = tuple(sorted(used, key=str))
        self._decimal = not used and not all(x.is_Rational for x in self._given.values())

    @classmethod
    def for_type(cls, type: str, k: int, **parameters: Any) -> "Chain":
        """The chain of a redundancy type with k components, without its logic block.

        Parameters
        ----------
        type : str
            A letter from A to H, or the type's name.
        k : int
            The number of components.
        **parameters
            Such as `alpha`, which stays a symbol unless it is given.

        Returns
        -------
        Chain
            Its rates are multiples of the symbol λ, and its states are S1, S2, ….

        Raises
        ------
        InputError
            If the type has no such k or no such parameter.

        Examples
        --------
        >>> Chain.for_type("B", 3).mttf()
        3/lambda
        """
        structure, k = find_structure(type), checks.whole("k", k, most=MAX_K)
        if not structure.sizes(k, k):
            raise InputError(f"Type {structure.letter} ({structure.name}) has no k = {k}.")
        values = {name: sp.Symbol(name, positive=True) for name in structure.rate_parameters}
        for name, value in parameters.items():
            if name not in values:
                raise InputError(f"The chain of type {structure.letter} has no parameter {name}.")
            values[name] = checked_amount(name, value)
            if values[name].is_number:
                PARAMETERS[name](name, float(value))
        rates = structure.rates(k, values)
        arrows = {(f"S{i}", f"S{i + 1}"): x * lam for i, x in enumerate(rates, start=1)}
        return cls(arrows, start="S1", failed=[f"S{len(rates) + 1}"])

    @classmethod
    def from_text(
        cls,
        text: str,
        *,
        start: str = "",
        failed: str | Collection[str] = "down",
        values: Mapping[Any, Any] | None = None,
    ) -> "Chain":
        r"""Read a chain from lines of the form `from -> to: rate`. The text is never run.

        Parameters
        ----------
        text : str
            One transition a line; `#` starts a remark. A rate is made of numbers, names,
            `+ - * /` and brackets, and a space multiplies.

            A name stays whole: `λDU`, `λ₁`, `μ_A`. `lam` and `lambda` spell λ, and `lam_1` and
            `λ1` spell `λ₁`. One of λ μ α β γ δ ν starts a new name, so `2cλ` is a product.

            A rate with a unit becomes a rate per hour: `2e-6/h`, `4e-5 per hour`, `0.5/year`,
            `500 FIT`, `3 per million hours`, `1/(400 h)`. A year is 8,760 h. Beside those, a
            bare number is per hour too, and the results are in hours.
        start : str, optional
            By default, the first state named.
        failed : str or list of str, default "down"
            The failed states; in one text, with commas between them.
        values : mapping, optional
            A number, or a text such as "500 FIT", for any of the names. The rest stay symbols.

        Returns
        -------
        Chain

        Raises
        ------
        InputError
            For a line that cannot be read, or could be read in two ways: an arrow such as `<->`,
            a decimal comma, a time in place of a rate. Also for a likely slip: an unknown or
            misspelt unit, a state that cannot be reached, a dead end whose name is nearly another
            state's, or a key of `values` that is in no rate.

        Examples
        --------
        >>> Chain.from_text("ok -> down: 500 FIT").mttf()
        2000000.00000000
        >>> text = "both -> one: 2λ \n one -> both: μ \n one -> down: λ"
        >>> round(Chain.from_text(text, values={"λ": 1e-3, "μ": "1/(10 h)"}).mttf())
        51500
        """
        transitions, first, down = typed.read_chain(text, start, failed)
        chain = cls(transitions, start=first, failed=down)
        typed.check_for_slips(transitions, first, set(down))
        named = {symbol for rate in transitions.values() for symbol in rate.free_symbols}
        numbers = typed.read_values(values, named)
        return chain.subs(numbers) if numbers else chain

    def subs(self, values: Mapping[Any, Any]) -> "Chain":
        """The same chain with values in place of symbols.

        Parameters
        ----------
        values : mapping
            A number or an expression for each symbol. Symbols that no rate uses are skipped.

        Returns
        -------
        Chain

        Raises
        ------
        InputError
            If a value, or a rate that it gives, is negative or not finite.

        Examples
        --------
        >>> Chain.for_type("B", 3).subs({lam: 2}).mttf()
        3/2
        """
        if not isinstance(values, Mapping) or not all(isinstance(x, sp.Symbol) for x in values):
            raise InputError(f"subs needs a mapping from symbols to values, not {values!r}.")
        values = {x: checked_amount(f"The value of {x}", value) for x, value in values.items()}
        arrows = {arrow: rate.xreplace(values) for arrow, rate in self.transitions.items()}
        return Chain(arrows, start=self.start, failed=self.failed)

    def diagram(self) -> "Picture":
        """Draw the states and arrows. A chain that ends a cell shows this by itself.

        Returns
        -------
        Picture
            A matplotlib figure. Working states are blue and round, failed ones orange and square.

        Raises
        ------
        SearchLimit
            Above 60 states or 120 transitions.

        Examples
        --------
        >>> Chain.for_type("A", 2).diagram()
        <Figure: state diagram with 3 states>
        """
        from ..drawing._chain_diagram import chain_picture

        return chain_picture(self)

    def labels(self) -> dict[tuple[int, int], str]:
        """The text on each arrow of the diagram, by the positions of its ends in `states`."""
        # SymPy turns 2(1 − c)λ into (2 − 2c)λ as it is typed. This turns it back.
        rates = {a: sp.factor_terms(x) if x.is_Mul else x for a, x in self._given.items()}
        return {arrow: rate_text(rate) for arrow, rate in rates.items()}

    def rate_matrix(self) -> Any:
        """A in P′ = A P.

        Returns
        -------
        sympy.Matrix
            Column j holds the rates out of state j, and adds up to zero.

        Examples
        --------
        >>> Chain.for_type("A", 1).rate_matrix().tolist()
        [[-lambda, 0], [lambda, 0]]
        """
        matrix = sp.zeros(len(self.states))
        for (source, target), rate in self._given.items():
            matrix[target, source] = rate
        for state in range(len(self.states)):
            matrix[state, state] = -self._leaving(state)
        return matrix

    def differential_equations(self) -> Equations:
        """p_i′(t) = what flows in − what flows out.

        Returns
        -------
        Equations
            One for each working state.

        Examples
        --------
        >>> Chain.for_type("A", 1).differential_equations()
        Derivative(p_1(t), t) = -lambda*p_1(t)
        """
        p = self._unknowns("p", symbols.t)
        return Equations(sp.Eq(p[i].diff(symbols.t), self._net_flow(i, p)) for i in self._up)

    def transformed_equations(self) -> Equations:
        """The differential equations after the Laplace transform, with p_1(0) = 1.

        Returns
        -------
        Equations
            s P_i(s) − p_i(0) = what flows in − what flows out, for each working state.

        Examples
        --------
        >>> Chain.for_type("A", 1).transformed_equations()
        s*P_1(s) - 1 = -lambda*P_1(s)
        """
        p = self._unknowns("P", s)
        return Equations(sp.Eq(s * p[i] - int(i == 0), self._net_flow(i, p)) for i in self._up)

    def transforms(self) -> Equations:
        """Solve the transformed equations.

        Returns
        -------
        Equations
            P_i(s) for each working state, as one fraction.

        Raises
        ------
        SearchLimit
            If no closed form is practical.

        Examples
        --------
        >>> Chain.for_type("B", 2).transforms()
        P_1(s) = 1/(lambda + s)
        P_2(s) = lambda/(lambda + s)**2
        """
        return self._each_transform(_inversion.factored)

    def partial_fractions(self) -> Equations:
        """Split each P_i(s) into terms that a table of transforms can invert.

        Returns
        -------
        Equations
            One for each working state.

        Raises
        ------
        SearchLimit
            If no closed form is practical.

        Examples
        --------
        >>> Chain.for_type("A", 2).partial_fractions()
        P_1(s) = 1/(2*lambda + s)
        P_2(s) = -2/(2*lambda + s) + 2/(lambda + s)
        """
        return self._each_transform(_inversion.apart)

    def reliability_transform(self) -> Any:
        """ℛ(s), the sum of the P_i(s) over the working states.

        Returns
        -------
        SymPy expression
            In partial fractions.

        Raises
        ------
        SearchLimit
            If no closed form is practical.

        Examples
        --------
        >>> Chain.for_type("A", 2).reliability_transform()
        -1/(2*lambda + s) + 2/(lambda + s)
        """
        return in_time(lambda: self._rounded(_inversion.apart(self._total(self._until_failure))))

    def reliability(self, t: Any = symbols.t) -> Any:
        """R(t), the probability of no failure up to time t.

        The formula is the textbook's, and may divide by the difference of two rates. To make
        those equal, call `chain.subs` first: put into the formula, they would give 0/0.

        Parameters
        ----------
        t : symbol, number or sympy.oo, optional
            One time. For many, use `curve`.

        Returns
        -------
        SymPy expression

        Raises
        ------
        InputError
            If `t` is negative, or is not one time.
        SearchLimit
            If no closed form is practical.

        Examples
        --------
        >>> Chain.for_type("A", 2).reliability()
        2*exp(-lambda*t) - exp(-2*lambda*t)
        """
        return self._chance("reliability", t)

    def unreliability(self, t: Any = symbols.t) -> Any:
        """Q(t) = 1 − R(t). As a number it is computed directly, and keeps its digits.

        Parameters
        ----------
        t : symbol, number or sympy.oo, optional
            As in `reliability`, which also says what is raised.

        Returns
        -------
        SymPy expression

        Examples
        --------
        >>> print(f"{Chain.for_type('A', 2).subs({lam: 1e-10}).unreliability(1):.3e}")
        1.000e-20
        """
        return self._chance("unreliability", t)

    def availability(self, t: Any = symbols.t) -> Any:
        """A(t), the probability of working at time t, whatever happened before.

        As with `reliability`, call `chain.subs` first to make two rates equal.

        Parameters
        ----------
        t : symbol, number or sympy.oo, optional
            One time. `sympy.oo` gives the long run, from a linear solve that needs no poles.

        Returns
        -------
        SymPy expression

        Raises
        ------
        InputError
            If `t` is negative, or is not one time.
        SearchLimit
            If no closed form is practical.

        Warns
        -----
        UserWarning
            If the long-run value is 0, because the chain ends in a failure with no repair.

        Examples
        --------
        >>> Chain.from_text("up -> down: λ \\n down -> up: μ").availability(sp.oo)
        mu/(lambda + mu)
        """
        chance = self._chance("availability", t)
        if t in (sp.oo, np.inf) and chance.is_zero:
            why = "the chain ends in a failed state, and no arrow leads back to a working one"
            warnings.warn(f"The long-run availability is 0: {why}. Add a repair.", stacklevel=2)
        return chance

    def unavailability(self, t: Any = symbols.t) -> Any:
        """1 − A(t). As a number it is computed directly, and keeps its digits however small.

        Parameters
        ----------
        t : symbol, number or sympy.oo, optional
            As in `availability`, which also says what is raised.

        Returns
        -------
        SymPy expression

        Examples
        --------
        >>> Chain.from_text("up -> down: 1e-20 \\n down -> up: 0.5").unavailability(sp.oo)
        2.00000000000000e-20
        """
        return self._chance("unavailability", t)

    def in_terms_of_r(self) -> Any:
        """R for a mission in which one component has reliability r = e^(−λT).

        Returns
        -------
        SymPy expression

        Raises
        ------
        InputError
            If no rate uses the symbol λ.
        SearchLimit
            If no closed form is practical.

        Examples
        --------
        >>> Chain.for_type("F", 3).in_terms_of_r()
        -2*r**3 + 3*r**2
        """
        rate = next((x for x in self.symbols if x.name in ("lambda", "lam")), None)
        if rate is None:
            raise InputError("r stands for exp(−λT), and no rate of this chain uses the symbol λ.")
        formula, t = self.reliability(), symbols.t
        powers = {e: r ** sp.expand(-e.args[0] / (rate * t)) for e in formula.atoms(sp.exp)}
        in_time_only = {e: power for e, power in powers.items() if e.has(t)}
        return formula.xreplace(in_time_only).xreplace({t: -sp.log(r) / rate})

    def mttf(self) -> Any:
        """The mean time to the first failure: the sum of the mean times in the working states.

        They come from a linear solve with no subtraction (Grassmann, Taksar and Heyman's
        elimination), so a chain with very fast and very slow rates keeps its digits.

        Returns
        -------
        SymPy expression
            `sympy.oo` if the chain may never fail.

        Raises
        ------
        SearchLimit
            If the rates hold symbols, and no closed form is practical.

        Warns
        -----
        UserWarning
            If it is infinite, naming one of the `dead_ends`.

        Examples
        --------
        >>> Chain.for_type("A", 2).mttf()
        3/(2*lambda)
        """
        if self.dead_ends:
            why = f"the chain can reach {self.dead_ends[0]!r}, and never fails from there"
            advice = "Unless that is meant, list that state as failed, or add an arrow out of it."
            warnings.warn(f"The MTTF is infinite: {why}. {advice}", stacklevel=2)
            return sp.oo
        visited = set(_graph.reached(self._until_failure)).intersection(self._up)
        return self._solved(
            self._until_failure, lambda x, spent: sum(spent(x, visited, 0).values())
        )

    def curve(self, times: Any, of: str = "reliability") -> Floats:
        """Reliability, availability or their complements at many times, with no algebra.

        The method is uniformisation, which never subtracts, so a small probability is as accurate
        as a large one, however stiff the chain. Thousands of states take about a second if the
        chain settles within some thousands of its fastest transitions. If not, long times need
        products of dense matrices, as a matrix exponential does, and may take a minute and 1 GB.

        Parameters
        ----------
        times : float or array_like
            From 0 to 1e100, or `math.inf` for the long run.
        of : {"reliability", "unreliability", "availability", "unavailability"}

        Returns
        -------
        numpy.ndarray
            Floats, in the shape of `times`.

        Raises
        ------
        InputError
            If a rate holds a symbol, or a time is out of range.

        Examples
        --------
        >>> Chain.for_type("A", 2).subs({lam: 1e-3}).curve([100, 1000], "unreliability").round(5)
        array([0.00906, 0.39958])
        """
        rates, wanted = self._question(checks.one_of("of", of, _CURVES))
        if self.symbols:
            names = ", ".join(map(str, self.symbols))
            raise InputError(f"A curve needs numbers. Give {names} a value: chain.subs({{...}}).")
        try:
            # NumPy would read a day as 1, whatever the unit of the rates.
            dated = np.asarray(times).dtype.kind in "mM"
            moments = np.asarray(np.nan if dated else times, dtype=float)
        except (TypeError, ValueError, OverflowError):
            moments = np.array(np.nan)
        finite = (moments >= 0) & (moments <= 1e100)
        if not np.all(finite | (moments == np.inf)):
            raise InputError("times must be numbers from 0 to 1e100, or inf for the long run.")
        chances = np.empty(moments.shape)
        if finite.any():
            chain = self._clocked if rates is self._rates else self._clocked_until_failure
            chances[finite] = _curve.probabilities(chain, moments[finite], wanted)
        if not finite.all():
            chances[~finite] = _graph.long_run_share(
                wanted, _floats(rates), _elimination.time_spent
            )
        return np.minimum(chances, 1, out=chances)

    @cached_property
    def dead_ends(self) -> tuple[Hashable, ...]:
        """The working states in which the chain can stay for ever, making its MTTF infinite."""
        closed = set().union(*_graph.closed_groups(_graph.reached(self._until_failure)))
        return tuple(self.states[i] for i in self._up if i in closed)

    @cached_property
    def _clocked(self) -> _curve.Clocked:
        return _curve.clocked(_floats(self._rates), len(self.states))

    @cached_property
    def _clocked_until_failure(self) -> _curve.Clocked:
        return _curve.clocked(_floats(self._until_failure), len(self.states))

    def _question(self, of: str) -> tuple[_graph.Rates, range]:
        """The arrows to follow, and the states to count."""
        rates = self._rates if of.endswith("availability") else self._until_failure
        return rates, self._down if of.startswith("un") else self._up

    def _chance(self, of: str, t: Any) -> Any:
        rates, wanted = self._question(of)
        if isinstance(t, np.ndarray | list | tuple | range):
            raise InputError("t must be one time or a symbol. For many, use chain.curve(times).")
        if isinstance(t, float | sp.Expr) and t in (sp.oo, np.inf):
            return self._solved(rates, partial(_graph.long_run_share, wanted))
        t = checked_amount("t", t)
        if t.is_number and not self.symbols:
            return sp.Float(float(self.curve(float(t), of)))
        working = in_time(lambda: self._formula(rates, t))
        return working if wanted is self._up else 1 - working

    def _solved(self, rates: _graph.Rates, solve: Callable[[Any, _graph.TimeSpent], Any]) -> Any:
        """Solve exactly, or in floating point if the rates are decimals or too many numbers."""
        if not self.symbols and (self._decimal or len(rates) > _MOST_EXACT):
            return sp.Float(solve(_floats(rates), _elimination.time_spent), 15)

        def exactly() -> Any:
            field, values = _inversion.in_field(rates)
            return sp.factor(_inversion.readable(field(solve(values, _graph.time_spent))).as_expr())

        return in_time(exactly)

    def _unknowns(self, letter: str, variable: Any) -> list[Any]:
        return [sp.Function(f"{letter}_{i + 1}")(variable) for i in self._up]

    def _leaving(self, state: int) -> Any:
        total = sp.Add(*(x for (source, _), x in self._given.items() if source == state))
        return sp.factor_terms(sp.expand(total)) if total.is_Add else total

    def _net_flow(self, state: int, p: list[Any]) -> Any:
        arriving = (x * p[a] for (a, b), x in self._given.items() if b == state and a in self._up)
        return sp.Add(*arriving, sp.Mul(-1, self._leaving(state), p[state]))

    def _transforms(self, rates: _graph.Rates) -> list[Any]:
        field, values = _inversion.in_field(rates)
        graph = _graph.reached(rates)
        states = {i for i in graph if i in self._up or graph.out_degree(i)}
        times = _graph.time_spent(values, states, 0, leak=field.gens[0])
        return [_inversion.readable(times.get(i, field.zero)) for i in self._up]

    def _total(self, rates: _graph.Rates) -> Any:
        return _inversion.readable(sum(self._transforms(rates)))

    def _each_transform(self, form: Callable[[Any], Any]) -> Equations:
        forms = in_time(lambda: [*map(form, self._transforms(self._until_failure))])
        return Equations(map(sp.Eq, self._unknowns("P", s), map(self._rounded, forms)))

    def _formula(self, rates: _graph.Rates, t: Any) -> Any:
        for unit in self.symbols:
            # A symbol that scales every rate only sets the unit of time.
            ratios = {arrow: sp.cancel(exact(rate) / unit) for arrow, rate in rates.items()}
            if not any(ratio.has(unit) for ratio in ratios.values()):
                rates, t = ratios, unit * t
        formula = _inversion.inverse(self._total(rates), not _graph.goes_in_circles(rates))
        return self._rounded(formula).xreplace({symbols.t: t})

    def _rounded(self, formula: Any) -> Any:
        """Decimals out for decimals in, with more digits where large terms cancel."""
        if not (self._decimal or formula.has(sp.Float)):
            return formula
        at_start = (term.xreplace({symbols.t: 0}) for term in sp.Add.make_args(formula))
        largest = max([1, *(abs(value.evalf()) for value in at_start if value.is_number)])
        return _inversion.in_decimals(formula, 14 + len(str(int(largest))))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (dict(self.transitions), self.start, self.failed)

    def __repr__(self) -> str:
        return f"<Chain of {len(self.states)} states and {len(self.transitions)} transitions>"

    def _repr_mimebundle_(self, **_: Any) -> "Bundle":
        text = {"text/plain": repr(self)}
        try:
            return self.diagram().bundle(text)
        except SearchLimit:
            return text, {}


def _floats(rates: _graph.Rates) -> _graph.Rates:
    numbers = {rate: float(rate) for rate in set(rates.values())}  # most rates occur many times
    return {arrow: numbers[rate] for arrow, rate in rates.items()}


def _rebuilt(transitions: Any, start: Any, failed: Any) -> Chain:
    return Chain(transitions, start=start, failed=failed)

"""A continuous-time Markov chain, and each step from its diagram to R(t)."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np
import sympy as sp

from ..base import _checks as checks
from ..base._arrays import Floats
from ..errors import InputError, SearchLimit
from ..model.structures import MAX_K, PARAMETERS, find_structure
from . import _graph as graph
from . import _inversion as inversion
from . import symbols
from ._curve import state_probabilities
from ._deadline import ADVICE, in_time
from ._transitions import Arrow, checked_amount, checked_states, checked_transitions, exact
from .symbols import lam, r, s
from .typeset import Equations

if TYPE_CHECKING:
    from ..drawing.style import Bundle, Picture

_CURVES = ("reliability", "unreliability", "availability", "unavailability")
_MOST_TERMS = 2000  # a longer formula is of no use to a reader, and slow even to print


class Chain:
    """States joined by constant rates: `Chain({("up", "down"): lam}, start="up", failed=["down"])`.

    A rate is a number or a SymPy expression. `states` lists the start, the other working states
    and then the failed ones; p_i and P_i belong to the i-th. Reliability, and every step towards
    it, stops at the first failure. Only availability follows the arrows out of a failed state.
    A step with no practical closed form raises SearchLimit within seconds; `curve` still works.
    """

    def __init__(self, transitions: Mapping[Any, Any], *, start: Hashable, failed: Any) -> None:
        self.transitions: Mapping[Arrow, Any] = MappingProxyType(checked_transitions(transitions))
        self.working, self.failed = checked_states(self.transitions, start, failed)
        self.start, self.states = start, self.working + self.failed
        place = {state: i for i, state in enumerate(self.states)}
        self._given = {(place[a], place[b]): x for (a, b), x in self.transitions.items()}
        self._rates = {arrow: exact(x) for arrow, x in self._given.items() if not x.is_zero}
        self._up = range(len(self.working))
        self._until_failure = {a: x for a, x in self._rates.items() if a[0] in self._up}
        self._symbols = set().union(*(x.free_symbols for x in self._rates.values()))
        self._decimal = not self._symbols and not all(x.is_Rational for x in self._given.values())

    @classmethod
    def for_type(cls, type: str, k: int, **parameters: Any) -> "Chain":
        """The chain of a redundancy type with k components, without its logic block.

        Its parameters, such as alpha, stay symbols unless they are given as keywords.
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

    def subs(self, values: Mapping[Any, Any]) -> "Chain":
        """The same chain with values in place of symbols: `chain.subs({lam: 1e-3, mu: 0.5})`."""
        if not isinstance(values, Mapping) or not all(isinstance(x, sp.Symbol) for x in values):
            raise InputError(f"subs needs a mapping from symbols to values, not {values!r}.")
        values = {x: checked_amount(f"The value of {x}", value) for x, value in values.items()}
        arrows = {arrow: rate.xreplace(values) for arrow, rate in self.transitions.items()}
        return Chain(arrows, start=self.start, failed=self.failed)

    def diagram(self) -> "Picture":
        """The state diagram."""
        from ..drawing._chain_diagram import chain_picture

        return chain_picture(self)

    def rate_matrix(self) -> Any:
        """A in P' = A P: column j holds the rates out of state j, and adds up to zero."""
        matrix = sp.zeros(len(self.states))
        for (source, target), rate in self._given.items():
            matrix[target, source] = rate
        for state in range(len(self.states)):
            matrix[state, state] = -self._leaving(state)
        return matrix

    def differential_equations(self) -> Equations:
        """p_i'(t) = what flows in − what flows out, for each working state."""
        p = self._unknowns("p", symbols.t)
        return Equations(sp.Eq(p[i].diff(symbols.t), self._net_flow(i, p)) for i in self._up)

    def transformed_equations(self) -> Equations:
        """The same equations after the Laplace transform, with p_1(0) = 1."""
        p = self._unknowns("P", s)
        return Equations(sp.Eq(s * p[i] - int(i == 0), self._net_flow(i, p)) for i in self._up)

    def transforms(self) -> Equations:
        """P_i(s) for each working state, as one fraction."""
        return self._each_transform(inversion.factored)

    def partial_fractions(self) -> Equations:
        """P_i(s) for each working state, in partial fractions."""
        return self._each_transform(_apart)

    def reliability_transform(self) -> Any:
        """ℛ(s), the sum of the P_i(s), in partial fractions."""
        return in_time(lambda: self._rounded(_apart(self._total(self._until_failure))))

    def reliability(self, t: Any = symbols.t) -> Any:
        """R(t), the probability of no failure up to time t."""
        return self._chance_working(self._until_failure, t)

    def availability(self, t: Any = symbols.t) -> Any:
        """A(t), the probability of working at time t. `sympy.oo` gives the long-run value."""
        return self._chance_working(self._rates, t)

    def in_terms_of_r(self) -> Any:
        """R for a mission in which one component has reliability r = e^(−λT)."""
        rate = next((x for x in self._symbols if x.name in ("lambda", "lam")), None)
        if rate is None:
            raise InputError("r stands for exp(−λT), and no rate of this chain uses the symbol λ.")
        formula, t = self.reliability(), symbols.t
        powers = {e: r ** sp.expand(-e.args[0] / (rate * t)) for e in formula.atoms(sp.exp)}
        in_time_only = {e: power for e, power in powers.items() if e.has(t)}
        return formula.xreplace(in_time_only).xreplace({t: -sp.log(r) / rate})

    def mttf(self) -> Any:
        """The mean time to the first failure, from a linear solve; infinite if it may not come."""
        rates = self._until_failure
        visited = graph.reachable(rates, [0]).intersection(self._up)
        failed = range(len(self.working), len(self.states))
        if visited - graph.reachable(((b, a) for a, b in rates), failed):
            return sp.oo
        return self._solved(
            rates, lambda values, zero: sum(graph.time_spent(values, visited, 0, zero).values())
        )

    def curve(self, times: Any, of: str = "reliability") -> Floats:
        """Reliability, unreliability, availability or unavailability at each time, as floats.

        It needs no closed form, and small values keep their digits however stiff the chain.
        """
        checks.one_of("of", of, _CURVES)
        if self._symbols:
            names = ", ".join(sorted(map(str, self._symbols)))
            raise InputError(f"A curve needs numbers. Give {names} a value: chain.subs({{...}}).")
        try:
            moments = np.asarray(times, dtype=float)
        except (TypeError, ValueError):
            moments = np.array(np.nan)
        if not np.all((moments >= 0) & (moments <= 1e100)):
            raise InputError("times must be numbers from 0 to 1e100.")
        rates = self._rates if of.endswith("availability") else self._until_failure
        p = state_probabilities(rates, len(self.states), moments.ravel())
        rows = p[len(self.working) :] if of.startswith("un") else p[: len(self.working)]
        return np.minimum(rows.sum(axis=0), 1).reshape(moments.shape)

    def _unknowns(self, letter: str, variable: Any) -> list[Any]:
        return [sp.Function(f"{letter}_{i + 1}")(variable) for i in self._up]

    def _leaving(self, state: int) -> Any:
        total = sp.Add(*(x for (source, _), x in self._given.items() if source == state))
        return sp.factor_terms(sp.expand(total)) if total.is_Add else total

    def _net_flow(self, state: int, p: list[Any]) -> Any:
        arriving = (x * p[a] for (a, b), x in self._given.items() if b == state and a in self._up)
        return sp.Add(*arriving, sp.Mul(-1, self._leaving(state), p[state]))

    def _transforms(self, rates: graph.Rates) -> list[Any]:
        field, values = _in_field(rates)
        visited = graph.reachable(rates, [0])
        states = {i for i in visited if i in self._up or any(a == i for a, _ in rates)}
        times = graph.time_spent(values, states, 0, field.gens[0])
        return [_readable(times.get(i, field.zero)) for i in self._up]

    def _total(self, rates: graph.Rates) -> Any:
        return _readable(sum(self._transforms(rates)))

    def _each_transform(self, form: Callable[[Any], Any]) -> Equations:
        forms = in_time(lambda: [*map(form, self._transforms(self._until_failure))])
        return Equations(map(sp.Eq, self._unknowns("P", s), map(self._rounded, forms)))

    def _chance_working(self, rates: graph.Rates, t: Any) -> Any:
        if isinstance(t, float | sp.Expr) and t in (sp.oo, np.inf):
            return self._solved(rates, lambda x, zero: graph.long_run_share(x, self._up, zero))
        if isinstance(t, np.ndarray | list | tuple | range):
            raise InputError("t must be one time or a symbol. For many, use chain.curve(times).")
        t = checked_amount("t", t)
        if t.is_number and not self._symbols:
            of = "availability" if rates is self._rates else "reliability"
            return sp.Float(float(self.curve(float(t), of)))
        return in_time(lambda: self._formula(rates, t))

    def _formula(self, rates: graph.Rates, t: Any) -> Any:
        for unit in sorted(self._symbols, key=str):
            # A symbol that scales every rate only sets the unit of time.
            ratios = {arrow: sp.cancel(rate / unit) for arrow, rate in rates.items()}
            if not any(ratio.has(unit) for ratio in ratios.values()):
                rates, t = ratios, unit * t
        formula = inversion.inverse(self._total(rates), not graph.goes_in_circles(rates))
        return self._rounded(formula).xreplace({symbols.t: t})

    def _solved(self, rates: graph.Rates, solve: Callable[[graph.Rates, Any], Any]) -> Any:
        """Solve exactly, or in floating point if the rates are decimals or too many numbers."""
        if not self._symbols and (self._decimal or len(rates) > 200):
            return sp.Float(_solved_in_floats(rates, solve), 15)

        def exactly() -> Any:
            field, values = _in_field(rates)
            return sp.factor(_readable(field(solve(values, field.zero))).as_expr())

        return in_time(exactly)

    def _rounded(self, formula: Any) -> Any:
        """Decimals out for decimals in, with more digits where large terms cancel."""
        if not (self._decimal or formula.has(sp.Float)):
            return formula
        at_start = (term.xreplace({symbols.t: 0}) for term in sp.Add.make_args(formula))
        largest = max([1, *(abs(value.evalf()) for value in at_start if value.is_number)])
        return _in_decimals(formula, 14 + len(str(int(largest))))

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


def _rebuilt(transitions: Any, start: Any, failed: Any) -> Chain:
    return Chain(transitions, start=start, failed=failed)


def _solved_in_floats(rates: graph.Rates, solve: Callable[[graph.Rates, Any], Any]) -> Any:
    def using(number: Any) -> Any:
        return solve({arrow: number(float(rate)) for arrow, rate in rates.items()}, number(0))

    def attempt() -> Any:
        with suppress(ZeroDivisionError):
            if (value := using(float)) < 1e200:
                return value
        return using(mpmath.mpf)  # a long chain with repair can outlive the range of a float

    return in_time(attempt, "The chain has too many transitions; chain.curve(times) still works.")


def _in_field(rates: graph.Rates) -> tuple[Any, graph.Rates]:
    """The rates as rational functions of s and their symbols, in which arithmetic is fast."""
    found, _ = sp.sfield([s, *rates.values()], domain=sp.QQ)
    field = sp.field([s, *(x for x in found.symbols if x != s)], sp.QQ)[0]
    return field, {arrow: field.from_expr(rate) for arrow, rate in rates.items()}


def _readable(fraction: Any) -> Any:
    if len(fraction.numer) + len(fraction.denom) > _MOST_TERMS:
        raise SearchLimit(f"No closed form is practical: it has over {_MOST_TERMS} terms. {ADVICE}")
    return fraction


def _apart(transform: Any) -> Any:
    return sp.Add(*(fraction.as_expr() for fraction in inversion.fractions(transform)))


def _in_decimals(expr: Any, digits: int) -> Any:
    if expr.is_number:
        return expr if expr.is_Integer else expr.evalf(digits, maxn=1000)
    if expr.is_Atom:
        return expr
    if expr.is_Pow:
        return _in_decimals(expr.base, digits) ** expr.exp
    if not (expr.is_Add or expr.is_Mul):
        return expr.func(*(_in_decimals(part, digits) for part in expr.args))
    number, rest = expr.as_independent(*expr.free_symbols, as_Add=expr.is_Add)
    return expr.func(*(_in_decimals(part, digits) for part in (number, *expr.make_args(rest))))

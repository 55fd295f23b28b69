"""The result of an elimination in floats or in balls."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx

from exactbfly.elimination.engine import by_rule, eliminate
from exactbfly.elimination.factorization import PivotPath, strategy
from exactbfly.elimination.kernels.floats import FloatRun
from exactbfly.elimination.rules import Choice, Rule, permutation
from exactbfly.matrices.arrays import map_distinct, objects
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.display import decimal
from exactbfly.numbers.floats import Balls, Floats
from exactbfly.results import PIVOTS_LISTED, listing
from exactbfly.runtime import progress

_DIGITS_PER_BIT = 0.30103  # log10(2), rounded up
_PIVOT_DIGITS = 7  # in a summary


def _portable(x: Any) -> Any:
    """FLINT's balls and the floats of a private mpmath context do not pickle; their exact parts do."""
    if isinstance(x, arb):
        return x.mid().man_exp(), x.rad().man_exp()
    if hasattr(x, "_mpf_"):
        import mpmath

        return mpmath.mp.make_mpf(x._mpf_)
    return x


@dataclass(frozen=True, eq=False, repr=False)
class FloatFactorization(PivotPath):
    """``PAQ ≈ LU`` in rounded arithmetic. L and U are NumPy arrays of native floats, mpf or arb.

    >>> from exactbfly import factor_float
    >>> F = factor_float([[1, 2], [3, 4]], precision=24)
    >>> F.arithmetic, F.rows, F.U.tolist()
    ('binary32', (1, 0), [[4.0, 3.0], [0.0, -0.5]])
    """

    arithmetic: str
    precision: int
    rule: Rule
    choices: tuple[Choice, ...]
    L: np.ndarray
    U: np.ndarray
    growth: Any
    growth_inf: Any

    def __reduce__(self) -> tuple[Any, ...]:
        state = dict(vars(self))
        if "balls" in self.arithmetic:
            state |= {name: map_distinct(_portable, state[name]) for name in ("L", "U")}
            state |= {name: _portable(state[name]) for name in ("growth", "growth_inf")}
        return _restore, (state,)

    @property
    def shape(self) -> tuple[int, int]:
        return self.U.shape[0], self.U.shape[1]

    def _choices(self) -> Sequence[Choice]:
        return self.choices

    @property
    def pivots(self) -> tuple[Any, ...]:
        return tuple(self.U.diagonal()[: self.rank])

    def pattern(self, threshold: Any = 0) -> np.ndarray:
        """Where L + U exceeds ``threshold`` in magnitude, as an array of bools."""
        result = (np.abs(self.U) > threshold).astype(bool)
        width = min(self.shape)
        result[:, :width] |= np.tril((np.abs(self.L[:, :width]) > threshold).astype(bool), -1)
        return result

    def decimal(self, x: Any, digits: int | None = None) -> str:
        """Enough digits to identify a float; a ball with its radius."""
        if x is None:
            return "undefined"
        if not digits:  # d digits tell p-bit floats apart if 10^(d - 1) > 2^p, that is, if d > p log10(2) + 1
            digits = int(self.precision * _DIGITS_PER_BIT) + 2
        if isinstance(x, arb):
            return x.str(digits)
        return decimal(to_rational(x), digits) if abs(x) < np.inf else str(x)

    def to_json(self, factors: bool = False) -> dict[str, Any]:
        result = self._path_json() | {"arithmetic": self.arithmetic, "pivots": [*map(self.decimal, self.pivots)]}
        for name in ("growth", "growth_inf"):
            result[name] = self.decimal(getattr(self, name)) if self.rank else None
        if factors:
            result |= {name: [[*map(self.decimal, row)] for row in X] for name, X in (("L", self.L), ("U", self.U))}
        return result

    def _headline(self) -> str:
        return f"{self.shape[0]} x {self.shape[1]}, {strategy(self.rule.pivot)}, in {self.arithmetic}"

    def _lines(self) -> list[tuple[str, Any]]:
        pivots = listing(self.rank, lambda k: self.decimal(self.U[k, k], _PIVOT_DIGITS), PIVOTS_LISTED)
        growths = [("growth", self.decimal(self.growth)), ("growth_inf", self.decimal(self.growth_inf))]
        return [*self._path_lines(), ("pivots", pivots), *growths]


def _restore(state: dict[str, Any]) -> FloatFactorization:
    if "balls" in state["arithmetic"]:
        with ctx.workprec(state["precision"]):
            state |= {name: map_distinct(lambda parts: arb(*parts), state[name]) for name in ("L", "U")}
            state |= {name: arb(*state[name]) for name in ("growth", "growth_inf") if state[name] is not None}
    return FloatFactorization(**state)


def _result(
    system: Floats | Balls, rule: Rule, choices: list[Choice], peaks: list[Any], A: np.ndarray, LU: np.ndarray
) -> FloatFactorization:
    (m, n), rank = LU.shape, len(choices)
    L, U = np.full((m, m), system.zero, dtype=LU.dtype), np.full((m, n), system.zero, dtype=LU.dtype)
    np.fill_diagonal(L, np.array([system.zero + 1], dtype=LU.dtype))
    for k in range(rank):
        L[k + 1 :, k], U[k, k:] = LU[k + 1 :, k], LU[k, k:]
    growths = [None, None]
    if rank:
        with np.errstate(all="ignore"):
            lower, upper, whole = (system.peaks(np.abs(X).sum(axis=1).tolist())[0] for X in (L, U, A))
            growths = [system.peaks(peaks)[0] / peaks[0], lower * upper / whole]
    if isinstance(system, Floats) and not system.native:
        L, U, growths = map_distinct(_portable, L), map_distinct(_portable, U), [*map(_portable, growths)]
    return FloatFactorization(str(system), system.bits, rule, tuple(choices), L, U, *growths)


def finish(run: FloatRun, start: np.ndarray) -> FloatFactorization:
    return _result(run.floats, run.rule, run.choices, run.peaks, start, run.A)


def complete(run: FloatRun) -> None:
    for _ in progress(iter(run.step, False), f"eliminating in {run.floats}", min(run.A.shape)):
        pass


def factor_in_floats(matrix: Matrix, rule: Rule, floats: Floats) -> FloatFactorization:
    start = matrix.rounded(floats)
    run = FloatRun(start.copy(), floats, rule)
    complete(run)
    return finish(run, start)


def factor_in_balls(matrix: Matrix, rule: Rule, balls: Balls) -> FloatFactorization:
    A = objects(matrix.to_arb(balls.bits).entries()).reshape(matrix.shape)
    with ctx.workprec(balls.bits):
        steps = list(progress(eliminate(A, balls, by_rule(balls, rule)), f"eliminating in {balls}", min(A.shape)))
        rows, cols = (np.argsort(permutation(A.shape[axis], [s.position[axis] for s in steps])) for axis in (0, 1))
        LU = np.full(A.shape, balls.zero, dtype=object)
        for k, step in enumerate(steps):
            LU[k, k] = step.pivot
            LU[rows[step.lower.indices], k] = objects(step.lower.entries())
            LU[k, cols[step.upper.indices]] = objects(step.upper.entries())
        return _result(balls, rule, [s.choice for s in steps], [s.peaks[0] for s in steps], A, LU)

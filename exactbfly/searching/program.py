"""Growth as a nonlinear program, for Ipopt. Making each Schur complement a variable is Edelman and Urschel's idea.

Divide the block of step k by its pivot p_k, and call it N_k = [[1, y], [x, M]]. One step of elimination then reads

    M = x y + r N_(k+1),  where r = p_(k+1) / p_k.

A pivot is valid if x is within [-1, 1], for the rook also y, and for complete pivoting also M. So the rule is a set of
bounds on variables. The matrix is A = p_0 N_0, with entries within [-1, 1], and the logarithm of a pivot is a sum.
Changing the sign of a row makes a pivot positive, and changes no magnitude.
"""

import threading
from functools import lru_cache
from typing import Any

import numpy as np

from exactbfly.deadlines import look
from exactbfly.errors import require
from exactbfly.pivot_rules import pivot_rule

_LEAST_RATIO = 1e-6  # of a pivot to the one before
_OPTIONS = {
    "print_level": 0,
    "sb": "yes",  # no banner
    "max_iter": 500,
    "bound_relax_factor": 0,  # so that every iterate keeps to the pivot rule
}
_AFRESH = {"tol": 1e-7, "mu_strategy": "adaptive"}
# By default Ipopt first moves away from the bounds, and may then come back to another optimum.
_NEARBY = {"tol": 1e-12, "mu_init": 1e-7, "bound_push": 1e-7, "bound_frac": 1e-7, "bound_mult_init_method": "mu-based"}
_INFEASIBLE = 1e-6  # an equation that is off by more has not been solved


class Program:
    """For one order and rule. ``target`` is the place in U of the entry that is made large."""

    def __init__(self, order: int, pivot: str, is_orthogonal: bool, target: tuple[int, int]) -> None:
        self.casadi = casadi = require("casadi", "search")
        self.order, self.rule = order, pivot_rule(pivot)
        symbol = casadi.SX.sym
        A, ratios = symbol("A", order, order), symbol("r", order)  # the first ratio is the first pivot
        variables, equations = [A, ratios], []
        objective = casadi.sum1(casadi.log(ratios[: target[0] + 1]))
        block = casadi.SX(1)
        for k in reversed(range(order - 1)):
            size = order - 1 - k
            x, y = symbol("x", size, 1), symbol("y", 1, size)
            variables += [x, y]
            rest = x @ y + ratios[k + 1] * block
            if self._bounds_the_rest(k):
                variables.append(symbol("M", size, size))
                equations.append(variables[-1] - rest)
                rest = variables[-1]
            block = casadi.blockcat([[1, y], [x, rest]])
            if k == target[0] < target[1]:
                objective += casadi.log(y[target[1] - k - 1] ** 2) / 2
        equations.append(A - ratios[0] * block)
        if is_orthogonal:
            gram = A.T @ A
            equations += [gram[:j, j] for j in range(1, order)] + [casadi.diag(gram)[1:] - gram[0, 0]]
        self.problem = {"x": casadi.veccat(*variables), "f": -objective, "g": casadi.veccat(*equations)}
        self.watch = _watch(casadi, self.problem["x"].numel(), self.problem["g"].numel())
        self.solvers: dict[bool, Any] = {}

    def _bounds_the_rest(self, k: int) -> bool:
        """At step 0, the bounds on A do that."""
        return self.rule.searches_block and k > 0

    def _variables(self, A: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[np.ndarray]]:
        """A with positive pivots and the norm 1; its ratios; and its blocks N_k, from the last but one back."""
        A = A / np.abs(A).max()
        S, pivots = A.copy(), [1.0]
        blocks: list[np.ndarray] = []
        for k in range(self.order):
            if S[0, 0] < 0:
                S[0], A[k] = -S[0], -A[k]
                for earlier, block in enumerate(blocks):
                    block[k - earlier] *= -1
            S[0, 0] = max(S[0, 0], _LEAST_RATIO * pivots[-1])  # only a poor start has a smaller pivot
            pivots.append(S[0, 0])
            blocks.append(S / S[0, 0])
            S = S[1:, 1:] - np.outer(S[1:, 0], S[0, 1:]) / S[0, 0]
        return A, np.divide(pivots[1:], pivots[:-1]), blocks[-2::-1]

    def improved(self, A: np.ndarray, zeros: np.ndarray, margin: float, is_near: bool) -> np.ndarray | None:
        """From A, a pivoted matrix of locally greatest growth that vanishes at ``zeros``, if Ipopt reaches one.

        Each pivot beats its rivals by the share ``margin``. With ``is_near``, A is taken to be almost optimal.
        """
        A, ratios, blocks = self._variables(A)
        n, most = self.order, 1 - margin
        on_entries = np.where(zeros, 0, most if self.rule.searches_block else 1.0)
        on_entries[0, 0] = 2  # the first ratio is this entry, and has its own bound
        starts, bounds = [A, ratios], [on_entries, np.full(n, np.inf)]
        for block in blocks:
            parts = [(block[1:, 0], most), (block[0, 1:], most if self.rule.searches_row else np.inf)]
            for values, bound in parts + ([(block[1:, 1:], most)] if self._bounds_the_rest(n - len(block)) else []):
                starts.append(values)
                bounds.append(np.full(values.shape, bound))
        start, upper = (np.concatenate([part.ravel(order="F") for part in parts]) for parts in (starts, bounds))
        lower = -upper
        lower[n * n : n * n + n], upper[n * n] = _LEAST_RATIO, 1
        if self.rule.searches_block:
            lower[n * n] = 1
        solution = self._solver(is_near)(x0=start, lbx=lower, ubx=upper, lbg=0, ubg=0)
        self.watch.raise_what_stopped_it()
        if not np.abs(solution["g"].full()).max() < _INFEASIBLE:
            return None
        return np.array(solution["x"][: n * n]).reshape(n, n, order="F")

    def _solver(self, is_near: bool) -> Any:
        if is_near not in self.solvers:
            options = {"ipopt": _OPTIONS | (_NEARBY if is_near else _AFRESH), "iteration_callback": self.watch}
            quiet = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
            self.solvers[is_near] = self.casadi.nlpsol("growth", "ipopt", self.problem, options | quiet)
        return self.solvers[is_near]


def _watch(casadi: Any, variables: int, equations: int) -> Any:
    """What Ipopt calls after each iteration. It looks at the deadline, and an exception cannot pass through Ipopt."""
    lengths = {"f": 1, "x": variables, "lam_x": variables, "g": equations, "lam_g": equations}

    class Watch(casadi.Callback):
        stop: BaseException | None = None

        def get_n_in(self) -> int:
            return casadi.nlpsol_n_out()

        def get_sparsity_in(self, k: int) -> Any:
            return casadi.Sparsity.dense(lengths.get(casadi.nlpsol_out(k), 0))

        def eval(self, _: object) -> list[int]:
            try:
                look()
            except BaseException as stop:
                self.stop = stop
                return [1]
            return [0]

        def raise_what_stopped_it(self) -> None:
            stop, self.stop = self.stop, None
            if stop is not None:
                raise stop

    watch = Watch()
    watch.construct("watch")
    return watch


_program = lru_cache(maxsize=16)(Program)  # building one takes as long as several solves
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have several threads, and Ipopt's linear solver cannot


def climb(
    A: np.ndarray,
    zeros: np.ndarray,
    pivot: str,
    is_orthogonal: bool,
    target: tuple[int, int],
    margin: float,
    is_near: bool,
) -> np.ndarray | None:
    """As ``Program.improved``."""
    with _ONE_AT_A_TIME:
        return _program(len(A), pivot, is_orthogonal, target).improved(A, zeros, margin, is_near)

"""Formulas, butterflies and elimination in 400 digits of mpmath. It shares nothing with the package.

A number below 1e-250 is taken for zero, and so a smaller difference for a tie. The formulas of the tests are far too
short to come that close by chance.
"""

import ast
import functools
import itertools
import operator
import random
import re
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import oracle

mp = mpmath.mp.clone()
mp.dps = 400
TINY = mp.mpf(10) ** -250


class Undefined(ArithmeticError):
    """Some part of a formula has no real value."""


def snap(x):
    return mp.zero if abs(x) < TINY else x


def equal(x, y):
    return abs(x - y) < TINY


def larger(x, y):
    """Is x strictly larger than y in magnitude?"""
    return abs(x) - abs(y) > TINY


# Formulas


def divide(x, y):
    if y == 0:
        raise Undefined("a division by zero")
    return x / y


def power(x, y):
    if y < 0:
        return divide(1, power(x, -y))
    if equal(y, mp.nint(y)):
        return x ** int(mp.nint(y))
    if x < 0:
        raise Undefined("a root of a negative number")
    return x**y


def log(x):
    if x <= 0:
        raise Undefined("the logarithm of a number that is not positive")
    return mp.log(x)


@functools.cache
def real_roots(polynomial):
    """From the left. The polynomial is in x, with simple roots and integer coefficients below 2^31 in magnitude."""
    base = 2**32
    rest, coefficients = int(mp.nint(value(polynomial, {"x": base}))), []
    while rest:  # The coefficients are the balanced digits of the value at the base.
        digit = (rest + base // 2) % base - base // 2
        coefficients.insert(0, digit)
        rest = (rest - digit) // base
    roots = mp.polyroots(coefficients, maxsteps=500, extraprec=500)
    return sorted(mp.re(root) for root in roots if equal(mp.im(root), 0))


def real_root(polynomial, k):
    if k >= len(real_roots(polynomial)):
        raise Undefined("a root that is not real")
    return real_roots(polynomial)[k]


CONSTANTS = {"pi": +mp.pi, "E": +mp.e, "oo": mp.inf}
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: divide, ast.Pow: power}
TRIGONOMETRIC = {
    "sin": mp.sin,
    "cos": mp.cos,
    "tan": lambda x: divide(mp.sin(x), snap(mp.cos(x))),
    "cot": lambda x: divide(mp.cos(x), snap(mp.sin(x))),
    "sec": lambda x: divide(1, snap(mp.cos(x))),
    "csc": lambda x: divide(1, snap(mp.sin(x))),
}
FUNCTIONS = TRIGONOMETRIC | {"exp": mp.exp, "log": log, "atan": mp.atan, "Abs": abs, "Max": max, "Min": min}
FUNCTIONS |= {"sqrt": lambda x: power(x, mp.one / 2), "cbrt": lambda x: power(x, mp.one / 3)}


@functools.cache
def parse(text):
    return ast.parse(text, mode="eval").body


def evaluate(node, point):
    match node:
        case ast.Constant(integer):
            return mp.mpf(integer)
        case ast.Name(name):
            return CONSTANTS[name] if name in CONSTANTS else value(point[name])
        case ast.UnaryOp(ast.USub(), x):
            return -evaluate(x, point)
        case ast.BinOp(x, operation, y):
            return snap(OPERATORS[type(operation)](evaluate(x, point), evaluate(y, point)))
        case ast.Call(ast.Name("CRootOf"), [polynomial, ast.Constant(k)]):
            return snap(real_root(ast.unparse(polynomial), k))
        case ast.Call(ast.Name(name), arguments):
            return snap(FUNCTIONS[name](*(evaluate(x, point) for x in arguments)))
    raise NotImplementedError(ast.unparse(node))


def value(formula, point=None):
    """The value of anything that prints as a formula: text, a Fraction or a SymPy expression."""
    return evaluate(parse(str(formula)), point or {})


def is_algebraic(node, in_angle=False):
    """Is it written in radicals, CRootOf, and trigonometric functions of rational multiples of π alone?"""
    match node:
        case ast.Constant() | ast.Call(ast.Name("CRootOf")):
            return True
        case ast.Name(name):
            return in_angle and name == "pi"
        case ast.UnaryOp(_, x):
            return is_algebraic(x, in_angle)
        case ast.BinOp(x, _, y):
            return is_algebraic(x, in_angle) and is_algebraic(y, in_angle)
        case ast.Call(ast.Name("sqrt" | "cbrt" | "Abs"), [x]):
            return is_algebraic(x)
        case ast.Call(ast.Name(name), [angle]) if name in TRIGONOMETRIC:
            written_plainly = not any(isinstance(part, ast.Call | ast.Pow) for part in ast.walk(angle))
            written_plainly = written_plainly and ast.unparse(angle).count("pi") <= 1
            return written_plainly and is_algebraic(angle, True) and equal(mp.sin(5040 * evaluate(angle, {})), 0)
    return False


# Regions

GRID = [Fraction(k, 4) for k in range(-6, 7)] + [Fraction(k) for k in (-1000, -3, -2, 2, 3, 1000)]
GRID += [Fraction(k, 1000) for k in (-999, -1, 1, 999, 1001)] + [Fraction(1, 3), Fraction(2, 3)]
SIGNS = {ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.GtE: {0, 1}, ast.Gt: {1}}


@functools.cache
def comparisons(where):
    """Each link of each chain, as its two sides and the signs that their difference may have."""
    where = re.sub(r"(\w) in \((.*?),(.*?)\]", r"\2<\1<=\3", where)
    where = re.sub(r"\|(.*?)\|", r"Abs(\1)", where)
    where = re.sub(r"(?<![<>=])=(?!=)", "==", where)
    chains = [parse(chain.strip()) for chain in re.split(",| and ", where)]
    return [
        (x, y, SIGNS[type(relation)])
        for chain in chains
        for x, relation, y in zip([chain.left, *chain.comparators], chain.ops, chain.comparators)
    ]


def side(x, y, point):
    return int(mp.sign(snap(evaluate(x, point) - evaluate(y, point))))


def contains(where, point):
    return all(side(x, y, point) in allowed for x, y, allowed in comparisons(where))


def symbols(where):
    return sorted(set(re.findall(r"\b[a-z]\b", where)))


@functools.cache
def points(where):
    """Seeded points of the region: up to four on each closed face and corner, and eight inside."""
    names = symbols(where)
    grid = GRID if len(names) < 3 else [x for x in GRID if 0 <= x <= 1]
    candidates = [dict(zip(names, place)) for place in itertools.product(grid, repeat=len(names))]
    random.Random(where).shuffle(candidates)
    faces = {}
    for point in candidates:
        if contains(where, point):
            face = tuple(k for k, (x, y, _) in enumerate(comparisons(where)) if side(x, y, point) == 0)
            faces.setdefault(face, []).append(point)
    inside = faces.pop((), [])
    return [point for face in faces.values() for point in face[:4]] + inside[:8]


# Matrices. A source is the keywords that the package takes for one.

ANGLE = {"tan": mp.atan, "half_tan": lambda t: 2 * mp.atan(t), "angles": lambda angle: angle}
FAMILIES = ("simple", "scalar", "simple-diagonal", "diagonal")


def level_shape(family, n, level):
    """How many different blocks a level from 1 to n has, and how many different angles each block has."""
    blocks = 1 if family.startswith("simple") else 2 ** (n - level)
    angles = 2 ** (level - 1) if family.endswith("diagonal") else 1
    return blocks, angles


def angle_count(family, n):
    return sum(operator.mul(*level_shape(family, n, level)) for level in range(1, n + 1))


def butterfly(family, angles):
    """[[C A1, S A2], [-S A1, C A2]], from the innermost level outwards."""
    n = next(n for n in range(1, len(angles) + 1) if angle_count(family, n) == len(angles))
    unused, inner = iter(angles), [[[mp.one]]]
    for level in range(1, n + 1):
        blocks, width = level_shape(family, n, level)
        halves, inner = itertools.cycle(inner), []
        for _ in range(blocks):
            A1, A2 = next(halves), next(halves)
            diagonal = itertools.cycle([mp.cos_sin(next(unused)) for _ in range(width)])
            rows = list(zip(A1, A2, diagonal))
            top = [[c * a for a in row1] + [s * a for a in row2] for row1, row2, (c, s) in rows]
            bottom = [[-s * a for a in row1] + [c * a for a in row2] for row1, row2, (c, s) in rows]
            inner.append(top + bottom)
    return [[snap(a) for a in row] for row in inner[0]]


def parameter(source):
    return next(name for name in ANGLE if name in source)


def matrix(source, point=None):
    if "source" in source:
        return [[value(entry, point) for entry in row] for row in source["source"]]
    name = parameter(source)
    return butterfly(source["family"], [ANGLE[name](value(x, point)) for x in source[name]])


def has_algebraic_entries(source):
    if "source" in source:
        formulas = itertools.chain(*source["source"])
    elif "angles" in source:
        formulas = [f"cos({angle})" for angle in source["angles"]]
    else:
        formulas = source[parameter(source)]
    return "where" not in source and all(is_algebraic(parse(formula)) for formula in formulas)


def kron(outer, inner):
    return [[a * b for a in outer_row for b in inner_row] for outer_row in outer for inner_row in inner]


def inner_product(A, i, j):
    return sum(a * b for a, b in zip(A[i], A[j]))


def is_hadamard(A):
    if len(A) != len(A[0]) or not all(equal(abs(a), 1) for row in A for a in row):
        return False
    return all(equal(inner_product(A, i, j), 0) for i, j in itertools.combinations(range(len(A)), 2))


# Elimination


def step(A, k, i, j):
    return [[snap(a) for a in row] for row in oracle.step(A, k, i, j)]


def peak(A, places):
    return max((abs(A[i][j]) for i, j in places), default=0)


def maxima(A, places):
    top = peak(A, places)
    return [(i, j) for i, j in places if top and not larger(top, A[i][j])]


def searched(A, k, pivot):
    """The places that may not hold anything larger than the pivot at (k, k). For a zero pivot, that is all of them."""
    block = oracle.block(A, k)
    if pivot == "complete" or A[k][k] == 0:
        return block
    column, row = [(i, j) for i, j in block if j == k], [(i, j) for i, j in block if i == k]
    return {"none": [], "partial": column, "rook": column + row}[pivot]


def first_swap(A, pivot):
    """The first step at which (k, k) is not a valid pivot, or None if the matrix is pivoted."""
    for k in range(min(len(A), len(A[0]))):
        if larger(peak(A, searched(A, k, pivot)), A[k][k]):
            return k
        if A[k][k] == 0:
            break
        A = step(A, k, k, k)
    return None


def candidates(A, k, pivot):
    block = oracle.block(A, k)
    if pivot == "complete":
        return maxima(A, block)
    if pivot == "none":
        return maxima(A, block[:1])
    first_column = min((j for i, j in block if A[i][j] != 0), default=None)
    return maxima(A, [(i, j) for i, j in block if j == first_column])


def rook_walk(A, k, i, j):
    while True:
        in_row = maxima(A, [(i, q) for q in range(k, len(A[0]))])
        in_column = maxima(A, [(p, j) for p in range(k, len(A))])
        if (i, j) not in in_row:
            i, j = in_row[0]
        elif (i, j) not in in_column:
            i, j = in_column[0]
        else:
            return i, j


def growth(peaks):
    return max(peaks) / peaks[0] if peaks else None


def eliminate(A, pivot):
    """The run with column-major ties. It stops at a zero block, or at a breakdown, which leaves it no growth."""
    m, n = len(A), len(A[0])
    rows, cols, peaks, stages = list(range(m)), list(range(n)), [], [A]
    while tied := candidates(A, k := len(peaks), pivot):
        i, j = min(tied, key=lambda place: place[::-1])
        if pivot == "rook":
            i, j = rook_walk(A, k, i, j)
        rows[k], rows[i], cols[k], cols[j] = rows[i], rows[k], cols[j], cols[k]
        peaks.append(peak(A, oracle.block(A, k)))
        A = step(A, k, i, j)
        stages.append([[mp.zero if q < min(p, k + 1) else A[p][q] for q in range(n)] for p in range(m)])
    rank = len(peaks)
    breakdown = peak(A, oracle.block(A, rank)) > 0
    identity = mp.eye(m).tolist()
    L = [[A[i][j] if j < min(i, rank) else identity[i][j] for j in range(m)] for i in range(m)]
    return SimpleNamespace(
        rows=tuple(rows),
        cols=tuple(cols),
        rank=rank,
        breakdown=breakdown,
        growth=None if breakdown else growth(peaks),
        L=L,
        U=stages[-1],
        stages=stages,
    )


def all_runs(A, pivot, k=0):
    """The pivot magnitudes and the block maxima of every run, one run at a time."""
    tied = candidates(A, k, pivot)
    if not tied:
        yield (), ()
    top = peak(A, oracle.block(A, k))
    for i, j in tied:
        for pivots, peaks in all_runs(step(A, k, i, j), pivot, k + 1):
            yield (abs(A[i][j]), *pivots), (top, *peaks)


def same(xs, ys):
    return len(xs) == len(ys) and all(map(equal, xs, ys))


def distinct(patterns):
    kept = []
    for pattern in patterns:
        if not any(same(pattern, other) for other in kept):
            kept.append(pattern)
    return kept

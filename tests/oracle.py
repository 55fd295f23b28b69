"""Naive elimination in Fractions. It shares nothing with the package."""

from fractions import Fraction

PIVOTS = ("none", "partial", "rook", "complete")
TIES = ("column-major", "row-major", "last-column-major", "last-row-major")


def maxima(A, places):
    top = max((abs(A[i][j]) for i, j in places), default=0)
    return [(i, j) for i, j in places if top and abs(A[i][j]) == top]


def block(A, k):
    return [(i, j) for i in range(k, len(A)) for j in range(k, len(A[0]))]


def candidates(A, k, pivot):
    if pivot == "complete":
        return maxima(A, block(A, k))
    if pivot == "none":
        return maxima(A, [(k, k)])
    columns = (maxima(A, [(i, j) for i in range(k, len(A))]) for j in range(k, len(A[0])))
    return next((c for c in columns if c), [])


def step(A, k, i, j):
    A = [list(row) for row in A]
    A[k], A[i] = A[i], A[k]
    for row in A:
        row[k], row[j] = row[j], row[k]
    for row in A[k + 1 :]:
        l = row[k] / A[k][k]
        row[k:] = [l] + [a - l * u for a, u in zip(row[k + 1 :], A[k][k + 1 :])]
    return A


def eliminate(A, pivot="complete", ties="column-major"):
    """rows, cols, pivots, ties, L, U and the growths; or the step at which no pivoting breaks down."""
    A = original = [[Fraction(x) for x in row] for row in A]
    m, n = len(A), len(A[0])
    rows, cols, counts, peaks = list(range(m)), list(range(n)), [], []

    def pick(tied):
        return (max if "last" in ties else min)(tied, key=lambda p: p[::-1] if "column" in ties else p)

    for k in range(min(m, n)):
        peak = max(abs(A[i][j]) for i, j in block(A, k))
        if not peak:
            break
        if not (tied := candidates(A, k, pivot)):
            return k
        i, j = pick(tied)
        while pivot == "rook":
            moved = False
            for axis in (0, 1):
                line = maxima(A, [p for p in block(A, k) if p[axis] == (i, j)[axis]])
                if (i, j) not in line:
                    tied, (i, j), moved = line, pick(line), True
            if not moved:
                break
        rows[k], rows[i], cols[k], cols[j] = rows[i], rows[k], cols[j], cols[k]
        counts.append(len(tied))
        peaks.append(peak)
        A = step(A, k, i, j)
    r = len(counts)
    L = [[A[i][j] if j < min(i, r) else Fraction(i == j) for j in range(m)] for i in range(m)]
    U = [[A[i][j] if i < r and j >= i else Fraction(0) for j in range(n)] for i in range(m)]
    result = {"rows": tuple(rows), "cols": tuple(cols), "ties": tuple(counts), "rank": r, "L": L, "U": U}
    result["pivots"] = tuple(U[k][k] for k in range(r))
    for name, norm in (("growth_inf", sum), ("growth_lu", max)):
        l, u, a = (max(norm(map(abs, row)) for row in X) for X in (L, U, original))
        result[name] = l * u / a if r else None
    return result | {"growth": max(peaks) / peaks[0] if r else None}


def all_runs(A, pivot, k=0):
    """The pivot magnitudes and the block maxima of every run, one run at a time."""
    A = [[Fraction(x) for x in row] for row in A]
    tied = candidates(A, k, pivot) if k < min(len(A), len(A[0])) else []
    if pivot == "rook":
        rivals = {(i, j): [(p, q) for p, q in block(A, k) if p == i or q == j] for i, j in block(A, k)}
        tied = [place for place in rivals if place in maxima(A, rivals[place])]
    if not tied:
        yield (), ()
    for i, j in tied:
        peak = max(abs(A[p][q]) for p, q in block(A, k))
        for pivots, peaks in all_runs(step(A, k, i, j), pivot, k + 1):
            yield (abs(A[i][j]), *pivots), (peak, *peaks)


def kronecker(factors):
    """The first factor is the innermost."""
    A = [[Fraction(1)]]
    for F in factors:
        A = [[f * a for f in frow for a in row] for frow in F for row in A]
    return A


def butterfly(tangents):
    """A simple butterfly, up to its scalar."""
    return kronecker([[[1, Fraction(t)], [-Fraction(t), 1]] for t in tangents])


def random_matrix(rng, m, n, values=(-2, -1, -1, 0, 0, 1, 1, 2)):
    return [[Fraction(rng.choice(values)) for _ in range(n)] for _ in range(m)]

"""One function for each kind of claim."""

import ast
import json
from collections.abc import Callable, Iterable
from typing import Any

from flint import fmpq, fmpz, fmpz_mat

from .basics import POSITIVE, ZERO, arguments, index, listed, need, permutation, tree
from .formulas import Reader
from .numbers import Number

Json = dict[str, Any]
Block = list[list[Number]]
_PIVOTED = {
    "none": "eliminable without pivoting",
    "partial": "partially pivoted",
    "rook": "rook pivoted",
    "complete": "completely pivoted",
}


class Row(list[Number]):
    peaks: list[Number] | None = None  # once they are known


def schur(block: Block, i: int, j: int) -> Block:
    """The block that is left when entry (i, j) has been the pivot."""
    u = [(k, x) for k, x in enumerate(block[i][:j] + block[i][j + 1 :]) if x]
    result: Block = []
    for old in block[:i] + block[i + 1 :]:
        result.append(row := Row(old[:j] + old[j + 1 :]))
        if not old[j]:  # the row has only lost a zero
            row.peaks = getattr(old, "peaks", None)
            continue
        l = old[j] / block[i][j]
        for k, x in u:
            row[k] = row[k] - l * x
    return result


def reduced(values: Iterable[Number]) -> list[Number]:
    """Enough values to hold the greatest magnitude: the largest rational, and all that are not rational."""
    distinct = {id(x): x for x in values if x}.values()
    rationals = [abs(x) for x in distinct if type(x) is fmpq]
    return [x for x in distinct if type(x) is not fmpq] + ([max(rationals)] if rationals else [])


def peaks(rows: Block) -> list[Number]:
    for row in rows:
        if isinstance(row, Row) and row.peaks is None:
            row.peaks = reduced(row)
    return reduced(x for row in rows for x in getattr(row, "peaks", row))


def covers(K: Reader, big: list[Number], small: list[Number]) -> bool:
    return all(y in big or any(-1 not in K.gap(x, y) for x in big) for y in small)


def rivals(block: Block, pivot: str) -> list[list[Number]]:
    column = [row[0] for row in block]
    return {"none": [], "partial": [column], "rook": [column, block[0]], "complete": block}[pivot]


def size(K: Reader, node: ast.expr) -> Number:
    """A number whose magnitude is the value of the formula."""
    x = K.value((arguments(node, "Abs") or [node])[0])
    need(arguments(node, "Abs") or -1 not in K.signs(x), "a magnitude may be negative")
    return x


def growth_terms(K: Reader, text: str, A: Block, unit: Any) -> list[Number]:
    """For growth = Max(g...)/Max(d...): check that unit·Max(d...) is ‖A‖, and return unit·g for each g."""
    whole = tree(text)
    above, below = whole, tree("1")
    if isinstance(whole, ast.BinOp) and isinstance(whole.op, ast.Div) and arguments(whole.right, "Max"):
        above, below = whole.left, whole.right
    scale = A[index(unit[0], len(A))][index(unit[1], len(A[0]))]
    need(K.nonzero(scale), "the unit is not shown to be nonzero")
    g, d = ([size(K, node) * scale for node in arguments(side, "Max") or [side]] for side in (above, below))
    need(covers(K, d, peaks(A)) and covers(K, peaks(A), d), "the growth's denominator is not the matrix's norm")
    return g


def check_run(K: Reader, A: Block, claim: Json, proof: Json) -> None:
    """A needs no swap, and has the growth that is claimed."""
    block, pivot, seen, reached, unbroken = A, claim["pivot"], [], [], True
    bounds: dict[Number, Number] = {}  # for a value, an earlier pivot that is no smaller
    for step in range(min(len(A), len(A[0]))):
        p = block[0][0]
        if K.vanishes(p):
            need(all(map(K.vanishes, peaks(block))), f"at step {step + 1} the pivot is zero and the block is not")
            break
        for x in peaks(rivals(block, pivot)):
            if type(x) is fmpq or x not in bounds or -1 in K.gap(p, bounds[x]):  # or else |x| <= |bound| <= |p|
                need(-1 not in K.gap(p, x), f"at step {step + 1} the pivot is not shown to be largest")
                bounds |= {} if type(x) is fmpq else {x: p}
        found = [p] if pivot == "complete" else peaks(block)
        seen += found
        reached += found * unbroken
        # Where a complete pivot vanishes, so does its block: elimination ends there, with no swap.
        unbroken = unbroken and K.nonzero(p)
        last = (len(block), len(block[0])) == (1, 1)
        need(unbroken or last or (pivot == "complete" and K.region), f"at step {step + 1} the pivot may be zero")
        block = schur(block, 0, 0) if not last else block
    if "growth" in claim:
        g = growth_terms(K, claim["growth"], A, proof["unit"])
        need(covers(K, g, seen) and covers(K, reached, g), "the growth is not shown to be the one claimed")


def pivoted(claim: Json, proof: Json, max_order: int) -> None:
    K = Reader(claim, proof)
    check_run(K, K.matrix(claim["matrix"], max_order), claim, proof)


def not_pivoted(claim: Json, proof: Json, max_order: int) -> None:
    witness, pivot = claim["witness"], claim["pivot"]
    need(set(witness) == {"step", "row", "col", *(["point"] if "where" in claim else [])}, "a bad witness")
    K = Reader(claim, proof, witness.get("point"))
    need(not K.region, "the witness has no point")
    block = A = K.matrix(claim["matrix"], max_order)
    step = index(witness["step"], min(len(A), len(A[0])))
    for k in range(step):
        need(K.nonzero(block[0][0]), f"at step {k + 1} the pivot is zero")
        block = schur(block, 0, 0)
    i, j = index(witness["row"], len(A)) - step, index(witness["col"], len(A[0])) - step
    searched = {"none": False, "partial": j == 0, "rook": 0 in (i, j), "complete": True}[pivot]
    need(min(i, j) >= 0 and (searched or K.vanishes(block[0][0])), "the rule does not look at the witness")
    need(K.gap(block[i][j], block[0][0]) == POSITIVE, "the witness is not larger than the pivot")
    need(
        ("growth" in claim) == ("order" in claim) and not ("growth" in claim and "where" in claim),
        "a growth needs an order",
    )
    if "order" in claim:
        need(set(claim["order"]) == {"rows", "cols"}, "a bad order")
        rows, cols = permutation(claim["order"]["rows"], len(A)), permutation(claim["order"]["cols"], len(A[0]))
        check_run(K, [[A[i][j] for j in cols] for i in rows], claim, proof)


def candidates(K: Reader, block: Block, pivot: str, first: tuple[int, int]) -> set[tuple[int, int]]:
    """The valid pivots of a block, given one of them. Every other entry searched must be strictly smaller."""
    p, cols = block[first[0]][first[1]], range(len(block[0])) if pivot == "complete" else [first[1]]
    need(K.nonzero(p), "a pivot may be zero")
    need(pivot == "complete" or all(K.vanishes(x) for row in block for x in row[: first[1]]), "a column is skipped")
    gaps = {(i, j): K.gap(p, row[j]) for i, row in enumerate(block) for j in cols if row[j]}
    need(set(gaps.values()) <= {ZERO, POSITIVE}, "a pivot is not shown to be largest, with constant ties")
    return {position for position, signs in gaps.items() if signs == ZERO}


def symmetry(K: Reader, A: Block, pivot: str, spec: Json) -> tuple[list[int], list[int]]:
    rows, cols = permutation(spec["rows"], len(A)), permutation(spec["cols"], len(A[0]))
    need(pivot == "complete" or cols == sorted(cols), "a symmetry moves the columns under partial pivoting")
    for i, row in enumerate(A):
        for j, x in enumerate(row):
            y = A[rows[i]][cols[j]]
            need(
                K.vanishes(x - y if spec["row_signs"][i] + spec["col_signs"][j] in ("++", "--") else x + y),
                "a symmetry is wrong",
            )
    need(set(spec["row_signs"]) | set(spec["col_signs"]) <= {"+", "-"}, "a sign is not + or -")
    return rows, cols


def all_ties(claim: Json, proof: Json, max_order: int) -> None:
    K, pivot, states = Reader(claim, proof), claim["pivot"], listed(proof["states"])
    need(pivot in ("partial", "complete"), "ties are for partial and complete pivoting")
    A = K.matrix(claim["matrix"], max_order)
    symmetries = [symmetry(K, A, pivot, spec) for spec in listed(proof["symmetries"])]
    magnitudes: list[Number] = []
    numbers: dict[Any, int] = {}

    def number(x: Number) -> int:
        if (key := str(x) if type(x) is fmpq else x) not in numbers:
            numbers[key] = next((k for k, y in enumerate(magnitudes) if K.gap(x, y) == ZERO), len(magnitudes))
            magnitudes.extend([x] * (numbers[key] == len(magnitudes)))
        return numbers[key]

    # Forward: each state is the rows and columns that are left, and their block.
    left, blocks, labels = {0: (list(range(len(A))), list(range(len(A[0]))))}, {0: A}, {}
    for state, edges in enumerate(states):
        (rows, cols), block = left.pop(state), blocks.pop(state)
        if not listed(edges):
            need(all(map(K.vanishes, peaks(block))), f"state {state} stops at a block that is not zero")
            continue
        places = [(rows.index(edge[0]), cols.index(edge[1])) for edge in edges]
        need(sorted(places) == sorted(candidates(K, block, pivot, places[0])), f"state {state} does not list its ties")
        p = block[places[0][0]][places[0][1]]
        labels[state] = number(p), frozenset(map(number, [p] if pivot == "complete" else peaks(block)))
        for (i, j), (_, _, target, g) in zip(places, edges):
            need(index(target, len(states)) > state, f"state {state} has an edge that goes back")
            rest = rows[:i] + rows[i + 1 :], cols[:j] + cols[j + 1 :]
            if target not in left:
                left[target], blocks[target] = rest, schur(block, i, j)
            image = tuple(
                sorted(move[k] for k in lines) for move, lines in zip(symmetries[index(g, len(symmetries))], rest)
            )
            need(image == left[target], f"state {state} has an edge whose symmetry misses its target")
    need(not left, "a state is missing")

    # Backward: the number of runs from each state, and their pivots and peaks.
    counts, runs = [1] * len(states), [{((), frozenset[int]())}] * len(states)
    for state in sorted(labels, reverse=True):
        (p, top), targets = labels[state], [edge[2] for edge in states[state]]
        counts[state] = sum(counts[target] for target in targets)
        # Under complete pivoting the peaks are the pivots, and are added at the end.
        extra = top if pivot == "partial" else frozenset()
        tails = set().union(*(runs[target] for target in set(targets)))
        runs[state] = {((p, *tail), tops | extra if extra else tops) for tail, tops in tails}  # type: ignore[misc]
    need(claim["paths"] == str(fmpz(counts[0])), "the number of paths is wrong")
    texts = {text for pattern in listed(claim["patterns"]) for text in listed(pattern)}
    known = {text: number(size(K, tree(text)) * magnitudes[0]) for text in sorted(texts)}
    patterns = [tuple(known[text] for text in pattern) for pattern in claim["patterns"]]
    need(sorted(patterns) == sorted({pattern for pattern, _ in runs[0]}), "the patterns are wrong")
    each = [[magnitudes[k] for k in sorted(tops)] for tops in {tops | {*pattern} for pattern, tops in runs[0]}]
    for name in {"growth_min", "growth_max", "growth"} & set(claim):
        g = growth_terms(K, claim[name], A, proof["unit"])
        above, below = ([covers(K, *(g, run)[::way]) for run in each] for way in (1, -1))
        need((any if name == "growth_min" else all)(above), f"{name} is too small")
        need((any if name == "growth_max" else all)(below), f"{name} is too large")


def hadamard(claim: Json, proof: Json, max_order: int) -> None:
    need(set(claim["matrix"]) == {"entries"}, "a Hadamard claim lists its entries")
    K = Reader(claim, proof)
    H = K.matrix(claim["matrix"], max_order)
    need(len(H) == len(H[0]) == index(claim["order"], max_order + 1), "the order is wrong")
    if claim["kind"] == "hadamard":
        need(all(K.gap(x, fmpq(1)) == ZERO for row in H for x in row), "an entry is not 1 or -1")
        S = fmpz_mat([[min(K.signs(x)) for x in row] for row in H])
        need(S * S.transpose() == len(H) * S**0, "two rows are not orthogonal")
    elif set(witness := claim["witness"]) == {"row", "col"}:
        need(
            0 not in K.gap(H[index(witness["row"], len(H))][index(witness["col"], len(H))], fmpq(1)),
            "that entry is 1 or -1",
        )
    else:
        i, j = (index(k, len(H)) for k in listed(witness["rows"]))
        need(
            set(witness) == {"rows"} and i != j and K.nonzero(sum(x * y for x, y in zip(H[i], H[j]))),
            "those rows are orthogonal",
        )


KINDS: dict[str, tuple[Callable[[Json, Json, int], None], str]] = {
    "pivoted": (pivoted, "pivot symbols where growth"),
    "not-pivoted": (not_pivoted, "pivot symbols where witness order growth"),
    "ties": (all_ties, "pivot symbols where paths patterns growth growth_min growth_max"),
    "hadamard": (hadamard, "order"),
    "not-hadamard": (hadamard, "order witness"),
}


def statement(claim: Json) -> str:
    """The checked claim in words, 1-based. Long parts are cut: the certificate holds them whole."""

    def short(value: Any) -> str:
        text = value if isinstance(value, str) else json.dumps(value).replace('"', "")
        return text if len(text) <= 300 else f"{text[:120]} ... {text[-40:]} ({len(text)} characters)"

    spec, kind, w = claim["matrix"], claim["kind"], claim.get("witness", {})
    if "entries" in spec:
        text = f"the {len(spec['entries'])} x {len(spec['entries'][0])} matrix {short(spec['entries'])}"
    else:
        (how,) = set(spec) - {"family"}
        text = f"the {spec['family']} butterfly with {how} {short(spec[how])}"
    if "where" in claim:
        region = ", ".join(claim["symbols"]) + (" with " + ", ".join(claim["where"]) if claim["where"] else "")
        text = (
            f"at the point {short(w['point'])}, one of the real {region}, {text}"
            if w
            else f"for all real {region}, {text}"
        )
    if kind.endswith("hadamard"):
        place = "rows {} and {} are not orthogonal" if "rows" in w else "entry ({},{}) is not 1 or -1"
        return (
            f"{text} is not Hadamard: {place.format(*(k + 1 for k in w.get('rows') or (w['row'], w['col'])))}"
            if w
            else f"{text} is Hadamard"
        )
    if kind == "ties":
        text += f" has {short(claim['paths'])} runs of {claim['pivot']} pivoting"
        text += f", with the pivot patterns listed ({len(claim['patterns'])})"
    else:
        text += f" is {'not ' * bool(w)}{_PIVOTED[claim['pivot']]}"
    if w:
        text += f": at step {w['step'] + 1}, entry ({w['row'] + 1},{w['col'] + 1}) is larger than the pivot"
        text += "; with its rows and columns in the listed order, it is" * ("order" in claim)
    return text + "".join(
        f"; {name} = {short(claim[name])}" for name in ("growth", "growth_min", "growth_max") if name in claim
    )

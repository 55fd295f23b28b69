"""Matias Andia's order of Sylvester's matrix of order 4096, rebuilt from his 124 choices of a pivot.

Start from W of order 16, where W[r, c] = (-1)^popcount(r & c). Each choice is a pivot's place in the current Schur
complement, whose row and column are then deleted. Between stages the complement S becomes S ⊗ W₄, and each label r,
used or not, becomes r, r + n, r + 2n and r + 3n, for the old order n.
"""

import numpy as np

_STAGES = (
    "14,8 12,6 10,4 9,2 7,4 6,10 8,6 7,4 5,1 3,1 ",
    "19,17 15,1 11,8 3,18 18,13 6,4 16,9 15,10 0,0 3,1 0,1 1,2 8,6 8,7 6,9 5,7 ",
    "3,1 10,8 13,15 16,26 19,18 22,11 25,20 3,5 3,3 3,4 9,14 9,19 11,10 9,10 6,8 12,6 9,13 12,7 12,10 4,8 9,4 5,10 ",
    "3,1 6,16 9,35 16,23 19,30 22,26 25,12 32,18 28,4 9,8 9,6 9,7 11,18 11,8 8,1 7,1 16,14 21,22 16,6 2,7 "
    "12,7 1,12 17,16 11,3 14,2 8,10 12,7 8,5 ",
    "3,1 6,16 9,4 16,7 23,21 26,24 12,35 32,10 35,16 38,36 18,25 24,29 24,27 24,28 17,13 16,14 19,29 3,26 "
    "29,14 4,27 18,25 21,19 6,0 2,9 18,16 13,3 4,5 1,2 19,7 16,0 8,2 15,3 10,7 7,6 8,4 2,6 10,11 3,8 1,5 "
    "2,5 7,2 0,1 0,1 0,0 0,0 0,0 0,0 0,0 ",
)


def sylvester_counterexample() -> np.ndarray:
    n = 16
    used: list[list[int]] = [[], []]  # the rows and the columns that have been pivots, in order
    left = [list(range(n)), list(range(n))]
    for number, stage in enumerate(_STAGES):
        if number > 0:
            used, left = ([[r + k * n for r in line for k in range(4)] for line in lines] for lines in (used, left))
            n *= 4
        for choice in stage.split():
            for axis, place in enumerate(choice.split(",")):
                used[axis].append(left[axis].pop(int(place)))
    rows, cols = (np.array(used[axis] + left[axis], dtype=np.int16) for axis in (0, 1))
    return np.where(np.bitwise_count(rows[:, None] & cols) % 2 == 0, np.int8(1), np.int8(-1))

(* The definitions of Peca-Medlin's paper on the complete pivoting growth of butterfly matrices.
   This file and the statements in Theorems.v are all that a reader must hold against the paper.

   Rows, columns, steps and angles count from 0. The order N of a matrix is given beside it, and
   no entry beyond it is used. Coq takes x / 0 to be 0. No run of partial, rook or complete pivoting
   on a butterfly meets a zero pivot, since a butterfly is invertible. *)

From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Local Open Scope ring_scope.

Section Definitions.
Context {R : realFieldType}. (* any ordered field *)

Definition mat := nat -> nat -> R.

(** * Elimination with no swap *)

(* Subtract a multiple of row k from each row below it, so as to clear column k. *)
Definition step (k : nat) (A : mat) : mat :=
  fun i j => if (k < i)%N then A i j - A i k / A k k * A k j else A i j.

(* A after k steps: the paper's A^(k+1). *)
Fixpoint stage (A : mat) (k : nat) : mat := if k is l.+1 then step l (stage A l) else A.

Definition pivot (A : mat) (k : nat) : R := stage A k k k.

Definition has_LU (N : nat) (A : mat) : Prop := forall k, (k < N)%N -> pivot A k != 0.

Definition completely_pivoted (N : nat) (A : mat) : Prop :=
  has_LU N A /\ forall k i j, (k <= i < N)%N -> (k <= j < N)%N -> `|stage A k i j| <= `|pivot A k|.

(** * Pivoting *)

(* The greatest of |f k|, ..., |f (N-1)|, and the first index at which it stands. *)
Definition largest (k N : nat) (f : nat -> R) : R :=
  foldr Num.max 0 [seq `|f i| | i <- index_iota k N].

Definition first_largest (k N : nat) (f : nat -> R) : nat :=
  head k [seq i <- index_iota k N | `|f i| == largest k N f].

(* Given the order, the step and the matrix so far, a rule names the row and column of the pivot. *)
Definition rule := nat -> nat -> mat -> nat * nat.

Definition GENP : rule := fun N k A => (k, k).

Definition GEPP : rule := fun N k A => (first_largest k N (fun i => A i k), k).

(* Ties are broken in column-major order: the least column, and in it the least row. *)
Definition GECP : rule := fun N k A =>
  let j := first_largest k N (fun j => largest k N (fun i => A i j)) in
  (first_largest k N (fun i => A i j), j).

(* The rook stands on the largest entry of a column. It moves along its row and then its column,
   each time only to a strictly larger entry, so it makes fewer than N * N moves. *)
Fixpoint rook (moves N k : nat) (A : mat) (place : nat * nat) : nat * nat :=
  let: (i, j) := place in
  let j' := first_largest k N (fun j => A i j) in
  let i' := first_largest k N (fun i => A i j') in
  if moves is fewer.+1 then
    if `|A i j'| <= `|A i j| then (i, j)
    else if `|A i' j'| <= `|A i j'| then (i, j')
    else rook fewer N k A (i', j')
  else (i, j).

Definition GERP : rule := fun N k A => rook (N * N) N k A (GEPP N k A).

Definition exchange (a b i : nat) : nat := if i == a then b else if i == b then a else i.

(* Bring the entry at this place to (k, k). *)
Definition swap (k : nat) (place : nat * nat) (A : mat) : mat :=
  fun i j => A (exchange k place.1 i) (exchange k place.2 j).

(* A after k steps and their swaps. *)
Fixpoint run (r : rule) (N : nat) (A : mat) (k : nat) : mat :=
  if k is l.+1 then let X := run r N A l in step l (swap l (r N l X) X) else A.

(* Two rules make the same swaps, and so give the same P, Q, L and U. *)
Definition align (r r' : rule) (N : nat) (A : mat) : Prop :=
  forall k, (k < N)%N -> r N k (run r N A k) = r' N k (run r' N A k).

Definition max_norm (N : nat) (A : mat) : R := largest 0 N (fun i => largest 0 N (A i)).

Definition growth (r : rule) (N : nat) (A : mat) : R :=
  largest 0 N (fun k => max_norm N (run r N A k)) / max_norm N A.

(** * Butterflies *)

(* The matrix [[A, B], [C, D]], from four of order M. *)
Definition blocks (M : nat) (A B C D : mat) : mat := fun i j =>
  if (i < M)%N then (if (j < M)%N then A i j else B i (j - M)%N)
  else if (j < M)%N then C (i - M)%N j else D (i - M)%N (j - M)%N.

Definition times (x : R) (A : mat) : mat := fun i j => x * A i j.

(* [[c A, s A], [-s A, c A]] *)
Definition rotated (M : nat) (c s : R) (A : mat) : mat :=
  blocks M (times c A) (times s A) (times (- s) A) (times c A).

(* The simple butterfly of order 2^n. Angle j has the cosine c j and the sine s j, and angle 0 is
   innermost. The theorems on it do not ask that c^2 + s^2 = 1. So they hold for its multiples
   too, such as that with c = 1 and s = tan, which needs no square root in the field. *)
Fixpoint butterfly (c s : nat -> R) (n : nat) : mat :=
  if n is m.+1 then rotated (2 ^ m) (c m) (s m) (butterfly c s m) else fun _ _ => 1.

Definition abs_tan (c s : nat -> R) (j : nat) : R := `|s j / c j|.

(* min(|tan|, |cot|). It is 0 at a multiple of a right angle, where one of the two is infinite. *)
Definition slope (c s : nat -> R) (j : nat) : R := Num.min `|s j / c j| `|c j / s j|.

End Definitions.

From Coq Require Import List Permutation QArith Qabs Qminmax.
Import ListNotations.
Open Scope Q_scope.

(** * The definitions

    A matrix is the list of its rows. Q is the rational numbers, and == is their equality.
    hd is the first item of a list, and tl is the others. Steps count from 0. *)

Definition matrix := list (list Q).

Definition first_row (S : matrix) : list Q := hd [] S.
Definition first_column (S : matrix) : list Q := map (hd 0) S.
Definition pivot (S : matrix) : Q := hd 0 (first_row S).

(* The greatest magnitude in a list, and in a matrix. *)
Definition largest (xs : list Q) : Q := fold_right (fun x m => Qmax (Qabs x) m) 0 xs.
Definition max_norm (S : matrix) : Q := largest (concat S).

(* One step of elimination leaves the Schur complement: s(i,j) - s(i,0) s(0,j) / s(0,0). *)
Definition schur (S : matrix) : matrix :=
  map (fun row => map (fun '(s, u) => s - hd 0 row * u / pivot S)
                      (combine (tl row) (tl (first_row S))))
      (tl S).

(* The block that is left after k steps with no swap. *)
Definition block (A : matrix) (k : nat) : matrix := Nat.iter k schur A.

Inductive rule := No_pivoting | Partial | Rook | Complete | Threshold (t : Q) | Scaled.

(* Whether the rule may take the pivot of S. Ties are allowed. The scale of a row is its greatest
   magnitude in the original matrix, and scaled pivoting compares |entry| / scale. *)
Definition allows (r : rule) (scales : list Q) (S : matrix) : Prop :=
  let p := Qabs (pivot S) in
  match r with
  | No_pivoting => True
  | Partial => largest (first_column S) <= p
  | Rook => largest (first_column S) <= p /\ largest (first_row S) <= p
  | Complete => max_norm S <= p
  | Threshold t => t * largest (first_column S) <= p
  | Scaled => Forall (fun '(x, scale) => Qabs x * hd 0 scales <= p * scale)
                     (combine (first_column S) scales)
  end.

(* Step k needs no swap: the block is zero or empty, or its pivot is nonzero and allowed. *)
Definition valid_step (r : rule) (A : matrix) (k : nat) : Prop :=
  let S := block A k in
  max_norm S == 0 \/ (~ pivot S == 0 /\ allows r (skipn k (map largest A)) S).

Definition pivoted (r : rule) (A : matrix) : Prop :=
  forall k, (k < length A)%nat -> valid_step r A k.

(* The greatest magnitude in any block, over the greatest in A. *)
Definition growth (A : matrix) : Q :=
  largest (map (fun k => max_norm (block A k)) (seq 0 (length A))) / max_norm A.

(* The matrix whose entry (i, j) is that of A in the ith of these rows and the jth of these columns. *)
Definition reordered (rows columns : list nat) (A : matrix) : matrix :=
  map (fun i => map (fun j => nth j (nth i A []) 0) columns) rows.

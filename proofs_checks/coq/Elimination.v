(* Facts about elimination with no swap, and the stages of [[c A, s A], [-s A, c A]]. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From Butterfly Require Import Definitions.
Import Order.TTheory GRing.Theory Num.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* Decide each comparison of indices that follows from the hypotheses. *)
Ltac indices := repeat match goal with
  | |- context [if ?b then _ else _] =>
      first [rewrite (_ : b = true); last by lia | rewrite (_ : b = false); last by lia]
  end.

(* An index below 2M is below M, or is M more than one below M. *)
Lemma halves M (P : nat -> Prop) :
  (forall i, (i < M)%N -> P i) -> (forall i, (i < M)%N -> P (M + i)%N) ->
  forall i, (i < M + M)%N -> P i.
Proof.
move=> low high i lt_i; case: (ltnP i M) => [|le_M]; first exact: low.
by rewrite -(subnKC le_M); apply: high; lia.
Qed.

Lemma double n : (2 ^ n.+1 = 2 ^ n + 2 ^ n)%N.
Proof. by rewrite expnS mul2n addnn. Qed.

Section Elimination.
Variable R : realFieldType.
Implicit Types A B C D : @mat R.

Lemma top_left M A B C D i j : (i < M)%N -> (j < M)%N -> blocks M A B C D i j = A i j.
Proof. by rewrite /blocks => -> ->. Qed.

Lemma top_right M A B C D i j : (i < M)%N -> blocks M A B C D i (M + j)%N = B i j.
Proof. by move=> ?; rewrite /blocks addKn; indices. Qed.

Lemma bottom_left M A B C D i j : (j < M)%N -> blocks M A B C D (M + i)%N j = C i j.
Proof. by move=> ?; rewrite /blocks addKn; indices. Qed.

Lemma bottom_right M A B C D i j : blocks M A B C D (M + i)%N (M + j)%N = D i j.
Proof. by rewrite /blocks !addKn; indices. Qed.

Definition quarters := (bottom_right, top_right, bottom_left, top_left).

(* A row no longer changes once it has held the pivot. *)
Lemma finished_row A k i j : (i <= k)%N -> stage A k i j = stage A i i j.
Proof.
elim: k => [|k IH]; first by rewrite leqn0 => /eqP ->.
by rewrite leq_eqVlt => /predU1P [-> //| lt_i]; rewrite /= /step; indices; apply: IH.
Qed.

(* The first k steps clear the first k columns below the diagonal. *)
Lemma cleared N A k i j : has_LU N A -> (k <= N)%N -> (j < k)%N -> (j < i)%N -> stage A k i j = 0.
Proof.
move=> lu; elim: k i => [//|k IH] i le_k; rewrite ltnS leq_eqVlt => /predU1P [->|lt_j] lt_i.
  by rewrite /= /step lt_i divfK ?subrr //; apply: lu.
by rewrite /= /step (IH i) ?(IH k) ?mulr0 ?subr0 ?if_same //; lia.
Qed.

(* Stage k with its first k rows set to zero. *)
Definition lower A k : mat := fun i j => if (i < k)%N then 0 else stage A k i j.

Section Rotated.
Variables (M : nat) (c s : R) (A : @mat R).
Hypotheses (c_neq0 : c != 0) (lu : has_LU M A).
Let B := rotated M c s A.

Lemma first_half k : (k <= M)%N -> forall i, (i < M + M)%N -> forall j, (j < M + M)%N ->
  stage B k i j =
  blocks M (times c (stage A k)) (times s (stage A k)) (times (- s) (lower A k))
    (fun i j => c * A i j + s ^+ 2 / c * (A i j - lower A k i j)) i j.
Proof.
elim: k => [_|k IH lt_k].
  apply: halves => i lt_i; apply: halves => j lt_j; rewrite /= /B /rotated !quarters //.
  by rewrite /times /lower /= subrr mulr0 addr0.
have p_neq0 : stage A k k k != 0 by apply: lu.
apply: halves => i lt_i; apply: halves => j lt_j;
  rewrite [LHS]/= /step !IH; try lia; rewrite !quarters // /times /lower /= /step;
  case: (ltngtP k i) => [?|?|<-]; indices => //; by field; rewrite ?p_neq0 ?c_neq0.
Qed.

Lemma second_half k : (k < M)%N -> forall i, (i < M + M)%N -> forall j, (j < M + M)%N ->
  stage B (M + k) i j =
  blocks M (times c (stage A M)) (times s (stage A M)) (fun _ _ => 0)
    (times ((c ^+ 2 + s ^+ 2) / c) (stage A k)) i j.
Proof.
elim: k => [_|k IH lt_k].
  apply: halves => i lt_i; apply: halves => j lt_j; rewrite addn0 first_half; try lia;
  by rewrite !quarters // /times /lower lt_i /=; field.
have p_neq0 : stage A k k k != 0 by apply: lu; lia.
have norm_neq0 : c ^+ 2 + s ^+ 2 != 0 by rewrite paddr_eq0 ?sqr_ge0 // sqrf_eq0 (negbTE c_neq0).
apply: halves => i lt_i; apply: halves => j lt_j;
  rewrite addnS [LHS]/= /step !IH; try lia; rewrite !quarters // /times /= /step;
  case: (ltnP k i) => ?; indices => //; first by rewrite mulr0 subr0.
by field; rewrite p_neq0 c_neq0 norm_neq0.
Qed.

Lemma first_pivots k : (k < M)%N -> pivot B k = c * pivot A k.
Proof. by move=> lt_k; rewrite /pivot first_half ?quarters //; lia. Qed.

Lemma second_pivots k : (k < M)%N -> pivot B (M + k) = (c ^+ 2 + s ^+ 2) / c * pivot A k.
Proof. by move=> lt_k; rewrite /pivot second_half ?quarters //; lia. Qed.

Lemma rotated_LU : has_LU (M + M) B.
Proof.
apply: halves => k lt_k; first by rewrite first_pivots // mulf_neq0 ?lu.
rewrite second_pivots // !mulf_neq0 ?invr_eq0 ?lu //.
by rewrite paddr_eq0 ?sqr_ge0 // sqrf_eq0 (negbTE c_neq0).
Qed.

End Rotated.

(* Elimination commutes with a factor. *)
Lemma stage_times N x A B : x != 0 -> (forall i j, (i < N)%N -> (j < N)%N -> B i j = x * A i j) ->
  forall k i j, (k < N)%N -> (i < N)%N -> (j < N)%N -> stage B k i j = x * stage A k i j.
Proof.
move=> x_neq0 eq_B; elim=> [|k IH] i j lt_k lt_i lt_j; first exact: eq_B.
rewrite /= /step !IH; try lia.
by case: ifP => // _; rewrite invfM; move: (stage A k k k)^-1 => inverse; field.
Qed.

End Elimination.

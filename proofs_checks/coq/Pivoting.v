(* Runs with swaps. If the rows of B are those of T, exchanged in pairs and times factors of one
   magnitude, then partial pivoting of B undoes the exchanges and follows the elimination of T. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From Butterfly Require Import Definitions Elimination.
Import Order.TTheory GRing.Theory Num.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Searches.
Variables (R : realFieldType) (k N : nat).
Implicit Type f : nat -> R.

Lemma largest_ge0 f : 0 <= largest k N f.
Proof. by rewrite /largest; elim: index_iota => //= i l ?; rewrite le_maxr normr_ge0. Qed.

Lemma norm_largest f : `|largest k N f| = largest k N f.
Proof. exact: ger0_norm (largest_ge0 f). Qed.

Lemma le_largest f i : (k <= i < N)%N -> `|f i| <= largest k N f.
Proof.
rewrite /largest -mem_index_iota; elim: index_iota => //= j l IH.
by rewrite in_cons le_maxr => /predU1P [->|/IH ->]; rewrite ?lexx ?orbT.
Qed.

Lemma largest_le f p : 0 <= p -> (forall i, (k <= i < N)%N -> `|f i| <= p) -> largest k N f <= p.
Proof.
move=> p_ge0 le_p; have {le_p}: all (fun i => `|f i| <= p) (index_iota k N).
  by apply/allP => i; rewrite mem_index_iota; apply: le_p.
by rewrite /largest; elim: index_iota => //= i l IH /andP [le_i /IH]; rewrite le_maxl le_i.
Qed.

Lemma largest_at f m : (k <= m < N)%N -> (forall i, (k <= i < N)%N -> `|f i| <= `|f m|) ->
  largest k N f = `|f m|.
Proof. by move=> in_m le_m; apply/le_anti; rewrite le_largest // largest_le. Qed.

Lemma first_largest_at f m : (k <= m < N)%N -> (forall i, (k <= i < N)%N -> `|f i| <= `|f m|) ->
  (forall i, (k <= i < m)%N -> `|f i| < `|f m|) -> first_largest k N f = m.
Proof.
move=> in_m le_m lt_m; rewrite /first_largest (largest_at in_m le_m) /index_iota.
rewrite (_ : (N - k = (m - k) + (N - m.+1).+1)%N); last by lia.
rewrite iotaD filter_cat (@eq_in_filter _ _ pred0) ?filter_pred0 ?subnKC /= ?eqxx //; first by lia.
by move=> i; rewrite mem_iota => ?; rewrite lt_eqF // lt_m //; lia.
Qed.

Lemma first_largest_in f : (k < N)%N -> (k <= first_largest k N f < N)%N.
Proof.
rewrite /first_largest; case E: filter => [|i l] /=; first by lia.
by have := mem_head i l; rewrite -E mem_filter mem_index_iota => /andP [].
Qed.

End Searches.

Section Agreement.
Variables (R : realFieldType) (N : nat) (A : @mat R) (r r' : @rule R).

(* It is enough that r' would choose as r does, in the matrices that r meets. *)
Hypothesis same : forall k, (k < N)%N -> r' N k (run r N A k) = r N k (run r N A k).

Lemma same_run k : (k <= N)%N -> run r' N A k = run r N A k.
Proof. by elim: k => //= k IH lt_k; rewrite IH ?same // ltnW. Qed.

Lemma aligned : align r r' N A.
Proof. by move=> k lt_k; rewrite same_run ?same // ltnW. Qed.

Lemma same_growth : growth r' N A = growth r N A.
Proof.
congr (foldr _ _ _ / _); apply/eq_in_map => k.
by rewrite mem_index_iota => /andP [_ /ltnW /same_run ->].
Qed.

End Agreement.

Section Following.
Variables (R : realFieldType) (N : nat) (T B : @mat R) (flip : nat -> nat) (D : R).

(* Row i of X is row r of Y, times D or -D. *)
Definition row_is (X : @mat R) i (Y : @mat R) r :=
  exists2 d, `|d| = D & forall j, (j < N)%N -> X i j = d * Y r j.

Hypothesis D_gt0 : 0 < D.
Hypothesis flip_lt : forall i, (i < N)%N -> (flip i < N)%N.
Hypothesis flipK : forall i, (i < N)%N -> flip (flip i) = i.
Hypothesis rows : forall i, (i < N)%N -> row_is B i T (flip i).
Hypothesis pivots : forall k, (k < N)%N -> 0 < pivot T k.
Hypothesis column : forall k i, (k <= i < N)%N -> `|stage T k i k| <= pivot T k.
(* A row that ties with the pivot's row comes after it in B too. *)
Hypothesis ties : forall k i, (k <= i < N)%N -> pivot T k <= `|stage T k i k| -> (flip k <= flip i)%N.

(* The row of T that stands at place i after k steps. The first of a pair undoes their exchange. *)
Definition origin k i := if (minn i (flip i) < k)%N then i else flip i.
Definition chosen k := maxn k (flip k).
Definition follows k X := forall i, (i < N)%N -> row_is X i (stage T k) (origin k i).

Lemma chosen_in k : (k < N)%N -> (k <= chosen k < N)%N.
Proof. by move=> lt_k; have := flip_lt lt_k; rewrite /chosen; lia. Qed.

Lemma origin_lt k i : (i < N)%N -> (origin k i < N)%N.
Proof. by move=> lt_i; rewrite /origin; case: ifP => // _; apply: flip_lt. Qed.

Lemma origin_ge k i : (k <= origin k i)%N = (k <= i)%N.
Proof. by rewrite /origin; case: ifP; lia. Qed.

Lemma origin_chosen k : (k < N)%N -> origin k (chosen k) = k.
Proof.
by move=> lt_k; rewrite /origin /chosen; case: (leqP k (flip k)) => ?; rewrite ?flipK //; indices.
Qed.

Lemma origin_next k i : (k < N)%N -> (i < N)%N -> origin k (exchange k (chosen k) i) = origin k.+1 i.
Proof.
move=> lt_k lt_i; rewrite /exchange; case: eqP => [->|not_k].
  by rewrite origin_chosen // /origin; indices.
have := flipK lt_k; have := flipK lt_i; rewrite /origin /chosen.
case: (eqVneq i (flip k)) => [->|not_partner].
  by move=> _ back; case: (leqP k (flip k)) => ?; indices; rewrite ?back; indices => //; lia.
move=> back _; have ? : flip i <> k by move=> e; rewrite -e back eqxx in not_partner.
by indices; congr (if _ then _ else _); lia.
Qed.

Section OneStep.
Variables (k : nat) (X : @mat R).
Hypotheses (lt_k : (k < N)%N) (now : follows k X).

Lemma size_of i j : (i < N)%N -> (j < N)%N -> `|X i j| = D * `|stage T k (origin k i) j|.
Proof. by move=> /now [d <- eq_X] /eq_X ->; rewrite normrM. Qed.

Lemma size_of_pivot : `|X (chosen k) k| = D * pivot T k.
Proof.
have /andP [_ ?] := chosen_in lt_k.
by rewrite size_of // origin_chosen // (gtr0_norm (pivots lt_k)).
Qed.

Lemma no_larger i j : (i < N)%N -> (j < N)%N -> `|stage T k (origin k i) j| <= pivot T k ->
  `|X i j| <= `|X (chosen k) k|.
Proof. by move=> *; rewrite size_of_pivot size_of // ler_pmul2l. Qed.

Lemma leads_column i : (k <= i < N)%N -> `|X i k| <= `|X (chosen k) k|.
Proof. by move=> /andP [? ?]; rewrite no_larger ?column ?origin_ge ?origin_lt ?andbT. Qed.

Lemma column_search : first_largest k N (fun i => X i k) = chosen k.
Proof.
have in_m := chosen_in lt_k; apply: (first_largest_at in_m leads_column) => i before.
have lt_i : (i < N)%N by lia.
rewrite size_of_pivot size_of // ltr_pmul2l // ltNge; apply/negP => /ties.
rewrite origin_ge origin_lt // /origin; move: before; rewrite /chosen.
by case: ifP; rewrite ?flipK //; lia.
Qed.

Lemma partial_choice : GEPP N k X = (chosen k, k).
Proof. by rewrite /GEPP column_search. Qed.

Lemma rook_choice : (forall j, (k <= j < N)%N -> `|stage T k k j| <= pivot T k) ->
  GERP N k X = GEPP N k X.
Proof.
move=> row; rewrite /GERP partial_choice; case: (N * N)%N => //= moves.
have in_j := first_largest_in (fun j => X (chosen k) j) lt_k; have in_m := chosen_in lt_k.
by rewrite no_larger ?origin_chosen ?row //; lia.
Qed.

Lemma complete_choice :
  (forall i j, (k <= i < N)%N -> (k <= j < N)%N -> `|stage T k i j| <= pivot T k) ->
  GECP N k X = GEPP N k X.
Proof.
move=> block; rewrite /GECP /GEPP (@first_largest_at _ k N (fun j => largest _ _ _) k) //; try lia.
move=> j in_j; rewrite !norm_largest (largest_at (chosen_in lt_k) leads_column).
apply: largest_le => // i /andP [? ?].
by rewrite no_larger ?block ?origin_ge ?origin_lt ?andbT //; lia.
Qed.

Lemma follows_next : follows k.+1 (step k (swap k (chosen k, k) X)).
Proof.
have /andP [_ lt_m] := chosen_in lt_k.
have stays j : exchange k k j = j by rewrite /exchange; case: eqP.
have [e size_e pivot_row] := now lt_m; move=> i lt_i.
have /now [d size_d own_row] : (exchange k (chosen k) i < N)%N.
  by rewrite /exchange; case: ifP => //; case: ifP.
exists d => // j lt_j; rewrite /= /step /swap /= !stays !own_row // origin_next // origin_ge.
rewrite /exchange eqxx !pivot_row // origin_chosen //; case: ifP => // _.
by field; rewrite (gt_eqF (pivots lt_k)) -normr_gt0 size_e D_gt0.
Qed.

End OneStep.

Lemma run_follows k : (k <= N)%N -> follows k (run GEPP N B k).
Proof.
elim: k => [_|k IH lt_k]; first exact: rows.
by have now := IH (ltnW lt_k); rewrite /= (partial_choice lt_k now); apply: follows_next.
Qed.

(* The largest entry of the run is D times that of T. *)
Lemma max_norm_le k p : (k < N)%N ->
  (forall i j, (i < N)%N -> (j < N)%N -> `|stage T k i j| <= p) -> max_norm N (run GEPP N B k) <= D * p.
Proof.
move=> lt_k le_p; have ? : 0 <= D * p by rewrite pmulr_rge0 // (le_trans _ (le_p k k _ _)).
apply: largest_le => // i lt_i; rewrite norm_largest; apply: largest_le => // j lt_j.
by rewrite (size_of (run_follows (ltnW lt_k))) // ler_pmul2l // le_p ?origin_lt.
Qed.

Lemma max_norm_ge k : (k < N)%N -> D * pivot T k <= max_norm N (run GEPP N B k).
Proof.
move=> lt_k; rewrite -(size_of_pivot lt_k (run_follows (ltnW lt_k))).
apply: le_trans (le_largest _ (_ : 0 <= chosen k < N)%N); last by have := chosen_in lt_k; lia.
by rewrite norm_largest le_largest.
Qed.

Lemma partial_growth : (0 < N)%N -> T 0%N 0%N = 1 ->
  (forall i j, (i < N)%N -> (j < N)%N -> `|T i j| <= 1) ->
  (forall k i j, (k < N)%N -> (i < N)%N -> (j < N)%N -> `|stage T k i j| <= pivot T N.-1) ->
  growth GEPP N B = pivot T N.-1.
Proof.
move=> pos corner le_1 le_last; have lt_last : (N.-1 < N)%N by lia.
have first_norm : max_norm N B = D * 1.
  by apply/le_anti; rewrite (max_norm_le pos le_1) -corner (max_norm_ge pos).
rewrite /growth first_norm (_ : largest _ _ _ = D * pivot T N.-1); first by field; rewrite gt_eqF.
apply/le_anti/andP; split.
  apply: largest_le => [|k lt_k]; first by rewrite ltW ?mulr_gt0 ?pivots.
  by rewrite norm_largest max_norm_le // => i j; apply: le_last.
apply: le_trans (max_norm_ge lt_last) _.
by apply: le_trans (le_largest _ (_ : 0 <= N.-1 < N)%N); rewrite ?norm_largest.
Qed.

End Following.

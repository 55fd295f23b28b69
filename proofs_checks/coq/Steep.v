(* Any simple butterfly is one with shallow angles, but for exchanges and factors of its rows.
   An angle is steep if |cos| < |sin|. Exchanging the two rows of its rotation turns its tangent
   into minus its cotangent. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From Butterfly Require Import Definitions Elimination Bounds Pivoting.
Import Order.TTheory GRing.Theory Num.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Steep.
Variables (R : realFieldType) (c s : nat -> R).

Definition steep j := `|c j| < `|s j|.
Definition lead j := if steep j then s j else c j.
Definition tangent j := if steep j then - c j / s j else s j / c j.
Definition angles n := forall j, (j < n)%N -> (c j != 0) || (s j != 0).

(* Change each binary digit of i that belongs to a steep angle. *)
Fixpoint flip n i : nat :=
  if n is m.+1 then
    let M := (2 ^ m)%N in
    if (i < M)%N then ((if steep m then M else 0) + flip m i)%N
    else ((if steep m then 0 else M) + flip m (i - M))%N
  else i.

Lemma flip_low n i : (i < 2 ^ n)%N -> flip n.+1 i = if steep n then (2 ^ n + flip n i)%N else flip n i.
Proof. by move=> /= ->; case: steep. Qed.

Lemma flip_high n i : flip n.+1 (2 ^ n + i) = if steep n then flip n i else (2 ^ n + flip n i)%N.
Proof. by rewrite /= addKn ltnNge leq_addr; case: steep. Qed.

Lemma flip_lt n i : (i < 2 ^ n)%N -> (flip n i < 2 ^ n)%N.
Proof.
elim: n i => // n IH; rewrite double; apply: halves => i lt_i; have := IH i lt_i;
  by rewrite ?flip_high ?flip_low //; case: steep; lia.
Qed.

Lemma flipK n i : (i < 2 ^ n)%N -> flip n (flip n i) = i.
Proof.
elim: n i => // n IH; rewrite double; apply: halves => i lt_i; have ? := flip_lt lt_i;
  rewrite ?flip_high ?(flip_low lt_i); case E: (steep n);
  by rewrite ?flip_high ?flip_low // E IH.
Qed.

Lemma lead_neq0 j : (c j != 0) || (s j != 0) -> lead j != 0.
Proof.
rewrite /lead /steep -!normr_gt0; case: (ltP `|c j| `|s j|) => [lt_c _|le_s /orP [//|pos]].
  exact: le_lt_trans lt_c.
exact: lt_le_trans le_s.
Qed.

Lemma steep_tangent j : steep j -> `|tangent j| < 1.
Proof.
move=> is_steep; rewrite /tangent is_steep normf_div normrN ltr_pdivr_mulr ?mul1r //.
exact: le_lt_trans is_steep.
Qed.

Lemma tangent_le1 j : `|tangent j| <= 1.
Proof.
case: (boolP (steep j)) => [/steep_tangent /ltW //|not_steep].
rewrite /tangent (negbTE not_steep); have [->|?] := eqVneq (c j) 0.
  by rewrite invr0 mulr0 normr0 ler01.
by rewrite normf_div ler_pdivr_mulr ?normr_gt0 // mul1r leNgt.
Qed.

Lemma is_shallow n : shallow tangent n.
Proof. by move=> j _; apply: tangent_le1. Qed.
Hint Resolve is_shallow scaled_LU : core.

Lemma slope_tangent j : slope c s j = `|tangent j|.
Proof.
have least (x : R) : `|x| <= 1 -> `|x| <= `|x^-1|.
  have [->|? le_x] := eqVneq x 0; first by rewrite invr0.
  by apply: (le_trans le_x); rewrite normfV invf_ge1 ?normr_gt0.
have := tangent_le1 j; rewrite /slope /tangent; case: steep; rewrite ?mulNr ?normrN => /least.
  by rewrite invf_div => /min_r.
by rewrite invf_div => /min_l.
Qed.

Definition factor n := \prod_(j < n) `|lead j|.

Lemma factor_gt0 n : angles n -> 0 < factor n.
Proof. by move=> ok; apply: prodr_gt0 => j _; rewrite normr_gt0 lead_neq0 ?ok. Qed.

Lemma rows n : angles n -> forall i, (i < 2 ^ n)%N ->
  row_is (2 ^ n) (factor n) (butterfly c s n) i (scaled tangent n) (flip n i).
Proof.
elim: n => [_ i _|n IH ok].
  by exists 1 => *; rewrite ?mul1r // /factor big_ord0 normr1.
have old := IH (fun j lt_j => ok j (ltnW lt_j)); have := lead_neq0 (ok n (ltnSn n)).
rewrite double /factor big_ord_recr scaledS [butterfly _ _ _]/= [in X in row_is _ X]/= -/(factor n).
move=> nonzero; apply: halves => i lt_i; have [d <- own] := old i lt_i; have ? := flip_lt lt_i.
  exists (d * lead n); first exact: normrM.
  move: nonzero; rewrite flip_low // /lead {1}/tangent.
  by case: (steep n) => nonzero; apply: halves => j lt_j; rewrite /rotated !quarters // /times own //; field.
exists (d * if steep n then - s n else c n); first by rewrite normrM /lead; case: steep; rewrite ?normrN.
move: nonzero; rewrite flip_high /lead {1}/tangent.
by case: (steep n) => nonzero; apply: halves => j lt_j; rewrite /rotated !quarters // /times own //; field.
Qed.

Lemma pivots n k : (k < 2 ^ n)%N -> 0 < pivot (scaled tangent n) k.
Proof. by move=> lt_k; apply: lt_le_trans ltr01 (pivot_ge1 _ lt_k). Qed.

(* A row ties with the pivot's only if they differ in digits of angles that are not steep. *)
Lemma ties n : forall k, (k < 2 ^ n)%N -> forall i, (i < 2 ^ n)%N -> (k <= i)%N ->
  pivot (scaled tangent n) k <= `|stage (scaled tangent n) k i k| -> (flip n k <= flip n i)%N.
Proof.
elim: n => // n IH; rewrite double scaledS.
apply: halves => k lt_k; apply: halves => i lt_i le_k; try lia.
- rewrite early_pivot // early ?quarters ?flip_low //; try lia.
  by move=> /(IH k lt_k i lt_i le_k); case: steep; lia.
- rewrite early_pivot // early ?quarters ?flip_high ?flip_low //; try lia.
  case is_steep: (steep n); last by have := flip_lt lt_k; lia.
  rewrite leNgt /times normrM normrN => /negP []; have pos := pivots lt_k.
  apply: (@le_lt_trans _ _ (`|tangent n| * pivot (scaled tangent n) k)).
    rewrite ler_wpmul2l // /lower; case: ltnP => le_i; first by rewrite normr0 ltW.
    by case: (cross (@is_shallow n) lt_k lt_i le_i).
  by rewrite gtr_pmull // steep_tangent.
- rewrite late_pivot // late // normrM gtr0_norm ?ler_pmul2l ?sec2_gt0 // !flip_high.
  by move=> /(IH k lt_k i lt_i); case: steep; lia.
Qed.

Section Order.
Variable n : nat.
Hypothesis ok : angles n.
Let N := (2 ^ n)%N.
Let T := scaled tangent n.
Let B := butterfly c s n.

Lemma column k i : (k <= i < N)%N -> `|stage T k i k| <= pivot T k.
Proof. by move=> /andP [le_k lt_i]; case: (cross (@is_shallow n) (leq_ltn_trans le_k lt_i) lt_i le_k). Qed.

Lemma row k j : (k <= j < N)%N -> `|stage T k k j| <= pivot T k.
Proof. by move=> /andP [le_k lt_j]; case: (cross (@is_shallow n) (leq_ltn_trans le_k lt_j) lt_j le_k). Qed.

Lemma tied k i : (k <= i < N)%N -> pivot T k <= `|stage T k i k| -> (flip n k <= flip n i)%N.
Proof. by move=> /andP [le_k lt_i]; apply: ties (leq_ltn_trans le_k lt_i) _ lt_i le_k. Qed.

(* These are the hypotheses of Pivoting.v. *)
Ltac following := first [ assumption | exact: factor_gt0 | exact: flip_lt | exact: flipK
  | exact: rows | exact: pivots | exact: column | exact: row | exact: tied ].

Lemma now k : (k < N)%N -> follows N T (flip n) (factor n) k (run GEPP N B k).
Proof. by move=> /ltnW ?; apply: run_follows; following. Qed.

Lemma as_partial k : (k < N)%N -> GEPP N k (run GEPP N B k) = (maxn k (flip n k), k).
Proof. by move=> lt_k; apply: partial_choice (now lt_k); following. Qed.

Lemma as_rook k : (k < N)%N -> GERP N k (run GEPP N B k) = GEPP N k (run GEPP N B k).
Proof. by move=> lt_k; apply: rook_choice (now lt_k) _; following. Qed.

Lemma as_complete : (forall j, (j.+1 < n)%N -> slope c s j.+1 <= slope c s j) ->
  forall k, (k < N)%N -> GECP N k (run GEPP N B k) = GEPP N k (run GEPP N B k).
Proof.
move=> falls k lt_k; apply: complete_choice (now lt_k) _; try following.
move=> i j /andP [le_i lt_i] /andP [le_j lt_j].
case: (within_pivot (@is_shallow n) _ lt_k lt_i lt_j le_i le_j) => // l.
by rewrite -!slope_tangent; apply: falls.
Qed.

Lemma growth_of_partial : growth GEPP N B = \prod_(j < n) (1 + slope c s j ^+ 2).
Proof.
rewrite (@partial_growth _ N T B (flip n) (factor n)); try following; rewrite ?last_pivot.
- by apply: eq_bigr => j _; rewrite slope_tangent real_normK ?num_real.
- by rewrite expn_gt0.
- exact: scaled_corner.
- exact: scaled_entries.
- by move=> k i j; apply: below_peak.
Qed.

End Order.

Section NoneSteep.
Variable n : nat.
Hypothesis flat : forall j, (j < n)%N -> c j != 0 /\ abs_tan c s j <= 1.

Lemma flat_angles : angles n.
Proof. by move=> j /flat [->]. Qed.

Lemma not_steep j : (j < n)%N -> steep j = false.
Proof.
move=> /flat [?]; rewrite /abs_tan normf_div ler_pdivr_mulr ?normr_gt0 // mul1r.
by rewrite leNgt => /negbTE.
Qed.

Lemma flat_tangent j : (j < n)%N -> `|tangent j| = abs_tan c s j.
Proof. by rewrite /tangent => /not_steep ->. Qed.

Lemma no_flip m i : (m <= n)%N -> (i < 2 ^ m)%N -> flip m i = i.
Proof.
elim: m i => // m IH i lt_m; move: i; rewrite double; apply: halves => i lt_i;
  by rewrite ?flip_high ?flip_low // not_steep // IH // ltnW.
Qed.

Lemma flat_entries m : (m <= n)%N -> forall i j,
  butterfly c s m i j = (\prod_(l < m) c l) * scaled tangent m i j.
Proof.
elim: m => [*|m IH lt_m i j]; first by rewrite big_ord0 mul1r.
have [? _] := flat lt_m.
rewrite scaledS big_ord_recr /= /rotated /blocks /times !IH ?(ltnW lt_m) //.
rewrite [tangent m]/tangent not_steep //; move: (\prod_(l < m) c l) => cosines.
by case: ifP; case: ifP => _ _; field.
Qed.

End NoneSteep.
End Steep.

(* The results of the paper, for every n, over any ordered field, and for tangents of either sign.
   Definitions.v defines every term. Indices count from 0, so stage A k is the paper's A^(k+1). *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From Butterfly Require Import Definitions.
From Butterfly Require Elimination Bounds Pivoting Steep.
Import Order.TTheory GRing.Theory Num.Theory Elimination Bounds Pivoting Steep.
Local Open Scope ring_scope.

(* In the ledger: lemma-1 *)
Theorem lemma_1 (R : realFieldType) (M : nat) (A : @mat R) (c s : R) :
  has_LU M A -> c != 0 -> c ^+ 2 + s ^+ 2 = 1 ->
  let B := rotated M c s A in
  has_LU (M + M) B /\
  forall k i j, (k < M)%N -> (i < M + M)%N -> (j < M + M)%N ->
    let lower : mat := fun i j => if (i < k)%N then 0 else stage A k i j in
    stage B k i j =
      blocks M (times c (stage A k)) (times s (stage A k))
               (times (- s) lower)   (fun i j => (A i j - s ^+ 2 * lower i j) / c) i j /\
    stage B (M + k) i j =
      blocks M (times c (stage A M.-1)) (times s (stage A M.-1))
               (fun _ _ => 0)           (times c^-1 (stage A k)) i j.
Proof.
move=> lu c_neq0 unit B; split=> [|k i j lt_k lt_i lt_j]; first exact: rotated_LU.
split.
  rewrite first_half ?(ltnW lt_k) // /blocks /lower; case: ifP => //; case: ifP => // _ _.
  by rewrite -[s ^+ 2](addKr (c ^+ 2)) unit; move: (if _ then _ else _) => z; field.
rewrite second_half // unit div1r /blocks /times; case: ifP => // low.
by rewrite !(@finished_row _ A _ i) //; lia.
Qed.

(* In the ledger: proposition-3, theorem-2-every-n *)
Theorem proposition_3 (R : realFieldType) (n : nat) (c s : nat -> R) (eta eps : R) :
  (forall j, (j < n)%N -> c j != 0 /\ abs_tan c s j <= 1) ->
  (forall j, (j.+1 < n)%N -> abs_tan c s j.+1 <= abs_tan c s j) ->
  `|eps| <= `|eta - eps| ->
  let B := butterfly c s n in
  has_LU (2 ^ n) B /\
  forall k i j, (k <= i < 2 ^ n)%N -> (k <= j < 2 ^ n)%N ->
    `|eta * B i j - eps * stage B k i j| <= `|eta - eps| * `|pivot B k|.
Proof.
move=> flat falls le_eps B; pose x := \prod_(l < n) c l.
have x_neq0 : x != 0 by apply/prodf_neq0 => l _; case: (flat l).
have entries := flat_entries flat (leqnn n).
have stages := @stage_times _ (2 ^ n) x _ B x_neq0 (fun i j _ _ => entries i j).
split=> [k lt_k|k i j /andP [le_i lt_i] /andP [le_j lt_j]].
  by rewrite /pivot stages // mulf_neq0 //; apply: scaled_LU.
have lt_k := leq_ltn_trans le_i lt_i.
rewrite /pivot !stages // /B entries -/x ![_ * (x * _)]mulrCA -mulrBr !(normrM x) mulrCA.
rewrite ler_wpmul2l // (gtr0_norm (pivots c s lt_k)); apply: within_combination => //.
apply: within_pivot => // [|l lt_l]; first exact: is_shallow.
by rewrite !(flat_tangent flat) ?falls // ltnW.
Qed.

(* The paper prints max where min is meant. A pair (c j, s j) is an angle if it is not (0, 0). *)
(* In the ledger: growth-formula-corrected *)
Theorem growth_formula (R : realFieldType) (n : nat) (c s : nat -> R) :
  (forall j, (j < n)%N -> (c j != 0) || (s j != 0)) ->
  let B := butterfly c s n in
  align GEPP GERP (2 ^ n) B /\
  growth GEPP (2 ^ n) B = \prod_(j < n) (1 + slope c s j ^+ 2) /\
  growth GERP (2 ^ n) B = \prod_(j < n) (1 + slope c s j ^+ 2).
Proof.
move=> ok B; split; first exact: aligned (as_rook ok).
by rewrite (same_growth (as_rook ok)) growth_of_partial.
Qed.

(* So each factor of the growth is min(|sec|, |csc|)^2. *)
(* In the ledger: growth-formula-corrected *)
Theorem growth_factor (R : realFieldType) (c s : nat -> R) (j : nat) :
  c j != 0 -> s j != 0 -> c j ^+ 2 + s j ^+ 2 = 1 ->
  1 + slope c s j ^+ 2 = Num.min `|1 / c j| `|1 / s j| ^+ 2.
Proof.
move=> c_neq0 s_neq0 unit; rewrite slope_tangent /tangent /steep !div1r !normfV.
rewrite [Num.min _ _]minEle lef_pinv ?posrE ?normr_gt0 //.
by case: ltP => _; rewrite -normfV !real_normK ?num_real // -[RHS]mul1r -[in RHS]unit; field.
Qed.

(* The paper orders the angles by max(|tan|, |cot|), and Instances.v shows that to be wrong. *)
(* In the ledger: theorem-2-ordering-corrected *)
Theorem theorem_2_second_part (R : realFieldType) (n : nat) (c s : nat -> R) :
  (forall j, (j < n)%N -> (c j != 0) || (s j != 0)) ->
  (forall j, (j.+1 < n)%N -> slope c s j.+1 <= slope c s j) ->
  let B := butterfly c s n in
  align GEPP GERP (2 ^ n) B /\ align GEPP GECP (2 ^ n) B /\
  growth GECP (2 ^ n) B = \prod_(j < n) (1 + slope c s j ^+ 2).
Proof.
move=> ok falls B; split; first exact: aligned (as_rook ok).
split; first exact: aligned (as_complete ok falls).
by rewrite (same_growth (as_complete ok falls)) growth_of_partial.
Qed.

(* In the ledger: theorem-2, theorem-2-every-n *)
Theorem theorem_2_first_part (R : realFieldType) (n : nat) (c s : nat -> R) :
  (forall j, (j < n)%N -> c j != 0 /\ abs_tan c s j <= 1) ->
  (forall j, (j.+1 < n)%N -> abs_tan c s j.+1 <= abs_tan c s j) ->
  let B := butterfly c s n in
  completely_pivoted (2 ^ n) B /\
  align GEPP GENP (2 ^ n) B /\ align GEPP GERP (2 ^ n) B /\ align GEPP GECP (2 ^ n) B /\
  growth GECP (2 ^ n) B = \prod_(j < n) (1 + abs_tan c s j ^+ 2).
Proof.
move=> flat falls B; have ok := flat_angles flat.
have slopes j : (j < n)%N -> slope c s j = abs_tan c s j.
  by move=> ?; rewrite slope_tangent (flat_tangent flat).
split.
  have [|lu bound] := proposition_3 R n c s 0 1 flat falls; first by rewrite sub0r normrN.
  split=> // k i j in_i in_j; have := bound k i j in_i in_j.
  by rewrite mul0r !sub0r !normrN normr1 !mul1r.
split.
  by apply: aligned => k lt_k; rewrite as_partial // (no_flip flat) ?maxnn.
have [j lt_j|rook [complete ->]] := theorem_2_second_part R n c s ok.
  by rewrite !slopes ?falls // ltnW.
by split=> //; split=> //; apply: eq_bigr => j _; rewrite slopes.
Qed.

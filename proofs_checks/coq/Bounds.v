(* Bounds on the entries of a butterfly whose tangents are at most 1 in magnitude, as it is
   eliminated with no swap. Its cosines are taken to be 1 here, so that its sines are tangents. *)

From mathcomp Require Import all_ssreflect all_algebra zify ring.
From Butterfly Require Import Definitions Elimination.
Import Order.TTheory GRing.Theory Num.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Inequalities.
Variable R : realFieldType.
Implicit Types a z p q t x y : R.

Lemma sec2_ge1 t : 1 <= 1 + t ^+ 2.
Proof. by rewrite ler_addl sqr_ge0. Qed.

Lemma sec2_gt0 t : 0 < 1 + t ^+ 2.
Proof. exact: lt_le_trans ltr01 (sec2_ge1 t). Qed.

Lemma sqr_le t x : `|t| <= `|x| -> t ^+ 2 <= x ^+ 2.
Proof. by rewrite -ler_sqr ?nnegrE // !real_normK ?num_real. Qed.

Lemma shrink t x p : `|t| <= 1 -> `|x| <= p -> `|t * x| <= p.
Proof. by move=> le_t le_x; rewrite normrM -[p]mul1r ler_pmul. Qed.

Lemma weighted u v x y p : 0 <= u -> 0 <= v -> `|x| <= p -> `|y| <= p ->
  `|u * x + v * y| <= (u + v) * p.
Proof.
move=> u_ge0 v_ge0 le_x le_y; apply: le_trans (ler_norm_add _ _) _.
by rewrite mulrDl !normrM (ger0_norm u_ge0) (ger0_norm v_ge0) ler_add ?ler_wpmul2l.
Qed.

(* The invariant, for an entry that was a at first and is z now: both z and its mirror image
   about a are at most p in magnitude. *)
Definition within a z p := `|z| <= p /\ `|a + a - z| <= p.

Lemma within_le a z p q : p <= q -> within a z p -> within a z q.
Proof. by move=> le_p [? ?]; split; apply: le_trans le_p. Qed.

(* Each point between z and its mirror image is a convex combination of them. *)
Lemma between e a z p : `|e| <= 1 -> within a z p -> `|a + e * (a - z)| <= p.
Proof.
rewrite ler_norml => /andP [low high] [le_z le_mirror].
have two : 2%:R != 0 :> R by rewrite pnatr_eq0.
have -> : a + e * (a - z) = (1 - e) / 2%:R * z + (e - -1) / 2%:R * (a + a - z) by field.
have {1}-> : p = ((1 - e) / 2%:R + (e - -1) / 2%:R) * p by field.
by apply: weighted; rewrite // divr_ge0 ?ler0n ?subr_ge0.
Qed.

(* The top right and bottom left quarters, in the first half of the steps. *)
Lemma within_side t a z p : `|t| <= 1 -> within a z p -> within (t * a) (t * z) p.
Proof. by move=> le_t [? ?]; split; rewrite -?mulrDr -?mulrBr; apply: shrink. Qed.

(* The same, where the entry of A is finished. It rests on 2|t| <= 1 + t^2. *)
Lemma within_side0 t a p : `|a| <= 1 -> 1 + t ^+ 2 <= p -> within (t * a) (t * 0) p.
Proof.
move=> le_a le_p; apply: within_le le_p _; rewrite /within mulr0 subr0 normr0.
split; first exact: ltW (sec2_gt0 t).
rewrite -mulrDl mulrC; apply: shrink le_a _; apply: le_trans (ler_norm_add _ _) _.
rewrite -subr_ge0 -(real_normK (num_real t)).
by rewrite (_ : _ - _ = (1 - `|t|) ^+ 2) ?sqr_ge0 //; move: `|t| => u; ring.
Qed.

(* The bottom right quarter, in the first half of the steps. *)
Lemma within_corner t a z p : `|t| <= 1 -> within a z p -> within a (a + t ^+ 2 * (a - z)) p.
Proof.
move=> le_t old; have le_t2 : `|t ^+ 2| <= 1 by apply: shrink.
split; first exact: between.
rewrite (_ : _ - _ = a + - t ^+ 2 * (a - z)); last by ring.
by apply: between; rewrite ?normrN.
Qed.

Lemma within_corner0 t a p : `|a| <= 1 -> 1 + t ^+ 2 <= p -> within a (a + t ^+ 2 * (a - 0)) p.
Proof.
move=> le_a le_p; apply: within_le le_p _; rewrite -[1 + t ^+ 2]mulr1; split.
  by rewrite subr0 -[a in a + _]mul1r; apply: weighted; rewrite ?ler01 ?sqr_ge0.
rewrite (_ : _ - _ = 1 * a + t ^+ 2 * - a); last by ring.
by apply: weighted; rewrite ?ler01 ?sqr_ge0 ?normrN.
Qed.

(* The bottom right quarter, in the second half of the steps. *)
Lemma within_late t a z p : within a z p -> within a ((1 + t ^+ 2) * z) ((1 + t ^+ 2) * p).
Proof.
move=> [le_z le_mirror]; split; first by rewrite mulrDl; apply: weighted; rewrite ?ler01 ?sqr_ge0.
rewrite (_ : _ - _ = 1 * (a + a - z) + t ^+ 2 * - z); last by ring.
by apply: weighted; rewrite ?ler01 ?sqr_ge0 ?normrN.
Qed.

(* The invariant gives the bound of Proposition 3. *)
Lemma within_combination eta eps a z p : `|eps| <= `|eta - eps| -> within a z p ->
  `|eta * a - eps * z| <= `|eta - eps| * p.
Proof.
have [/eqP|d_neq0] := eqVneq (eta - eps) 0.
  rewrite subr_eq0 => /eqP ->; rewrite subrr normr0 normr_le0 => /eqP -> _.
  by rewrite !mul0r subr0 normr0.
move=> le_eps old.
rewrite (_ : _ - _ = (eta - eps) * (a + eps / (eta - eps) * (a - z))); last by field.
rewrite normrM ler_wpmul2l //; apply: between old.
by rewrite normf_div ler_pdivr_mulr ?normr_gt0 // mul1r.
Qed.

End Inequalities.

Section Doubling.
(* What passes from A to [[A, t A], [-t A, A]]. *)
Variables (R : realFieldType) (M : nat) (t : R) (A : @mat R).
Hypothesis lu : has_LU M A.
Let B := rotated M 1 t A.
Let one_neq0 := oner_neq0 R.

Lemma early k i j : (k < M)%N -> (i < M + M)%N -> (j < M + M)%N ->
  stage B k i j =
  blocks M (stage A k) (times t (stage A k)) (times (- t) (lower A k))
    (fun i j => A i j + t ^+ 2 * (A i j - lower A k i j)) i j.
Proof. by move=> /ltnW *; rewrite first_half // /blocks /times !mul1r divr1. Qed.

Lemma late k i j : (k < M)%N -> (i < M)%N -> (j < M)%N ->
  stage B (M + k) (M + i)%N (M + j)%N = (1 + t ^+ 2) * stage A k i j.
Proof. by move=> *; rewrite second_half ?quarters /times ?expr1n ?divr1 //; lia. Qed.

Lemma early_pivot k : (k < M)%N -> pivot B k = pivot A k.
Proof. by move=> ?; rewrite first_pivots // mul1r. Qed.

Lemma late_pivot k : (k < M)%N -> pivot B (M + k) = (1 + t ^+ 2) * pivot A k.
Proof. by move=> ?; rewrite /pivot late. Qed.

(* The block that is left after k steps is within p. *)
Definition block_within N (X : @mat R) k p :=
  forall i, (i < N)%N -> forall j, (j < N)%N -> (k <= i)%N -> (k <= j)%N ->
  within (X i j) (stage X k i j) p.

Lemma early_within k p : (k < M)%N -> `|t| <= 1 ->
  (forall i j, (i < M)%N -> (j < M)%N -> `|A i j| <= 1) -> ((0 < k)%N -> 1 + t ^+ 2 <= p) ->
  block_within M A k p -> block_within (M + M) B k p.
Proof.
move=> lt_k le_t le_A le_p old.
have zero i j : (j < k)%N -> (k <= i)%N -> stage A k i j = 0.
  by move=> *; apply: (cleared lu); lia.
apply: halves => i lt_i; apply: halves => j lt_j le_i le_j;
  rewrite early; try lia; rewrite /B /rotated !quarters // /times /lower ?mul1r.
- exact: old.
- case: (ltnP j k) => ?; last by apply: within_side => //; apply: old.
  by rewrite zero //; apply: within_side0; [apply: le_A | apply: le_p; lia].
- case: (ltnP i k) => ?; last by apply: within_side; [rewrite normrN | apply: old].
  by apply: within_side0; [apply: le_A | rewrite sqrrN; apply: le_p; lia].
- case: (ltnP i k) => ?; first by apply: within_corner0; [apply: le_A | apply: le_p; lia].
  case: (ltnP j k) => ?; last by apply: within_corner => //; apply: old.
  by rewrite zero //; apply: within_corner0; [apply: le_A | apply: le_p; lia].
Qed.

Lemma late_within k p : (k < M)%N ->
  block_within M A k p -> block_within (M + M) B (M + k) ((1 + t ^+ 2) * p).
Proof.
move=> lt_k old; apply: halves => i lt_i; apply: halves => j lt_j le_i le_j; try lia.
by rewrite late // /B /rotated quarters /times mul1r; apply: within_late; apply: old; lia.
Qed.

End Doubling.

Section Shallow.
Variables (R : realFieldType) (t : nat -> R).

Definition scaled := butterfly (fun _ => 1) t.
Definition peak n := \prod_(j < n) (1 + t j ^+ 2).
Definition shallow n := forall j, (j < n)%N -> `|t j| <= 1.

Lemma scaledS n : scaled n.+1 = rotated (2 ^ n) 1 (t n) (scaled n).
Proof. by []. Qed.

Lemma peakS n : peak n.+1 = (1 + t n ^+ 2) * peak n.
Proof. by rewrite /peak big_ord_recr mulrC. Qed.

Lemma peak_ge1 n : 1 <= peak n.
Proof. by elim: n => [|n ?]; rewrite ?peakS ?mulr_ege1 ?sec2_ge1 // /peak big_ord0. Qed.

Lemma shallowS n : shallow n.+1 -> shallow n.
Proof. by move=> le_t j /ltnW /le_t. Qed.

Lemma scaled_LU n : has_LU (2 ^ n) (scaled n).
Proof.
elim: n => [[|//] _|n IH]; first exact: oner_neq0.
by rewrite double; apply: rotated_LU; rewrite ?oner_neq0.
Qed.
Hint Resolve scaled_LU : core.

Lemma scaled_corner n : scaled n 0%N 0%N = 1.
Proof. by elim: n => // n IH; rewrite scaledS /rotated top_left ?expn_gt0 // /times mul1r. Qed.

Lemma scaled_entries n : shallow n ->
  forall i j, (i < 2 ^ n)%N -> (j < 2 ^ n)%N -> `|scaled n i j| <= 1.
Proof.
elim: n => [*|n IH le_t i j lt_i]; first by rewrite normr1.
move: i lt_i j; rewrite double; apply: halves => i lt_i; apply: halves => j lt_j;
  rewrite scaledS /rotated !quarters //; apply: shrink; rewrite ?normrN ?normr1 ?le_t //;
  exact: IH (shallowS le_t) _ _ _ _.
Qed.

Lemma pivot_ge1 n k : (k < 2 ^ n)%N -> 1 <= pivot (scaled n) k.
Proof.
elim: n k => [[]//|n IH]; rewrite double scaledS; apply: halves => k lt_k.
  by rewrite early_pivot ?IH.
by rewrite late_pivot ?mulr_ege1 ?sec2_ge1 ?IH.
Qed.

Lemma last_pivot n : pivot (scaled n) (2 ^ n).-1 = peak n.
Proof.
elim: n => [|n IH]; first by rewrite /peak big_ord0.
have pos : (0 < 2 ^ n)%N by rewrite expn_gt0.
rewrite (_ : (2 ^ n.+1).-1 = 2 ^ n + (2 ^ n).-1)%N; last by rewrite double; lia.
by rewrite scaledS late_pivot ?IH ?peakS ?prednK.
Qed.

(* Each pivot but the first holds a factor 1 + t^2. *)
Lemma later_pivots n u : (forall j, (j < n)%N -> `|u| <= `|t j|) ->
  forall k, (k < 2 ^ n)%N -> (0 < k)%N -> 1 + u ^+ 2 <= pivot (scaled n) k.
Proof.
elim: n => [_ []//|n IH le_u]; rewrite double scaledS; apply: halves => k lt_k pos.
  by rewrite early_pivot // IH // => j /ltnW /le_u.
rewrite late_pivot //; apply: le_trans (ler_pemulr (ltW (sec2_gt0 _)) (pivot_ge1 lt_k)).
by rewrite ler_add2l sqr_le ?le_u.
Qed.

Lemma within_at_first : block_within 1 (scaled 0) 0 1.
Proof. by move=> i _ j _ _ _; rewrite /within /= addrK normr1. Qed.

(* If the tangents fall, each block is within its own pivot. *)
Lemma within_pivot n : shallow n -> (forall j, (j.+1 < n)%N -> `|t j.+1| <= `|t j|) ->
  forall k, (k < 2 ^ n)%N -> block_within (2 ^ n) (scaled n) k (pivot (scaled n) k).
Proof.
elim: n => [_ _ [_|//]|n IH le_t falls]; first exact: within_at_first.
have old := IH (shallowS le_t) (fun j lt_j => falls j (ltnW lt_j)).
have least : forall m j, (j <= m <= n)%N -> `|t m| <= `|t j|.
  elim=> [[]//|m IHm] j /andP []; rewrite leq_eqVlt => /predU1P [-> //|? ?].
  by apply: le_trans (falls _ _) (IHm _ _); lia.
rewrite double scaledS; apply: halves => k lt_k; last first.
  by rewrite late_pivot //; apply: late_within (old _ _).
rewrite early_pivot //; apply: early_within (old _ _); rewrite ?le_t //.
  exact: scaled_entries (shallowS le_t).
by apply: later_pivots => // j ?; apply: least; lia.
Qed.

(* In any order of the tangents, each block is within the last pivot. *)
Lemma within_peak n : shallow n ->
  forall k, (k < 2 ^ n)%N -> block_within (2 ^ n) (scaled n) k (peak n).
Proof.
elim: n => [_ [_|//]|n IH le_t]; first by rewrite /peak big_ord0; apply: within_at_first.
have old := IH (shallowS le_t).
rewrite double scaledS peakS; apply: halves => k lt_k; last exact: late_within (old _ _).
apply: early_within; rewrite ?le_t //; first exact: scaled_entries (shallowS le_t).
  by rewrite ler_pemulr ?peak_ge1 // ltW ?sec2_gt0.
move=> i lt_i j lt_j le_i le_j; apply: within_le (old k lt_k i lt_i j lt_j le_i le_j).
by rewrite ler_pemull ?sec2_ge1 // (le_trans ler01) ?peak_ge1.
Qed.

(* So is every entry, since a finished one is zero or stood in an earlier block. *)
Lemma below_peak n k i j : shallow n -> (k < 2 ^ n)%N -> (i < 2 ^ n)%N -> (j < 2 ^ n)%N ->
  `|stage (scaled n) k i j| <= peak n.
Proof.
move=> le_t lt_k lt_i lt_j; wlog le_k : k lt_k / (k <= i)%N => [early_enough|].
  case: (leqP k i) => [|/ltnW ?]; first exact: early_enough.
  by rewrite finished_row //; apply: early_enough.
case: (ltnP j k) => [?|le_j]; last by case: (within_peak le_t lt_k lt_i lt_j le_k le_j).
by rewrite (cleared (@scaled_LU n)) ?normr0 ?(le_trans ler01) ?peak_ge1 //; lia.
Qed.

(* In any order of the tangents, the pivot is largest in its column and in its row. *)
Lemma cross n : shallow n -> forall k, (k < 2 ^ n)%N -> forall i, (i < 2 ^ n)%N -> (k <= i)%N ->
  `|stage (scaled n) k i k| <= pivot (scaled n) k /\ `|stage (scaled n) k k i| <= pivot (scaled n) k.
Proof.
elim: n => [_ [|//] *|n IH le_t]; first by rewrite /pivot /= normr1.
have old := IH (shallowS le_t); have le_tn := le_t n (ltnSn n).
rewrite double scaledS; apply: halves => k lt_k; apply: halves => i lt_i le_k; try lia.
- by rewrite early_pivot // !early ?quarters //; try lia; apply: old.
- rewrite early_pivot // !early ?quarters //; try lia; rewrite /times /lower.
  have p_ge0 := le_trans ler01 (pivot_ge1 lt_k).
  case: (ltnP i k) => [?|le_i]; last first.
    by case: (old k lt_k i lt_i le_i) => ? ?; split; apply: shrink; rewrite ?normrN.
  by rewrite (cleared (@scaled_LU n)) ?mulr0 ?normr0 //; lia.
- rewrite late_pivot // !late // !(normrM (1 + _)) gtr0_norm ?ler_pmul2l ?sec2_gt0 //.
  by apply: old; lia.
Qed.

End Shallow.

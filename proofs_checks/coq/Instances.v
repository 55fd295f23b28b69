(* No statement of Theorems.v is vacuous: rational numbers meet its hypotheses. And without the main
   ones, or with the paper's misprints, the conclusions fail. *)

From mathcomp Require Import all_ssreflect all_algebra.
From Butterfly Require Import Definitions Theorems.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Local Notation "a // b" := (a%:R / b%:R : rat) (at level 40).
Definition listed (values : seq rat) : nat -> rat := nth 0 values.
Definition ones : nat -> rat := fun _ => 1.

Lemma each n (P : pred nat) : all P (iota 0 n) -> forall j, (j < n)%N -> P j.
Proof. by move=> /allP holds j lt_j; apply: holds; rewrite mem_iota. Qed.

Lemma each_pair n (P : pred nat) : all P (iota 0 n) -> forall j, (j.+1 < n.+1)%N -> P j.
Proof. exact: each. Qed.

(** * The hypotheses can be met *)

Example lemma_1_applies :
  has_LU (2 + 2) (rotated 2 (3 // 5) (- (4 // 5)) (fun i j => if i == j then 2 // 1 else 1)).
Proof.
by refine (proj1 (lemma_1 _ _ _ _ _ _ _ _)); [apply: each | | apply/eqP]; vm_compute.
Qed.

(* Three angles, with the tangents 3/4, -5/12 and 0. *)
Definition cosines := listed [:: 4 // 5; 12 // 13; 1].
Definition sines := listed [:: 3 // 5; - (5 // 13); 0].

Lemma are_shallow j : (j < 3)%N -> cosines j != 0 /\ abs_tan cosines sines j <= 1.
Proof. by move=> lt_j; apply/andP; move: j lt_j; apply: each; vm_compute. Qed.

Lemma are_falling : forall j, (j.+1 < 3)%N -> abs_tan cosines sines j.+1 <= abs_tan cosines sines j.
Proof. by apply: each_pair; vm_compute. Qed.

Example first_part_applies : completely_pivoted (2 ^ 3) (butterfly cosines sines 3).
Proof. exact (proj1 (theorem_2_first_part _ _ _ _ are_shallow are_falling)). Qed.

Example proposition_3_applies (B := butterfly cosines sines 3) :
  `|2 // 1 * B 7%N 6%N - 1 * stage B 5 7%N 6%N| <= `|2 // 1 - 1| * `|pivot B 5|.
Proof.
by refine (proj2 (proposition_3 _ _ _ _ _ _ are_shallow are_falling _) _ _ _ _ _); vm_compute.
Qed.

(* At every order: with the tangents -1, the growth is the order. *)
Example every_order n : growth GECP (2 ^ n) (butterfly ones (fun _ => -1) n) = 2%:R ^+ n.
Proof.
have [j _|j _|_ [_ [_ [_ ->]]]] := theorem_2_first_part _ n ones (fun _ => -1); [by vm_compute..|].
by rewrite -[in RHS](card_ord n) -prodr_const; apply: eq_bigr => j _; apply/eqP; vm_compute.
Qed.

(* One of these tangents makes ties, and one is steep. *)
Definition mixed := listed [:: -1; 2 // 1; 1 // 3].

Example second_part_applies (B := butterfly ones mixed 3) :
  align GEPP GECP (2 ^ 3) B /\ growth GECP (2 ^ 3) B = 25 // 9.
Proof.
have [||_ [aligned ->]] := theorem_2_second_part _ 3 ones mixed.
- by apply: each; vm_compute.
- by apply: each_pair; vm_compute.
by split; [exact: aligned | rewrite !big_ord_recr big_ord0; apply/eqP; vm_compute].
Qed.

Example growth_formula_applies :
  growth GEPP (2 ^ 2) (butterfly ones (listed [:: 3 // 1; - (1 // 2)]) 2) = 25 // 18.
Proof.
have [|_ [-> _]] := growth_formula _ 2 ones (listed [:: 3 // 1; - (1 // 2)]).
  by apply: each; vm_compute.
by rewrite !big_ord_recr big_ord0; apply/eqP; vm_compute.
Qed.

Example growth_factor_applies :
  1 + slope cosines sines 0 ^+ 2 = Num.min `|1 / cosines 0%N| `|1 / sines 0%N| ^+ 2.
Proof. by refine (growth_factor _ _ _ _ _ _ _); [| | apply/eqP]; vm_compute. Qed.

(** * The main hypotheses are needed. These are computed from the definitions alone *)

Example lemma_1_needs_a_cosine : ~ has_LU 2 (rotated 1 0 1 (fun _ _ => 1 : rat)).
Proof. by move=> /(_ 0%N isT); vm_compute. Qed.

(* The tangents 1/3 and 1/2 rise, so that max(|tan|, |cot|) falls, as the paper asks. *)
Definition rising := butterfly ones (listed [:: 1 // 3; 1 // 2]) 2.

Example first_part_needs_the_order : ~ completely_pivoted 4 rising.
Proof. by case=> _ /(_ 1%N 2%N 2%N isT isT); vm_compute. Qed.

Example second_part_fails_as_printed : ~ align GEPP GECP 4 rising.
Proof. by move=> /(_ 1%N isT); vm_compute. Qed.

(* Here eta = eps = 1. *)
Example proposition_3_needs_its_bound (B := butterfly ones ones 1) :
  ~ `|1 * B 1%N 1%N - 1 * stage B 1 1%N 1%N| <= `|1 - 1| * `|pivot B 1|.
Proof. by vm_compute. Qed.

(* The printed formula gives 5. *)
Example growth_formula_fails_as_printed :
  growth GEPP 2 (butterfly ones (fun _ => 1 // 2) 1) = 5 // 4.
Proof. by apply/eqP; vm_compute. Qed.

(** * A faster computation, and the proof that it agrees with the definitions

    Nothing in this module has to be read, since Coq checks it and the theorem does not mention it.
    A block is held as integers times one rational factor, and a step is Bareiss's. *)

From Coq Require Bool Lia.
From Bignums Require BigZ BigQ.

Module Fast.
Import Coq.Bool.Bool Coq.micromega.Lia Bignums.BigZ.BigZ Bignums.BigQ.BigQ.

Local Notation int z := (inject_Z (BigZ.to_Z z)).
Local Notation rat x := (BigQ.to_Q x).

(* Lists that correspond item by item. *)
Section Lists.
Context {X Y X' Y' : Type} {R : X -> Y -> Prop} {R' : X' -> Y' -> Prop}.

Lemma both_hd {x y xs ys} : R x y -> Forall2 R xs ys -> R (hd x xs) (hd y ys).
Proof. intros ? []; auto. Qed.

Lemma both_tl {xs ys} : Forall2 R xs ys -> Forall2 R (tl xs) (tl ys).
Proof. intros []; simpl; auto. Qed.

Lemma both_skipn k : forall xs ys, Forall2 R xs ys -> Forall2 R (skipn k xs) (skipn k ys).
Proof. induction k; intros ? ? []; simpl; auto. Qed.

Lemma both_concat {xs ys} : Forall2 (Forall2 R) xs ys -> Forall2 R (concat xs) (concat ys).
Proof. induction 1; simpl; auto using Forall2_app. Qed.

Lemma both_map {f g xs ys} :
  Forall2 R xs ys -> (forall x y, R x y -> R' (f x) (g y)) -> Forall2 R' (map f xs) (map g ys).
Proof. induction 1; simpl; auto. Qed.

Lemma both_combine {xs ys} : Forall2 R xs ys -> forall {xs' ys'}, Forall2 R' xs' ys' ->
  Forall2 (fun x y => R (fst x) (fst y) /\ R' (snd x) (snd y)) (combine xs xs') (combine ys ys').
Proof. induction 1; intros ? ? []; simpl; auto. Qed.

Lemma both_forall {test P xs ys} : Forall2 R xs ys -> (forall x y, R x y -> test x = true <-> P y) ->
  forallb test xs = true <-> Forall P ys.
Proof.
  induction 1 as [|x y ? ? r _ IH]; intros agree; simpl; [split; auto|].
  now rewrite andb_true_iff, Forall_cons_iff, (IH agree), (agree x y r).
Qed.
End Lists.

(* The integer z, times the factor c, is q. *)
Definition stands (c : bigQ) (z : bigZ) (q : Q) := int z * rat c == q.
Definition holds (c : bigQ) := Forall2 (Forall2 (stands c)).

Lemma stands_zero c : stands c 0%bigZ 0.
Proof. apply Qmult_0_l. Qed.

Lemma holds_row {c Z S} : holds c Z S -> Forall2 (stands c) (hd [] Z) (first_row S).
Proof. apply both_hd; constructor. Qed.

Lemma holds_column {c Z S} : holds c Z S -> Forall2 (stands c) (map (hd 0%bigZ) Z) (first_column S).
Proof. intros H; apply (both_map H); intros; apply both_hd; auto using stands_zero. Qed.

Lemma holds_pivot {c Z S} : holds c Z S -> stands c (hd 0%bigZ (hd [] Z)) (pivot S).
Proof. intros H; apply both_hd; auto using stands_zero, holds_row. Qed.

(** ** A step *)

(* Divide a matrix by d, if d divides every entry. Bareiss's divisor always does. *)
Definition exact_quotient (d z : bigZ) : option bigZ :=
  let (q, r) := BigZ.div_eucl z d in
  if (r =? 0)%bigZ && negb (d =? 0)%bigZ then Some q else None.

Fixpoint all_of {X Y} (f : X -> option Y) (xs : list X) : option (list Y) :=
  match xs with
  | [] => Some []
  | x :: rest => match f x, all_of f rest with Some y, Some ys => Some (y :: ys) | _, _ => None end
  end.

Lemma both_all_of {X X' Y} {R : X -> Y -> Prop} {R' : X' -> Y -> Prop} {f} :
  (forall x y, R x y -> forall x', f x = Some x' -> R' x' y) ->
  forall xs ys, Forall2 R xs ys -> forall xs', all_of f xs = Some xs' -> Forall2 R' xs' ys.
Proof.
  intros keeps; induction 1; simpl; intros xs'; [now intros [= <-]|].
  destruct (f x) eqn:?, (all_of f l); intros [= <-]; eauto.
Qed.

Lemma exact_quotient_stands c d z q : stands c z q -> forall z', exact_quotient d z = Some z' ->
  stands (BigQ.red (c * BigQ.Qz d)%bigQ) z' q.
Proof.
  unfold exact_quotient, stands; intros H z'; generalize (BigZ.spec_div_eucl z d).
  destruct (BigZ.div_eucl z d) as [quotient r]; rewrite !BigZ.spec_eqb; change (BigZ.to_Z 0%bigZ) with 0%Z; intros E.
  destruct (Z.eqb_spec (BigZ.to_Z r) 0) as [exact|], (Z.eqb_spec (BigZ.to_Z d) 0) as [|nonzero];
    intros [= <-].
  generalize (Z.div_eucl_eq (BigZ.to_Z z) _ nonzero); rewrite <- E, exact, Z.add_0_r; intros product.
  rewrite <- H, product, inject_Z_mult, BigQ.spec_red, BigQ.spec_mul.
  change (rat (BigQ.Qz d)) with (int d); ring.
Qed.

(* Coq takes x / 0 to be 0, so a zero pivot subtracts nothing. *)
Definition cross (p x s u : bigZ) : bigZ := if (p =? 0)%bigZ then s else (p * s - x * u)%bigZ.
Definition over (c : bigQ) (p : bigZ) : bigQ := if (p =? 0)%bigZ then c else (c / BigQ.Qz p)%bigQ.

Lemma cross_stands c p x s u p' x' s' u' :
  stands c p p' -> stands c x x' -> stands c s s' -> stands c u u' ->
  stands (over c p) (cross p x s u) (s' - x' * u' / p').
Proof.
  unfold stands, over, cross; intros <- <- <- <-; rewrite BigZ.spec_eqb; change (BigZ.to_Z 0%bigZ) with 0%Z.
  destruct (Z.eqb_spec (BigZ.to_Z p) 0) as [->|nonzero].
  - rewrite Qmult_0_l; unfold Qdiv; change (/ 0) with 0; ring.
  - rewrite BigQ.spec_div, BigZ.spec_sub, !BigZ.spec_mul; unfold Z.sub.
    rewrite inject_Z_plus, inject_Z_opp, !inject_Z_mult; change (rat (BigQ.Qz p)) with (int p).
    destruct (Qeq_dec (rat c) 0) as [->|]; [unfold Qdiv; ring|].
    field; split; trivial. now rewrite (inject_Z_injective _ 0).
Qed.

Record state := { factor : bigQ; integers : list (list bigZ); last_pivot : bigZ }.
Definition represents (st : state) := holds (factor st) (integers st).

Definition next (st : state) : state :=
  let top := hd [] (integers st) in
  let p := hd 0%bigZ top in
  let c := over (factor st) p in
  let Z := map (fun row => map (fun '(s, u) => cross p (hd 0%bigZ row) s u) (combine (tl row) (tl top)))
               (tl (integers st)) in
  match all_of (all_of (exact_quotient (last_pivot st))) Z with
  | Some smaller => Build_state (BigQ.red (c * BigQ.Qz (last_pivot st))%bigQ) smaller p
  | None => Build_state c Z p
  end.

Lemma next_is_schur st S : represents st S -> represents (next st) (schur S).
Proof.
  intros H; unfold next; set (c := over _ _); set (Z := map _ _).
  assert (undivided : holds c Z (schur S)).
  { apply (both_map (both_tl H)); intros row row' r.
    apply (both_map (both_combine (both_tl r) (both_tl (holds_row H)))); intros [] [] [].
    apply cross_stands; auto using holds_pivot, (both_hd (stands_zero _) r). }
  destruct (all_of _ Z) eqn:divided; [|exact undivided].
  exact (both_all_of (both_all_of (exact_quotient_stands _ _)) _ _ undivided _ divided).
Qed.

(** ** The first block *)

Definition numerator (q : Q) := BigZ.of_Z (Qnum q).
Definition denominator (q : Q) := BigZ.of_Z (Zpos (Qden q)).

(* A common denominator. It is checked below, so nothing is proved of it. *)
Definition common (A : matrix) : bigZ :=
  fold_left (fun d q => let e := denominator q in (d * (e / BigZ.gcd e (d mod e)))%bigZ) (concat A) 1%bigZ.

Definition first (A : matrix) : option state :=
  let d := common A in
  let whole q := exact_quotient (denominator q) (numerator q * d)%bigZ in
  if (d =? 0)%bigZ then None
  else option_map (fun Z => Build_state (BigQ.inv (BigQ.Qz d)) Z 1%bigZ) (all_of (all_of whole) A).

Lemma first_is_the_matrix A st : first A = Some st -> represents st A.
Proof.
  unfold first; generalize (common A); intros d; rewrite BigZ.spec_eqb; change (BigZ.to_Z 0%bigZ) with 0%Z.
  destruct (Z.eqb_spec (BigZ.to_Z d) 0) as [|nonzero]; [discriminate|].
  generalize (BigQ.inv (BigQ.Qz d)) (BigQ.spec_inv (BigQ.Qz d)); intros c inverse.
  destruct (all_of _ A) eqn:E; intros [= <-].
  assert (same : forall X (R : X -> X -> Prop), (forall x, R x x) -> forall xs, Forall2 R xs xs)
    by (induction xs; auto).
  refine (both_all_of (both_all_of (R := eq) _) A A (same _ _ (same _ _ (@eq_refl Q)) A) _ E).
  intros q _ <- z divided.
  assert (d_nonzero : ~ int d == 0) by now rewrite (inject_Z_injective _ 0).
  assert (den_nonzero : ~ inject_Z (Zpos (Qden q)) == 0) by discriminate.
  apply (exact_quotient_stands 1%bigQ _ _ (inject_Z (Qnum q) * int d)) in divided.
  - revert divided; unfold stands, factor; rewrite BigQ.spec_red, BigQ.spec_mul, inverse, BigQ.spec_1.
    change (rat (BigQ.Qz ?x)) with (int x); unfold denominator; rewrite BigZ.spec_of_Z, Qmult_1_l.
    intros product; rewrite <- (Qdiv_mult_l (int z) _ den_nonzero), product.
    destruct q as [a b]; rewrite (Qmake_Qdiv a b) at 3; simpl Qnum; simpl Qden in *; now field.
  - unfold stands, numerator; rewrite BigZ.spec_mul, BigZ.spec_of_Z, inject_Z_mult, BigQ.spec_1; ring.
Qed.

(** ** Magnitudes *)

Definition absolute (x : bigQ) := BigQ.max x (- x)%bigQ.

Lemma absolute_is x : rat (absolute x) == Qabs (rat x).
Proof.
  unfold absolute; rewrite BigQ.spec_max, BigQ.spec_opp.
  apply (Qabs_case (rat x)); intros sign; [apply Q.max_l|apply Q.max_r];
    pose proof (Qopp_le_compat _ _ sign); eapply Qle_trans; eassumption.
Qed.

Definition size (c : bigQ) (z : bigZ) := (BigQ.Qz (BigZ.abs z) * absolute c)%bigQ.

Lemma size_is {c z q} : stands c z q -> rat (size c z) == Qabs q.
Proof.
  unfold stands, size; intros <-; rewrite BigQ.spec_mul, absolute_is, Qabs_Qmult.
  change (rat (BigQ.Qz ?x)) with (int x); now rewrite BigZ.spec_abs.
Qed.

Definition peak (zs : list bigZ) :=
  fold_right (fun z m => if (BigZ.abs m <=? BigZ.abs z)%bigZ then z else m) 0%bigZ zs.
Definition top (c : bigQ) (zs : list bigZ) := size c (peak zs).

Lemma top_is {c zs qs} : Forall2 (stands c) zs qs -> rat (top c zs) == largest qs.
Proof.
  assert (monotone : forall y z, (Z.abs (BigZ.to_Z y) <= Z.abs (BigZ.to_Z z))%Z -> rat (size c y) <= rat (size c z)).
  { intros y z le; unfold size; rewrite !BigQ.spec_mul, absolute_is.
    apply Qmult_le_compat_r; [|apply Qabs_nonneg].
    change (rat (BigQ.Qz ?x)) with (int x); now rewrite <- Zle_Qle, !BigZ.spec_abs. }
  unfold top; induction 1 as [|z q zs qs r _ IH]; [exact (size_is (stands_zero c))|].
  cbn [peak largest fold_right]; fold (peak zs) (largest qs).
  rewrite <- IH, <- (size_is r), BigZ.spec_leb, !BigZ.spec_abs; symmetry.
  destruct (Z.leb_spec (Z.abs (BigZ.to_Z (peak zs))) (Z.abs (BigZ.to_Z z)));
    [apply Q.max_l|apply Q.max_r]; apply monotone; lia.
Qed.

Definition norm (st : state) := top (factor st) (concat (integers st)).

Lemma norm_is {st S} : represents st S -> rat (norm st) == max_norm S.
Proof. intros H; exact (top_is (both_concat H)). Qed.

(** ** The rules *)

Definition below (x y : bigQ) := match BigQ.compare x y with Gt => false | _ => true end.

Lemma below_is x y : below x y = true <-> rat x <= rat y.
Proof. unfold below; rewrite BigQ.spec_compare, Qle_alt; now destruct Qcompare. Qed.

Lemma zero_is x : BigQ.eq_bool x 0%bigQ = true <-> rat x == 0.
Proof. rewrite BigQ.spec_eq_bool; apply Qeq_bool_iff. Qed.

Definition equal (x : bigQ) (q : Q) := rat x == q.
Definition pivot_size (st : state) := size (factor st) (hd 0%bigZ (hd [] (integers st))).

Definition allowed (r : rule) (scales : list bigQ) (st : state) : bool :=
  let c := factor st in
  let p := pivot_size st in
  let column := map (hd 0%bigZ) (integers st) in
  match r with
  | No_pivoting => true
  | Partial => below (top c column) p
  | Rook => below (top c column) p && below (top c (hd [] (integers st))) p
  | Complete => below (norm st) p
  | Threshold t => below (BigQ.of_Q t * top c column)%bigQ p
  | Scaled => forallb (fun '(x, scale) => below (size c x * hd 0 scales)%bigQ (p * scale)%bigQ)
                      (combine column scales)
  end.

Lemma allowed_is r {scales scales' st S} : Forall2 equal scales scales' -> represents st S ->
  allowed r scales st = true <-> allows r scales' S.
Proof.
  intros scaled H; pose proof (size_is (holds_pivot H)) as p; fold (pivot_size st) in p.
  pose proof (top_is (holds_column H)) as column; pose proof (top_is (holds_row H)) as row.
  destruct r; unfold allowed, allows; cbv zeta.
  - easy.
  - now rewrite below_is, column, p.
  - now rewrite andb_true_iff, !below_is, column, row, p.
  - now rewrite below_is, (norm_is H), p.
  - now rewrite below_is, BigQ.spec_mul, BigQ.spec_of_Q, column, p.
  - apply (both_forall (both_combine (holds_column H) scaled)); intros [x s] [x' s'] [entry scale].
    pose proof (both_hd (BigQ.spec_0 : equal 0%bigQ 0) scaled) as own; unfold equal, fst, snd in *.
    now rewrite below_is, !BigQ.spec_mul, (size_is entry), own, scale, p.
Qed.

Definition valid (r : rule) (scales : list bigQ) (st : state) : bool :=
  BigQ.eq_bool (norm st) 0%bigQ || (negb (BigQ.eq_bool (pivot_size st) 0%bigQ) && allowed r scales st).

Definition scales_of (st : state) := map (top (factor st)) (integers st).

Lemma valid_is r {A st0 k st} : represents st0 A -> represents st (block A k) ->
  valid r (skipn k (scales_of st0)) st = true <-> valid_step r A k.
Proof.
  intros H0 H; unfold valid, valid_step; cbv zeta.
  assert (scaled : Forall2 equal (scales_of st0) (map largest A)) by (apply (both_map H0), @top_is).
  rewrite orb_true_iff, andb_true_iff, negb_true_iff, <- not_true_iff_false, !zero_is, (norm_is H).
  rewrite (allowed_is r (both_skipn k _ _ scaled) H); unfold pivot_size; rewrite (size_is (holds_pivot H)).
  enough (Qabs (pivot (block A k)) == 0 <-> pivot (block A k) == 0) by tauto.
  destruct (pivot _); unfold Qeq; simpl; lia.
Qed.

(** ** The run *)

(* If the next n steps, from step k on, are all valid: the greatest magnitude in their blocks. *)
Fixpoint run (r : rule) (scales : list bigQ) (n k : nat) (st : state) : option bigQ :=
  match n with
  | O => Some 0%bigQ
  | S fewer => if valid r (skipn k scales) st
               then option_map (BigQ.max (absolute (norm st))) (run r scales fewer (S k) (next st))
               else None
  end.

Lemma run_is r A st0 : represents st0 A -> forall n k st g, represents st (block A k) ->
  run r (scales_of st0) n k st = Some g ->
  Forall (valid_step r A) (seq k n) /\ rat g == largest (map (fun k => max_norm (block A k)) (seq k n)).
Proof.
  intros H0; induction n as [|n IH]; intros k st g H; cbn [run seq map]; [now intros [= <-]|].
  destruct (valid _ _ st) eqn:is_valid; [apply (valid_is r H0 H) in is_valid|discriminate].
  destruct (run _ _ n _ _) as [later|] eqn:E; intros [= <-].
  destruct (IH (S k) _ _ (next_is_schur _ _ H) E) as [? greatest]; split; [auto|].
  now rewrite BigQ.spec_max, absolute_is, (norm_is H), greatest.
Qed.

Definition proves (r : rule) (A : matrix) (g : Q) : bool :=
  match first A with
  | None => false
  | Some st => match run r (scales_of st) (length A) 0 st with
               | None => false
               | Some greatest => BigQ.eq_bool (greatest / norm st)%bigQ (BigQ.of_Q g)
               end
  end.

Theorem proof r A g : proves r A g = true -> pivoted r A /\ growth A == g.
Proof.
  unfold proves; destruct (first A) as [st|] eqn:H; [apply first_is_the_matrix in H|discriminate].
  destruct (run _ _ _ _ _) eqn:E; [|discriminate].
  destruct (run_is r A st H _ 0 _ _ H E) as [steps greatest].
  rewrite BigQ.spec_eq_bool, Qeq_bool_iff, BigQ.spec_div, BigQ.spec_of_Q, greatest, (norm_is H).
  split; trivial; intros k ?; rewrite Forall_forall in steps; apply steps, in_seq; lia.
Qed.

Definition refutes (r : rule) (A : matrix) (k : nat) : bool :=
  match first A with
  | None => false
  | Some st => (k <? length A)%nat && negb (valid r (skipn k (scales_of st)) (Nat.iter k next st))
  end.

Theorem refutation r A k : refutes r A k = true -> ~ pivoted r A /\ ~ valid_step r A k.
Proof.
  unfold refutes; destruct (first A) as [st|] eqn:H; [apply first_is_the_matrix in H|discriminate].
  assert (now : represents (Nat.iter k next st) (block A k))
    by (induction k; [exact H|now apply next_is_schur]).
  rewrite andb_true_iff, Nat.ltb_lt, negb_true_iff, <- not_true_iff_false, (valid_is r H now).
  unfold pivoted; intuition.
Qed.

Lemma order n (l : list nat) :
  forallb (fun i => existsb (Nat.eqb i) l) (seq 0 n) && (length l <=? n)%nat = true -> Permutation (seq 0 n) l.
Proof.
  rewrite andb_true_iff, forallb_forall, Nat.leb_le; intros [has ?].
  apply NoDup_Permutation_bis; [apply seq_NoDup|now rewrite seq_length|].
  now intros i [j [? ->%Nat.eqb_eq]]%has%existsb_exists.
Qed.

End Fast.

(* Checking a certificate's run of Generalized MES, with sizes, cake and counts. *)
From Ejrm Require Export CheckRuns.

Section Prices.
Variable I : Election.
Hypothesis V : valid I.

Definition over_approvers a (f : nat -> R) := sum (agents I) (fun i => IZR (copies I i) * when (approves I i a) (f i)).
Definition paid b a x rho := over_approvers a (fun i => Rmin (b i) (x * rho)).
Definition payers (b : nat -> R) a := over_approvers a (fun i => if Rle_dec (b i) 0 then 0 else 1).
Definition holding (b : nat -> R) a y := over_approvers a (fun i => if Rle_dec y (b i) then 1 else 0).

Lemma over_approvers_le a f g : (forall i, f i <= g i) -> over_approvers a f <= over_approvers a g.
Proof.
  intros L. apply sum_le. intros i Hi. apply Rmult_le_compat_l; [now apply Rlt_le, IZR_lt, V|].
  destruct approves; simpl; auto. lra.
Qed.

Lemma over_approvers_scale a c f : c * over_approvers a f = over_approvers a (fun i => c * f i).
Proof. unfold over_approvers. rewrite <- sum_scale. apply sum_ext. intros. destruct approves; simpl; lra. Qed.

Lemma over_approvers_add a f g : over_approvers a f + over_approvers a g = over_approvers a (fun i => f i + g i).
Proof. unfold over_approvers. rewrite <- sum_add. apply sum_ext. intros. destruct approves; simpl; lra. Qed.

Lemma least_price A b a x rho : affordable I A b a x rho -> 1 <= rho * payers b a.
Proof.
  intros (_ & [Hx _] & _ & _ & P). apply (Rmult_le_reg_l x); auto. rewrite Rmult_1_r, <- Rmult_assoc, <- P at 1.
  unfold payers. rewrite over_approvers_scale. apply over_approvers_le. intros i. unfold Rmin.
  repeat destruct Rle_dec; lra.
Qed.

(* Reasons why atom a cannot be bought below the price rho, and why it cannot be bought at all. *)
Definition no_cheaper (A : Bundle) b rho a :=
  len I a <= A a \/ rho * payers b a <= 1 \/ is_good I a = true /\
  (paid b a (len I a) rho < len I a \/ paid b a (len I a) rho <= len I a /\ 0 < holding b a (len I a * rho)).
Definition out_of_reach (A : Bundle) b a :=
  len I a <= A a \/ payers b a <= 0 \/ is_good I a = true /\ over_approvers a b < len I a.

Lemma no_cheaper_sound A b rho a x rho' : no_cheaper A b rho a -> affordable I A b a x rho' -> rho <= rho'.
Proof.
  intros C F. pose proof (least_price _ _ _ _ _ F) as L. destruct F as (_ & Hx & G & P & E).
  change (paid b a x rho' = x) in E. apply Rnot_lt_le. intros Less.
  destruct C as [C|[C|[X%G C]]]; [lra|clear - L C P Less; destruct (Rle_dec (payers b a) 0); nra|].
  rewrite <- X in C. assert (M : 0 < x * rho - x * rho') by (clear - Hx Less; nra).
  assert (paid b a x rho' <= paid b a x rho) by (apply over_approvers_le; intros; apply Rle_min_compat_l; lra).
  destruct C as [C|[C Rich]]; [lra|]. pose proof (Rmult_lt_0_compat _ _ M Rich).
  enough (paid b a x rho' + (x * rho - x * rho') * holding b a (x * rho) <= paid b a x rho) by lra.
  unfold paid, holding. rewrite over_approvers_scale, over_approvers_add. apply over_approvers_le.
  clear - M. intros i. unfold Rmin. repeat destruct Rle_dec; lra.
Qed.

Lemma out_of_reach_sound A b a x rho : out_of_reach A b a -> ~ affordable I A b a x rho.
Proof.
  intros C F. pose proof (least_price _ _ _ _ _ F) as L. destruct F as (_ & Hx & G & P & E).
  change (paid b a x rho = x) in E.
  assert (paid b a x rho <= over_approvers a b) by (apply over_approvers_le; intros; apply Rmin_l).
  destruct C as [C|[C|[G'%G C]]]; [lra|clear - L C P; nra|lra].
Qed.
End Prices.

(* Whole numbers need no cross-multiplication and no reduction. *)
Definition quick_plus (x y : Q) :=
  match x, y with a # 1, b # 1 => (a + b) # 1 | _, _ => Qred (x + y) end.
Definition quick_min (x y : Q) :=
  match x, y with a # 1, b # 1 => if (a <=? b)%Z then x else y | _, _ => qmin x y end.

Lemma Q2R_quick_plus x y : Q2R (quick_plus x y) = Q2R x + Q2R y.
Proof.
  destruct x as [a []], y as [b []]; cbn [quick_plus]; rewrite ?Q2R_red, ?Q2R_plus; auto.
  unfold Q2R. simpl. rewrite plus_IZR. lra.
Qed.

Lemma quick_min_qmin x y : quick_min x y = qmin x y.
Proof. destruct x as [a []], y as [b []]; auto. unfold qmin, qle, Qle_bool. simpl. now rewrite !Z.mul_1_r. Qed.

Section Check.
(* Money is held multiplied by [scale]. Any positive scale is sound. A common denominator of the run keeps all
   money whole, so that reducing a fraction needs no long computation of a greatest common divisor. *)
Variables (D : Data) (scale : Q) (completed : bool) (out : list Q).
Let I := election D.
Let s := Q2R scale.

Definition Accounts := list (Ballot * Q).
Definition accounts (m : Ballot -> Q) : Accounts := map (fun v => (v, m v)) (votes D).
Definition of_approvers (l : Accounts) a : Accounts :=
  let z := Z.of_nat a in filter (fun r => existsb (Z.eqb z) (snd (fst r))) l.
Definition add_up (l : Accounts) (f : Q -> Q) :=
  fold_right (fun r t => quick_plus (inject_Z (fst (fst r)) * f (snd r)) t) 0%Q l.
Definition qpaid l cap := add_up l (fun w => quick_min w cap).
Definition qpayers l := add_up l (fun w => if (Qnum w <=? 0)%Z then 0 else 1)%Q.
Definition qholding l cap := add_up l (fun w => if qle cap w then 1 else 0)%Q.
Definition charge a cap (v : Ballot) (w : Q) := if listed (snd v) a then quick_plus w (- quick_min w cap) else w.

(* [price] is scale * rho. Unlike ||, "if" computes only what it needs. *)
Definition is_no_cheaper (g : nat -> Q) l price a :=
  if qle (qlen D a) (g a) then true else
  let l := of_approvers l a in
  if qle (price * qpayers l) scale then true else
  let cap := Qred (qlen D a * price) in let sum := qpaid l cap in let cost := (qlen D a * scale)%Q in
  qgood D a && if qlt sum cost then true else qle sum cost && qlt 0 (qholding l cap).
Definition is_out_of_reach (g : nat -> Q) l a :=
  let l := of_approvers l a in
  qle (qlen D a) (g a) || qle (qpayers l) 0 || qgood D a && qlt (add_up l (fun w => w)) (qlen D a * scale).
Definition is_affordable (g : nat -> Q) l a x price :=
  (a <? atoms I)%nat && qlt 0 x && qle x (qlen D a - g a) && implb (qgood D a) (Qeq_bool x (qlen D a)) &&
  qle 0 price && Qeq_bool (qpaid (of_approvers l a) (Qred (x * price))) (x * scale).

(* A step lists the atom, the amount, and the price times the scale. *)
Fixpoint is_mes_from g (l : Accounts) (steps : list (Z * Q * Q)) :=
  match steps with
  | nil => all_below (atoms I) (is_out_of_reach g l) && is_outcome D completed g out
  | (z, x, price) :: rest =>
    let a := Z.to_nat z in let cap := Qred (x * price) in
    is_affordable g l a x price && all_below (atoms I) (is_no_cheaper g l price) &&
    is_mes_from (fun c => if (c =? a)%nat then Qred (g c + x) else g c)
      (map (fun r => (fst r, charge a cap (fst r) (snd r))) l) rest
  end.
Definition is_mes_run steps :=
  let start := Qred (scale * (budget D / inject_Z (voters D))) in
  is_valid D && qlt 0 scale && is_mes_from (fun _ => 0%Q) (accounts (fun _ => start)) steps.

Lemma Q2R_add_up m a f h : (forall i, Q2R (f (m (vote D i))) = h i) ->
  Q2R (add_up (of_approvers (accounts m) a) f) = over_approvers I a h.
Proof.
  intros E. unfold over_approvers. erewrite sum_ext by (intros; rewrite <- E; reflexivity). clear E.
  unfold accounts. simpl. unfold vote. induction (votes D) as [|v l IH]; [apply Q2R_zero|].
  change (length (v :: l)) with (1 + length l)%nat. rewrite sum_split. cbn [sum nth Nat.add]. rewrite <- IH.
  unfold of_approvers, listed. cbn [map filter fst snd].
  destruct existsb; cbn [add_up fold_right fst snd when]; rewrite ?Q2R_quick_plus, ?Q2R_mult, ?Q2R_Z;
    unfold add_up; lra.
Qed.

Section State.
Variables (g : nat -> Q) (m : Ballot -> Q) (A : Bundle) (b : nat -> R).
Hypotheses (S : 0 < s) (Hg : forall a, Q2R (g a) = A a) (Hm : forall i, Q2R (m (vote D i)) = s * b i).
Variables (price : Q) (rho : R).
Hypothesis Hp : Q2R price = s * rho.

Lemma Q2R_payment i x : Q2R (quick_min (m (vote D i)) (Qred (x * price))) = s * Rmin (b i) (Q2R x * rho).
Proof. rewrite quick_min_qmin, Q2R_min, Q2R_red, Q2R_mult, Hm, Hp. clear - S. unfold Rmin. repeat destruct Rle_dec; nra. Qed.

Lemma Q2R_paid a x : Q2R (qpaid (of_approvers (accounts m) a) (Qred (x * price))) = s * paid I b a (Q2R x) rho.
Proof. unfold paid. rewrite over_approvers_scale. apply Q2R_add_up. intros. apply Q2R_payment. Qed.

Lemma Q2R_payers a : Q2R (qpayers (of_approvers (accounts m) a)) = payers I b a.
Proof.
  apply Q2R_add_up. intros i. rewrite <- (Z.mul_1_r (Qnum _)). change (_ <=? 0)%Z with (qle (m (vote D i)) 0).
  destruct (qle_spec (m (vote D i)) 0) as [L|L], Rle_dec;
    rewrite Hm, ?Q2R_zero, ?Q2R_one in *; clear Hp; nra.
Qed.

Lemma Q2R_holding a x : Q2R (qholding (of_approvers (accounts m) a) (Qred (x * price))) = holding I b a (Q2R x * rho).
Proof.
  apply Q2R_add_up. intros i. destruct (qle_spec (Qred (x * price)) (m (vote D i))) as [L|L], Rle_dec;
    rewrite Hm, Q2R_red, Q2R_mult, Hp in L; rewrite ?Q2R_zero, ?Q2R_one; clear Hp; nra.
Qed.

Lemma is_no_cheaper_sound a : is_no_cheaper g (accounts m) price a = true -> no_cheaper I A b rho a.
Proof.
  unfold is_no_cheaper, no_cheaper. cbv zeta. rewrite <- !orb_lazy_alt.
  repeat rewrite ?orb_true_iff, ?andb_true_iff. rewrite !qle_iff, !qlt_iff, Q2R_paid, Q2R_holding, !Q2R_mult.
  rewrite Q2R_payers, Q2R_zero, Hg, Hp. fold s. change (Q2R (qlen D a)) with (len I a). clear - S.
  intros [|[|[G [|[]]]]]; [auto|right; left; nra| |]; right; right; (split; [exact G|]); [left|right; split]; nra.
Qed.

Lemma is_out_of_reach_sound a : is_out_of_reach g (accounts m) a = true -> out_of_reach I A b a.
Proof.
  unfold is_out_of_reach, out_of_reach. cbv zeta. rewrite !orb_true_iff, andb_true_iff, !qle_iff, qlt_iff.
  rewrite Q2R_payers, (Q2R_add_up m a (fun w => w) _ Hm), <- over_approvers_scale, Q2R_mult, Q2R_zero, Hg.
  fold s. change (Q2R (qlen D a)) with (len I a). clear - S.
  intros [[|]|[G L]]; auto. right; right. split; [exact G|nra].
Qed.

Lemma is_affordable_sound a x : is_affordable g (accounts m) a x price = true -> affordable I A b a (Q2R x) rho.
Proof.
  unfold is_affordable. rewrite !andb_true_iff, implb_true_iff, Nat.ltb_lt, !qle_iff, qlt_iff, !qeq_iff.
  rewrite Q2R_paid, Q2R_minus, Q2R_mult, Q2R_zero, Hg, Hp. fold s. clear - S.
  intros [[[[[Ha X] L] G] P] E]. repeat split; auto; [nra|]. change (paid I b a (Q2R x) rho = Q2R x). nra.
Qed.
End State.

Theorem mes_run_sound steps : is_mes_run steps = true -> chosen_by I completed (mes I) (selection out).
Proof.
  intros [[V%is_valid_sound S%qlt_iff]%andb_true_iff Run]%andb_true_iff. rewrite Q2R_zero in S. fold s in S.
  enough (G : forall g m A b, mes_state I A b -> (forall a, Q2R (g a) = A a) ->
    (forall i, Q2R (m (vote D i)) = s * b i) -> is_mes_from g (accounts m) steps = true ->
    chosen_by I completed (mes I) (selection out)).
  { apply G with (1 := mes_start I) (4 := Run); intros; [apply Q2R_zero|].
    now rewrite Q2R_red, Q2R_mult, Q2R_divide, Q2R_Z, voters_card. }
  clear Run. induction steps as [|[[z x] price] rest IH]; intros g m A b St Hg Hm [C Rest]%andb_true_iff.
  - apply is_outcome_sound with (2 := Rest). intros Out E. exists A, b. split; auto. split.
    + intros a x rho F. apply (out_of_reach_sound I V) with (2 := F), (is_out_of_reach_sound g m); auto.
      apply (proj1 (all_below_iff _ _) C), F.
    + split; intros a Ha; rewrite E, Hg by auto; lra.
  - apply andb_true_iff in C as [F C]. set (a := Z.to_nat z) in *.
    assert (Hp : Q2R price = s * (Q2R price / s)) by (field; lra).
    apply (is_affordable_sound g m A b S Hg Hm _ _ Hp) in F. unfold accounts in Rest. rewrite map_map in Rest.
    eapply (IH _ (fun v => charge a (Qred (x * price)) v (m v))); [apply mes_round with (1 := St) (2 := F)| | |exact Rest].
    + intros c y rho F'. apply (no_cheaper_sound I V) with (2 := F'), (is_no_cheaper_sound g m A b S Hg Hm _ _ Hp).
      apply (proj1 (all_below_iff _ _) C), F'.
    + intros c. cbv beta. destruct (c =? a)%nat; rewrite ?Q2R_red, ?Q2R_plus, Hg; simpl; lra.
    + intros i. unfold charge, payment. change (approves I i a) with (listed (snd (vote D i)) a).
      destruct listed; rewrite ?Q2R_quick_plus, ?Q2R_opp, ?(Q2R_payment m b S Hm _ _ Hp), Hm; unfold when; lra.
Qed.
End Check.

(* With goods of any size and ballots with counts, every outcome of Generalized MES fits and satisfies EJR+. *)
From Coq Require Import BinInt PeanoNat.
From Ejrm Require Import Basics MesRoots MesPayments SizedBasics.

Section Runs.
Variable E : Counted.Election.
Hypothesis Hare : hare E.
Notation I := (Counted.ballots E).
Notation n := (Counted.card E (Counted.copies E)).

Definition over_copies (f : nat -> R) := sum (agents I) (fun i => IZR (Counted.copies E i) * f i).

Lemma copies_nonneg i : (i < agents I)%nat -> 0 <= IZR (Counted.copies E i).
Proof. intros Hi. now apply IZR_le, Z.lt_le_incl, Hare. Qed.

Lemma sized_mes_invariant A b : Counted.mes_state E A b ->
  Counted.bundle E A /\ no_debt b /\ size I A + over_copies b = alpha I.
Proof.
  induction 1 as [|A b a x rho _ (HA & B & Money) (Ha & X & G & P & Paid) _]; (split; [|split]).
  - now apply sized_empty_bundle.
  - intros _. now apply Rlt_le, first_budget_pos.
  - pose proof (voters_pos E Hare). unfold over_copies. erewrite sum_ext by (intros; apply Rmult_comm).
    rewrite size_empty, sum_scale. fold n. field. lra.
  - intros c Hc. destruct (HA c Hc) as [Range Good].
    destruct (Nat.eqb_spec c a) as [->|]; simpl; [|now rewrite Rplus_0_r].
    split; [lra|]. intros Ga%G. lra.
  - intros i. destruct (payment_range I b a x rho i B); [apply Rmult_le_pos|]; lra.
  - unfold size, over_copies in *. rewrite sum_add, sum_at by auto.
    erewrite (sum_ext (agents I)) by (intros; apply Rmult_minus_distr_l). rewrite sum_sub, Paid. lra.
Qed.

Lemma sized_mes_allocation A : Counted.mes E A -> Counted.allocation E A.
Proof.
  intros (A' & b & (HA & B & Money)%sized_mes_invariant & _ & Up & Down).
  apply (sized_allocation_same E A'); auto. split; auto. enough (0 <= over_copies b) by lra.
  apply sum_nonneg. auto using Rmult_le_pos, copies_nonneg.
Qed.

Lemma sized_price_at_most b a x rho : no_debt b -> 0 < x -> 0 <= rho -> x <= over_copies (payment I b a x rho) ->
  exists r, 0 <= r <= rho /\ over_copies (payment I b a x r) = x.
Proof.
  intros B X P Enough.
  destruct (IVT_cor (fun r => over_copies (payment I b a x r) - x) 0 rho) as (r & L & Root); [|auto| |exists r; lra].
  - apply (continuity_minus (fun r => over_copies (payment I b a x r))); [|reg].
    apply (continuity_sum _ (fun r i => IZR (Counted.copies E i) * payment I b a x r i)). intros i.
    apply (continuity_scal (fun r => payment I b a x r i)). unfold payment.
    destruct approves; simpl; [apply continuity_capped|]; reg.
  - replace (over_copies (payment I b a x 0)) with 0; [nra|]. symmetry. apply sum_zero. intros i _.
    unfold payment. rewrite Rmult_0_r, Rmin_right by apply B. destruct approves; simpl; lra.
Qed.

Variables (t : R) (X : Counted.Copies).
Hypotheses (HX : Counted.group E X) (Enough : Counted.enough E t X).
Notation member_ballot := (member I (Counted.support X)).
Let share := / Counted.card E X.

(* The group could still buy x of the atom a, and no member would pass t. *)
Definition sized_wanted (A : Bundle) a x :=
  atom I a /\ shared I (Counted.support X) a /\ 0 < x <= len I a - A a /\ (is_good I a = true -> x = len I a) /\
  forall i, member_ballot i -> utility I i A + x <= t.
(* Each member can pay her share of all that she lacks. *)
Definition sized_funded (A : Bundle) (b : nat -> R) := forall i, member_ballot i -> (t - utility I i A) * share <= b i.

Lemma sized_share_inverse : 0 < share /\ share * Counted.card E X = 1.
Proof. pose proof (group_card_pos E X HX). split; [now apply Rinv_0_lt_compat|apply Rinv_l; lra]. Qed.

Lemma sized_wanted_antitone A B a x : within I A B -> sized_wanted B a x -> sized_wanted A a x.
Proof.
  intros W (Ha & S & Hx & G & U). pose proof (W a Ha). repeat split; auto; try lra.
  intros i Hi. specialize (U i Hi). pose proof (utility_le I i A B W). lra.
Qed.

Lemma sized_wanted_affordable A b a x : no_debt b -> sized_funded A b -> sized_wanted A a x ->
  exists rho, rho <= share /\ Counted.affordable E A b a x rho.
Proof.
  intros B F (Ha & S & Hx & G & U). destruct sized_share_inverse as [P One].
  assert (Part : 0 <= x * share) by (apply Rmult_le_pos; lra).
  destruct (sized_price_at_most b a x share B) as (rho & L & Paid); try lra;
    [|exists rho; unfold Counted.affordable; tauto].
  apply Rle_trans with (x * share * Counted.card E X); [rewrite Rmult_assoc, One; lra|].
  unfold Counted.card. rewrite <- sum_scale. apply sum_le. intros i Hi. destruct (proj1 HX i Hi) as [Low Up%IZR_le].
  destruct (Z.eq_dec (X i) 0) as [->|].
  - rewrite Rmult_0_r. apply Rmult_le_pos; [now apply copies_nonneg|now apply payment_range].
  - assert (M : member_ballot i) by (apply member_support; lia).
    rewrite Rmult_comm. apply Rmult_le_compat; auto using IZR_le.
    unfold payment. rewrite (S i M). apply Rmin_glb; [|lra].
    apply Rle_trans with (2 := F i M), Rmult_le_compat_r; [|specialize (U i M)]; lra.
Qed.

Lemma sized_funded_at_start : sized_funded (fun _ => 0) (fun _ => alpha I / n).
Proof.
  intros i _. destruct sized_share_inverse as [P One]. replace (utility I i _) with 0.
  - pose proof (enough_money E Hare _ _ (hare_enough E Hare _ _ Enough)) as Money.
    apply (Rmult_le_compat_l share) in Money; [|lra]. rewrite <- Rmult_assoc, One in Money. lra.
  - symmetry. apply sum_zero. intros. now destruct approves.
Qed.

(* While something is wanted, no round has a price above the share. *)
Lemma sized_wanted_funded A b a x : Counted.mes_state E A b -> sized_wanted A a x -> sized_funded A b.
Proof.
  induction 1 as [|A b c y rho Run IH (Hc & Y & _) Cheapest]; intros W; [apply sized_funded_at_start|].
  apply (sized_wanted_antitone A) in W; [|intros d _; destruct (d =? c)%nat; simpl; lra]. specialize (IH W).
  destruct (sized_mes_invariant _ _ Run) as (_ & B & _).
  destruct (sized_wanted_affordable A b a x B IH W) as (r & L & Offer%Cheapest).
  intros i Hi. specialize (IH i Hi). rewrite utility_plus, utility_at by auto. unfold payment.
  assert (y * rho <= y * share) by (apply Rmult_le_compat_l; lra).
  pose proof (Rmin_r (b i) (y * rho)). destruct approves; simpl; lra.
Qed.

Lemma sized_nothing_wanted A a x : Counted.mes E A -> ~ sized_wanted A a x.
Proof.
  intros (A' & b & Run & Done & Same & _) W. apply (sized_wanted_antitone A') in W; auto.
  destruct (sized_mes_invariant _ _ Run) as (_ & B & _).
  destruct (sized_wanted_affordable A' b a x B) as (rho & _ & []%Done); eauto using sized_wanted_funded.
Qed.
End Runs.

Theorem sized_mes_proof : sized_mes.
Proof.
  intros E A Hare M. pose proof (sized_mes_allocation E Hare A M) as Fits. split; auto.
  intros t X a _ HX Enough Ha Left. set (I := Counted.ballots E) in *. destruct (proj1 Fits a Ha) as [Range Good].
  fold I in Range, Good. destruct (common_cases I (Counted.support X) a) as [[S C]|[_ C]]; [|lra].
  apply NNPP. intros N. pose proof (nobody I _ A _ N) as Poor. cbv beta in Poor.
  enough (exists x, sized_wanted E t X A a x) as [x W] by now apply (sized_nothing_wanted E Hare t X HX Enough) in W.
  unfold sized_wanted. fold I. destruct (is_good I a).
  - specialize (Good eq_refl). exists (len I a). repeat split; auto; try lra. intros i Hi%Poor. lra.
  - destruct (room_below (agents I) (member I (Counted.support X)) (fun i => t - utility I i A) (len I a - A a))
      as (x & Hx & Room); [lra|intros i _ Hi%Poor; lra|].
    exists x. repeat split; auto; try lra; try discriminate. intros i Hi. specialize (Room i (proj1 Hi) Hi). lra.
Qed.

(* The greedy cohesive rule has an outcome, and all its outcomes satisfy FJR. Model-derived and not peer-reviewed. *)
From Ejrm Require Import Basics CohesiveRounds.
Import Counted.

Section Runs.
Variable E : Election.
Hypothesis V : valid E.
Let n := card E (copies E).

Lemma card_minus Left X : card E (fun i => (Left i - X i)%Z) = card E Left - card E X.
Proof. unfold card. rewrite <- sum_sub. apply sum_ext. intros. apply minus_IZR. Qed.

(* The agents removed so far can pay for the bundle. *)
Lemma cohesive_paid Left A : cohesive_state E Left A ->
  bundle E A /\ 0 <= card E Left /\ size E A * (n / alpha E) <= n - card E Left.
Proof.
  induction 1 as [|Left A X B beta U _ (_ & _ & Paid) (_ & (_ & Part & _ & Pays & _) & _) (HU & _ & _ & Small)].
  - split; [intros a Ha; apply V in Ha; lra|]. rewrite size_empty. split; [|unfold n; lra].
    apply sum_nonneg. intros i Hi. now apply IZR_le, (part_of_copies E V).
  - split; auto. split; [apply sum_nonneg; intros i Hi%Part; apply IZR_le; lia|].
    apply size_le in Small. unfold size at 2 in Small. rewrite sum_add in Small.
    apply (Rmult_le_compat_r (n / alpha E)) in Small; [|now apply Rlt_le, price_pos].
    rewrite card_minus. unfold size, n in *. lra.
Qed.

(* A group can afford a bundle until a round removes a copy of one of its ballots, and that round gives as much. *)
Lemma cohesive_served Left A Y C gamma : cohesive_state E Left A -> affords E (copies E) Y C gamma ->
  affords E Left Y C gamma \/ someone E Y A (fun u => u >= gamma).
Proof.
  intros State Start.
  induction State as [|Left A X B beta U _ [HC|(j & Hj & Has)] (_ & HB & Best) (_ & Old & New & _)]; [now left|..].
  - destruct (classic (someone E Y U (fun u => u >= gamma))) as [|Nobody]; [now right|left].
    specialize (Best Y C gamma HC). destruct HC as (Some & PartY & Rest), HB as (_ & PartX & _ & _ & Gets).
    split; auto. split; auto. intros i Hi. specialize (PartX i Hi). specialize (PartY i Hi).
    enough (~ (0 < X i /\ 0 < Y i)%Z) by lia. intros [Xi%Z.ltb_lt Yi%Z.ltb_lt]. apply Nobody. exists i.
    split; [now split|]. specialize (Gets i (conj Hi Xi)). pose proof (utility_le E i B U New). lra.
  - right. exists j. split; auto. pose proof (utility_le E j A U Old). lra.
Qed.

Lemma cohesive_fjr Out : droop E = false -> greedy_cohesive E Out -> FJR E Out.
Proof.
  intros Hare (Left & A & State & Done & Above & Below). destruct (cohesive_paid Left A State) as (HA & Rest & Paid).
  assert (HO : bundle E Out).
  { intros a Ha. rewrite (Rle_antisym _ _ (Below a Ha) (Above a Ha)). now apply HA. }
  split; [split; auto|].
  - apply (Rle_trans _ _ _ (size_le E _ _ Below)), (Rmult_le_reg_r (n / alpha E)); [now apply price_pos|].
    replace (alpha E * (n / alpha E)) with n by (field; apply Rgt_not_eq, V). lra.
  - intros X B beta [Part Some] HB Pays Gets. unfold enough in Pays. rewrite Hare in Pays.
    destruct (cohesive_served Left A X B beta State) as [Zero%Done|(j & Hj & Has)]; [now do 4 (split; auto)|..].
    + destruct Some as [j Hj]. exists j. split; auto. enough (0 <= utility E j Out) by lra.
      apply sum_nonneg. intros a Ha. now apply when_nonneg, HO.
    + exists j. split; auto. pose proof (utility_le E j A Out Above). lra.
Qed.

Lemma sized_union_exists A B : bundle E A -> bundle E B -> exists U, union E A B U.
Proof.
  intros HA HB. exists (fun a => Rmax (A a) (B a)). split; [|split; [|split]]; intros a Ha.
  - apply Rmax_case; auto.
  - apply Rmax_l.
  - apply Rmax_r.
  - destruct (HA a Ha) as [? _], (HB a Ha) as [? _]. apply Rmax_lub; lra.
Qed.

(* Each round removes an agent. *)
Lemma cohesive_ends k : forall Left A, cohesive_state E Left A -> card E Left < INR k ->
  exists Out, greedy_cohesive E Out.
Proof.
  induction k; intros Left A State Few; destruct (cohesive_paid Left A State) as (HA & Rest & _); [simpl in Few; lra|].
  destruct (classic (exists X B beta, best_afforded E Left X B beta)) as [(X & B & beta & Best)|Done].
  - pose proof Best as (_ & ([i Hi] & Part & HB & _) & _). destruct (sized_union_exists A B HA HB) as [U HU].
    apply (IHk _ _ (cohesive_round E _ _ _ _ _ _ State Best HU)).
    pose proof (card_of_member E Left X i Part Hi). rewrite card_minus. rewrite S_INR in Few. lra.
  - exists A, Left, A. split; auto. split; [|split; intros a _; lra].
    intros X B beta HB. apply Rnot_lt_le. intros Positive. now apply Done, (best_afforded_exists E Left X B beta).
Qed.
End Runs.

Theorem fjr_exists_proof : fjr_exists.
Proof.
  intros E [V Hare]. split; [|intros A; now apply cohesive_fjr].
  destruct (ceiling_nat (card E (copies E))) as [k Few]; [apply (cohesive_paid E V _ _ (cohesive_start E))|].
  apply (cohesive_ends E V (S k) _ _ (cohesive_start E)). rewrite S_INR. lra.
Qed.

(* Maximum Nash welfare: its outcome in Figure 1, and Proposition 3.6. *)
From Ejrm Require Import Basics Figure1.
Import ListNotations.

Lemma product_ext k f g : (forall j, (j < k)%nat -> f j = g j) -> product k f = product k g.
Proof. induction k; intros E; simpl; [reflexivity|]. rewrite IHk, E; auto. Qed.

Lemma product_one k f : (forall j, (j < k)%nat -> f j = 1) -> product k f = 1.
Proof. induction k; intros E; simpl; [reflexivity|]. rewrite IHk, E; auto. lra. Qed.

Lemma product_zero k f j : (j < k)%nat -> f j = 0 -> product k f = 0.
Proof.
  induction k; intros Hj Z; [lia|]. simpl.
  destruct (Nat.eq_dec j k) as [<-|]; [rewrite Z|rewrite IHk by (auto; lia)]; lra.
Qed.

Lemma product_of_fractions k f : (forall j, (j < k)%nat -> 0 <= f j <= 1) -> 0 <= product k f <= 1.
Proof.
  induction k; intros B; simpl; [lra|].
  assert (0 <= product k f <= 1) by auto. assert (0 <= f k <= 1) by auto. nra.
Qed.

Section ServingAll.
Variable I : Instance.

Definition serves_all A := forall i, (i < agents I)%nat -> 0 < utility I i A.

Lemma serves_all_iff A : serves_all A <-> INR (agents I) <= card I (served I A).
Proof.
  rewrite <- card_everyone. unfold card, total, served. split.
  - intros S. apply sum_le. intros i Hi. specialize (S i Hi). destruct Rlt_dec; simpl; lra.
  - intros L i Hi. apply NNPP. intros N. apply (Rle_not_lt _ _ L), (sum_lt _ _ _ i); auto.
    + intros j _. destruct Rlt_dec; simpl; lra.
    + destruct Rlt_dec; simpl; lra.
Qed.

Lemma nash_of_all A B : serves_all A -> nash I (served I A) B = nash I everyone B.
Proof. intros S. apply product_ext. intros i Hi. unfold served. destruct Rlt_dec as [|[]]; auto. Qed.

Lemma mnw_of_all A : allocation I A -> serves_all A ->
  (forall B, allocation I B -> nash I everyone B <= nash I everyone A) -> mnw I A.
Proof.
  intros HA S Best. split; auto. intros B HB. rewrite !nash_of_all by auto. split; auto.
  apply serves_all_iff in S. pose proof (card_range I (served I B)). lra.
Qed.

Lemma mnw_serves_all A B : mnw I A -> allocation I B -> serves_all B -> serves_all A.
Proof. rewrite !serves_all_iff. intros [_ Best] HB S. destruct (Best B HB). lra. Qed.
End ServingAll.

Theorem figure_1_mnw_proof : figure_1_mnw.
Proof.
  assert (Fit : allocation figure_1 (amounts [1; 0; 9/10]) /\ allocation figure_1 (amounts [1; 1; 0])).
  { split; apply figure_1_allocation_iff; cbn; lra. }
  assert (Serve : serves_all figure_1 (amounts [1; 0; 9/10]) /\ serves_all figure_1 (amounts [1; 1; 0])).
  { split; intros [|[|i]] Hi; cbn in *; lra || lia. }
  destruct Fit as [Yes No], Serve as [ServeYes ServeNo]. split; [|split]; auto.
  - apply mnw_of_all; auto. intros B (G0 & G1 & Cake & Size)%figure_1_allocation_iff. cbn.
    destruct G0 as [E0|E0], G1 as [E1|E1]; rewrite E0, E1 in *; nra.
  - intros [_ Best]. destruct (Best _ Yes) as [_ L]. rewrite !nash_of_all in L by auto. cbn in L. lra.
Qed.

(* Each of k loners approves a good of her own, and a crowd of k * k agents approves k other goods.
   With room for k + 1 goods, serving everybody leaves the crowd one good, where it deserves k. *)
Section Loners.
Variable k : nat.
Hypothesis k_pos : (0 < k)%nat.

Let I := {|
  agents := k + k * k; atoms := k + k; alpha := INR k + 1; is_good := fun _ => true; len := fun _ => 1;
  approves := fun i a => if (i <? k)%nat then (a =? i)%nat else negb (a <? k)%nat |}.
Let crowd : Group := fun i => negb (i <? k)%nat.
Let one_each : Bundle := fun a => when (a <? S k)%nat 1.

Lemma loners_valid : valid I.
Proof.
  pose proof (le_INR 1 k k_pos) as K. simpl in K. unfold valid, size. simpl. rewrite sum_const, plus_INR.
  repeat split; lra || lia.
Qed.

Lemma sum_past_loners l f : sum (k + l) (fun j => when (negb (j <? k)%nat) (f j)) = sum (k + l) f - sum k f.
Proof.
  rewrite !sum_split, (sum_zero k), (sum_ext l _ (fun j => f (k + j)%nat)); [lra| |]; intros j Hj.
  - destruct (Nat.ltb_spec (k + j) k); [lia|reflexivity].
  - now apply Nat.ltb_lt in Hj as ->.
Qed.

Lemma loners_utility i A : utility I i A = if (i <? k)%nat then A i else size I A - sum k A.
Proof.
  unfold utility, size. simpl. destruct (Nat.ltb_spec i k); [|apply sum_past_loners].
  rewrite (sum_single _ _ i); [now rewrite Nat.eqb_refl|lia|]. intros a _ N. now apply Nat.eqb_neq in N as ->.
Qed.

Lemma one_each_size : size I one_each = INR k + 1.
Proof. unfold size, one_each. rewrite sum_below, S_INR by (simpl; lia). lra. Qed.

Lemma one_each_allocation : allocation I one_each.
Proof.
  split; [|rewrite one_each_size; simpl; lra]. intros a _. unfold one_each. destruct Nat.ltb; simpl; lra.
Qed.

Lemma one_each_utility i : utility I i one_each = 1.
Proof.
  assert (One : forall a, (a < k)%nat -> one_each a = 1).
  { intros a Ha. unfold one_each. destruct (Nat.ltb_spec a (S k)); [reflexivity|lia]. }
  rewrite loners_utility, one_each_size, (sum_ext _ _ _ One), sum_const. destruct (Nat.ltb_spec i k); auto. lra.
Qed.

Lemma one_each_serves_all : serves_all I one_each.
Proof. intros i _. rewrite one_each_utility. lra. Qed.

Lemma serving_all_caps_utility A i : allocation I A -> serves_all I A -> utility I i A <= 1.
Proof.
  intros [HA Size] S. assert (One : forall a, (a < k)%nat -> A a = 1).
  { intros a Ha. specialize (S a ltac:(simpl; lia)). rewrite loners_utility, (proj2 (Nat.ltb_lt a k) Ha) in S.
    destruct (HA a) as [_ [|]]; auto; [unfold atom; simpl; lia|lra]. }
  rewrite loners_utility, (sum_ext _ _ _ One), sum_const. simpl in Size.
  destruct (Nat.ltb_spec i k); [rewrite One by auto|]; lra.
Qed.

Lemma one_each_mnw : mnw I one_each.
Proof.
  apply mnw_of_all; auto using one_each_allocation, one_each_serves_all. intros B HB.
  unfold nash, everyone. rewrite (product_one _ (fun i => utility I i one_each)) by auto using one_each_utility.
  pose proof (fun i => utility_nonneg I i B (proj1 HB)) as Nonneg.
  destruct (classic (exists i, (i < agents I)%nat /\ utility I i B = 0)) as [(i & Hi & Z)|N].
  - rewrite (product_zero _ _ i); auto. lra.
  - apply product_of_fractions. intros i _. split; auto. apply serving_all_caps_utility; auto.
    intros j Hj. destruct (Nonneg j); auto. destruct N. eauto.
Qed.

Lemma crowd_cohesive : cohesive I (INR k) crowd.
Proof.
  pose proof (lt_0_INR k k_pos). split; [|split]; auto.
  - unfold card, total, crowd. simpl. rewrite sum_past_loners, !sum_const, plus_INR, mult_INR. right. field. lra.
  - apply Rle_ge, Rle_trans with (size I (fun a => when (negb (a <? k)%nat) 1)).
    + unfold size. simpl. rewrite sum_past_loners, !sum_const, plus_INR. lra.
    + apply size_le. intros a Ha. destruct (a <? k)%nat eqn:E; [now apply common_bundle; [apply loners_valid|]|].
      rewrite common_shared; [simpl; lra|]. intros i [_ C]. apply negb_true_iff in C. simpl. now rewrite C, E.
Qed.

Lemma loners_defeat_mnw beta : beta + 1 <= INR k ->
  exists I, valid I /\ goods_only I /\ (exists A, mnw I A) /\ forall A, mnw I A -> ~ EJR_beta I beta A.
Proof.
  intros Large. exists I. split; [apply loners_valid|]. split; [easy|]. split; [eauto using one_each_mnw|].
  intros A M [HA E]. destruct (E _ _ crowd_cohesive) as (i & _ & U).
  pose proof (mnw_serves_all I A _ M one_each_allocation one_each_serves_all) as S.
  pose proof (serving_all_caps_utility A i HA S). lra.
Qed.
End Loners.

Theorem prop_3_6_proof : prop_3_6.
Proof.
  intros beta P. destruct (ceiling_nat beta P) as [k K]. apply (loners_defeat_mnw (S k)); [lia|]. rewrite S_INR. lra.
Qed.

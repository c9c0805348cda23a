(* Theorem 4.8: under Generalized PAV, a t-cohesive group averages more than t - 1.
   If not, adding a unit that it shares gains at least n / alpha, and making room for that unit loses less. *)
From Ejrm Require Import Basics Harmonic PavExchange.

Section Degree.
Variables (H : R -> R) (I : Instance).
Hypotheses (Harm : harmonic H) (V : valid I).

(* Every agent spreads a weight of 1 evenly over what she has in B. *)
Definition unit_weight B i := if Rlt_dec 0 (utility I i B) then / utility I i B else 0.
Definition atom_weight B a := sum (agents I) (fun i => when (approves I i a) (unit_weight B i)).

Lemma atom_weight_nonneg B a : 0 <= atom_weight B a.
Proof.
  apply sum_nonneg. intros i _. apply when_nonneg. unfold unit_weight.
  destruct Rlt_dec; [left; now apply Rinv_0_lt_compat|lra].
Qed.

Lemma weigh_by_agent B D : weigh I (atom_weight B) D = sum (agents I) (fun i => unit_weight B i * utility I i D).
Proof.
  transitivity (sum (atoms I) (fun a => sum (agents I) (fun i => unit_weight B i * when (approves I i a) (D a)))).
  - apply sum_ext. intros a _. unfold atom_weight. rewrite Rmult_comm, <- sum_scale.
    apply sum_ext. intros i _. destruct approves; simpl; lra.
  - rewrite sum_swap. apply sum_ext. intros i _. apply sum_scale.
Qed.

Lemma whole_weight B : weigh I (atom_weight B) B <= INR (agents I).
Proof.
  rewrite weigh_by_agent, <- card_everyone. apply sum_le. intros i _. unfold unit_weight. simpl.
  destruct Rlt_dec; [rewrite Rinv_l|]; lra.
Qed.

(* By Lemma 3.17, dropping at most one unit loses at most its weight. *)
Lemma loss_at_most_weight B D : bundle I D -> size I D <= 1 -> bundle I (fun a => B a - D a) ->
  score I H B - score I H (fun a => B a - D a) <= weigh I (atom_weight B) D.
Proof.
  intros HD Small Rest. unfold score. rewrite weigh_by_agent, <- sum_sub. apply sum_le. intros i _.
  pose proof (utility_nonneg I i _ Rest) as X. pose proof (utility_nonneg I i D HD) as Y.
  assert (utility I i D <= size I D).
  { apply sum_le. intros a Ha. pose proof (bundle_range I D a HD Ha). destruct approves; simpl; lra. }
  assert (E : utility I i B = utility I i (fun a => B a - D a) + utility I i D).
  { rewrite <- utility_plus. apply sum_ext. intros a _. f_equal. lra. }
  unfold unit_weight. rewrite E. destruct Rlt_dec.
  - rewrite Rmult_comm. apply harmonic_short_step; auto; lra.
  - replace (utility I i D) with 0 by lra. rewrite Rplus_0_r. lra.
Qed.

(* Each member gains 1 / (u + 1), which lies above its tangent at u + 1 = t. *)
Lemma gain_of_shared_unit A E X t : bundle I A -> bundle I E -> within I E (common I X) -> size I E = 1 -> 0 < t ->
  total I X (fun i => utility I i A) <= (t - 1) * card I X ->
  card I X / t <= score I H (fun a => A a + E a) - score I H A.
Proof.
  intros HA HE Shared Unit T Low.
  apply Rle_trans with (total I X (fun i => / (t * t) * (2 * t - 1 + -1 * utility I i A))).
  - rewrite total_scale, total_plus, total_const, total_scale.
    replace (card I X / t) with (/ (t * t) * (t * card I X)) by (field; lra).
    apply Rmult_le_compat_l; [left; apply Rinv_0_lt_compat; nra|lra].
  - unfold score. rewrite <- sum_sub. apply sum_le. intros i Hi. rewrite utility_plus.
    pose proof (utility_nonneg I i A HA). set (u := utility I i A) in *. destruct (X i) eqn:Xi; simpl.
    + rewrite (utility_of_common I X i E), Unit, harmonic_step by easy.
      replace (1 / (u + 1)) with (/ (t * t) * (2 * t - 1 + -1 * u) + Rsqr ((u + 1 - t) / t) / (u + 1))
        by (unfold Rsqr; field; lra).
      pose proof (quotient_nonneg _ (u + 1) (Rle_0_sqr ((u + 1 - t) / t))). lra.
    + pose proof (utility_nonneg I i E HE). pose proof (harmonic_monotone H Harm u (u + utility I i E)). lra.
Qed.

Lemma pav_total_utility A t X : pav I H A -> cohesive I t X -> (t - 1) * card I X < total I X (fun i => utility I i A).
Proof.
  intros [[HA Fits] Best] Coh. apply Rnot_le_lt. intros Low.
  assert (exists j, member I X j /\ utility I j A <= t - 1) as (j & Hj & Poor).
  { apply NNPP. intros N. destruct (cohesive_member I t X V Coh) as [j Hj].
    assert (Rich : forall i, member I X i -> t - 1 < utility I i A) by (intros; apply Rnot_le_lt; eauto).
    apply (Rle_not_lt _ _ Low). rewrite <- total_const. apply (total_lt _ _ _ _ j); auto using Rlt_le. }
  destruct Coh as (T & Many & Common). pose proof (agents_pos I V). pose proof (alpha_pos I V).
  destruct (shared_unit_missing I V X j A HA Hj) as (E & HE & Shared & Unit & HB); [lra|].
  pose proof (gain_of_shared_unit A E X t HA HE Shared Unit T Low) as Gain.
  set (B a := A a + E a) in *. set (p := INR (agents I) / alpha I).
  assert (p <= card I X / t).
  { apply Rmult_le_reg_l with t; auto. replace (t * (card I X / t)) with (card I X) by (field; lra). unfold p. lra. }
  destruct (light_part I V (atom_weight B) p B) as (D & HD & Small & Light & Rest); auto using atom_weight_nonneg.
  - now apply Rdiv_lt_0_compat.
  - unfold B, size in *. rewrite sum_add. lra.
  - replace (p * alpha I) with (INR (agents I)) by (unfold p; field; lra). apply whole_weight.
  - pose proof (loss_at_most_weight B D HD Small (proj1 Rest)). specialize (Best _ Rest). lra.
Qed.

Lemma pav_ejr_1 A : pav I H A -> EJR_1 I A.
Proof.
  intros Pav. split; [apply Pav|]. intros t X Coh. apply NNPP. intros N.
  apply (Rlt_not_le _ _ (pav_total_utility A t X Pav Coh)). rewrite <- total_const.
  apply total_le. intros i Hi. apply Rnot_gt_le, (nobody I X A _ N i Hi).
Qed.
End Degree.

Theorem thm_4_8_proof : thm_4_8.
Proof.
  intros H I A t X Harm V _ Pav Coh. pose proof (cohesive_card_pos I t X V Coh).
  apply Rmult_lt_reg_r with (card I X); auto. unfold average, Rdiv. rewrite Rmult_assoc, Rinv_l, Rmult_1_r by lra.
  now apply (pav_total_utility H).
Qed.

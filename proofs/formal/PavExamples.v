(* Propositions 3.16 and 3.19: Generalized PAV satisfies neither EJR-M nor cake EJR. *)
From Ejrm Require Import Basics Figure1 Harmonic Pav.
Import ListNotations.

(* Nine agents approve one cell, and the tenth another. Cake EJR gives her 1/10, but the nine gain more from it. *)
Definition nine_to_one := {|
  agents := 10; atoms := 2; alpha := 1;
  is_good := fun _ => false;
  len := fun _ => 1;
  approves := fun i a => (a =? i / 9)%nat |}.

Lemma nine_to_one_valid : valid nine_to_one.
Proof. unfold valid, size. simpl. repeat split; easy || lra || lia. Qed.

Lemma nine_to_one_cake_ejr A : cake_EJR nine_to_one A -> A 0%nat = 9 / 10 /\ A 1%nat = 1 / 10.
Proof.
  intros [[_ Fits] E].
  assert (Claim : forall a t, cohesive nine_to_one t (fun i => approves nine_to_one i a) -> (a < 2)%nat -> A a >= t).
  { intros a t Coh Ha. destruct (E t _ Coh) as (j & [_ Xj] & U). apply Nat.eqb_eq in Xj.
    unfold utility, size in U. cbn [approves atoms nine_to_one] in U. rewrite <- Xj in U.
    destruct a as [|[|]]; simpl in U; lra || lia. }
  enough (A 0%nat >= 9 / 10 /\ A 1%nat >= 1 / 10) by (unfold size in Fits; simpl in Fits; lra).
  split; apply Claim; auto; unfold cohesive, card, total, size, common; simpl; lra.
Qed.

Section Scores.
Variable H : R -> R.
Hypothesis Harm : harmonic H.

Lemma figure_1_harmonic_score A : score figure_1 H A = H (A 0%nat + A 2%nat) + H (A 1%nat + A 2%nat).
Proof. unfold score, utility, size. simpl. now rewrite !Rplus_0_r, !Rplus_0_l. Qed.

Lemma nine_to_one_score A : score nine_to_one H A = 9 * H (A 0%nat) + H (A 1%nat).
Proof. unfold score, utility, size. simpl. rewrite !Rplus_0_r, !Rplus_0_l. lra. Qed.

Lemma cake_beats_second_good : H (1 + 0) + H (1 + 0) < H (1 + 9 / 10) + H (0 + 9 / 10).
Proof.
  pose proof (harmonic_slope H Harm (1 + 0) (1 + 9 / 10)) as Gain.
  pose proof (harmonic_short_step H Harm (0 + 9 / 10) (1 / 10)) as Loss.
  replace (0 + 9 / 10 + 1 / 10) with (1 + 0) in Loss by lra. lra.
Qed.

Lemma figure_1_pav : pav figure_1 H (amounts [1; 0; 9 / 10]).
Proof.
  split; [apply figure_1_allocation_iff; unfold amounts; simpl; lra|].
  intros B (G0 & G1 & C & Fits)%figure_1_allocation_iff. rewrite !figure_1_harmonic_score. unfold amounts. simpl.
  assert (H (0 + B 2%nat) <= H (0 + 9 / 10) <= H (1 + 9 / 10) /\ H (1 + B 2%nat) <= H (1 + 9 / 10))
    by (repeat split; apply harmonic_monotone; auto; lra).
  destruct G0 as [G0|G0], G1 as [G1|G1]; rewrite G0, G1; try lra.
  replace (B 2%nat) with 0 by lra. left. apply cake_beats_second_good.
Qed.

Lemma figure_1_pav_omits_a_good A : pav figure_1 H A -> ~ (A 0%nat = 1 /\ A 1%nat = 1).
Proof.
  intros [HA%figure_1_allocation_iff Best] [G0 G1]. specialize (Best _ (proj1 figure_1_pav)).
  rewrite !figure_1_harmonic_score, G0, G1 in Best. replace (A 2%nat) with 0 in Best by lra.
  exact (Rlt_not_le _ _ cake_beats_second_good Best).
Qed.

Lemma nine_to_one_pav A : pav nine_to_one H A -> ~ cake_EJR nine_to_one A.
Proof.
  intros [_ Best] [A0 A1]%nine_to_one_cake_ejr.
  assert (All : allocation nine_to_one (amounts [1; 0])).
  { unfold allocation, bundle, atom, size, amounts. simpl. split; [|lra].
    intros [|[|a]] Ha; split; easy || lra || lia. }
  specialize (Best _ All). rewrite !nine_to_one_score, A0, A1 in Best. unfold amounts in Best. simpl in Best.
  pose proof (harmonic_slope H Harm (9 / 10) 1). pose proof (harmonic_slope H Harm 0 (1 / 10)). lra.
Qed.
End Scores.

Theorem prop_3_16_proof : prop_3_16.
Proof.
  intros H Harm. split; [split; [|split]|].
  - now apply figure_1_pav.
  - apply figure_1_allocation_iff. unfold amounts. simpl. lra.
  - intros Pav. now apply (figure_1_pav_omits_a_good H Harm _ Pav).
  - intros A Pav E. apply (figure_1_pav_omits_a_good H Harm A Pav).
    assert (U : utility figure_1 0 A >= 1 /\ utility figure_1 1 A >= 1) by auto using figure_1_ejr_m_claim.
    destruct E as [HA%figure_1_allocation_iff _]. unfold utility, size in U. simpl in U. lra.
Qed.

Theorem prop_3_19_proof : prop_3_19.
Proof.
  intros H Harm. destruct (pav_exists H nine_to_one Harm nine_to_one_valid) as [A Pav].
  exists nine_to_one, A. split; [exact nine_to_one_valid|]. split; [easy|]. eauto using nine_to_one_pav.
Qed.

(* Priced PAV has an outcome and is optimal, which gives Theorem B.2. Its outcome in Figure 1. *)
From Ejrm Require Import Basics Figure1 Maxima PricedPavScore PricedPavBounds.
Import ListNotations.

Lemma profit_lipschitz I : lipschitz I (profit I).
Proof.
  apply lipschitz_minus; [|apply lipschitz_scale, size_lipschitz]. apply (score_lipschitz I h 1). intros x y Px Py.
  pose proof (h_lipschitz x y Px Py). pose proof (h_lipschitz y x Py Px) as Back.
  rewrite Rabs_minus_sym in Back. apply Rabs_le. lra.
Qed.

(* Maximise the profit, and then the size among the bundles that have that profit. *)
Lemma priced_pav_exists I : valid I -> exists A, priced_pav I A.
Proof.
  intros V. pose proof (profit_lipschitz I) as L.
  assert (Small : forall B, bundle I B -> size I B <= size I (len I)) by (intros B HB; apply sum_le, HB).
  destruct (maximum_exists I (profit I) (size I) (size I (len I)) V L (size_lipschitz I)) as (M & HM & _ & Most).
  { exists (fun _ => 0). auto using empty_bundle. }
  destruct (maximum_exists I (size I) (fun B => - profit I B) (- profit I M) V) as (A & HA & Same & Largest);
    eauto using size_lipschitz, lipschitz_opp, Rle_refl.
  exists A. split; [auto|]. intros B HB. specialize (Largest B HB).
  assert (profit I B <= profit I M) by auto. lra.
Qed.

Theorem priced_pav_optimal_proof : priced_pav_optimal.
Proof.
  intros I V. split; [now apply priced_pav_exists|]. intros A Best.
  auto 6 using priced_pav_fits, priced_pav_ejr_1, priced_pav_average.
Qed.

Theorem thm_b_2_proof : thm_b_2.
Proof.
  intros I t V T. destruct (priced_pav_optimal_proof I V) as [[A Best] Optimal].
  destruct (Optimal A Best) as (Fits & _ & Bound). exists A. split; [split; [apply Best|auto]|auto using Rgt_ge].
Qed.

(* Each good just pays for itself, and halves what the cake is worth to its approver. *)
Lemma figure_1_profit B : bundle figure_1 B -> profit figure_1 B = B 2%nat * (1 - (B 0%nat + B 1%nat) / 2).
Proof.
  intros (First & Second & Cake)%figure_1_bundle.
  assert (E : forall g, g = 0 \/ g = 1 -> h (g + B 2%nat) = g + B 2%nat * (1 - g / 2)).
  { intros g [->| ->]; [rewrite (h_on_line 0)|rewrite (h_on_line 1)]; unfold line; simpl; lra. }
  unfold profit, score, utility, size. simpl. rewrite !Rplus_0_l, Rplus_0_r, !E by auto. lra.
Qed.

Theorem figure_1_priced_pav_proof : figure_1_priced_pav.
Proof.
  assert (Cake : bundle figure_1 (amounts [0; 0; 9/10])) by (apply figure_1_bundle; cbn; lra).
  assert (Goods : bundle figure_1 (amounts [1; 1; 0])) by (apply figure_1_bundle; cbn; lra).
  split; [|split].
  - split; [auto|]. intros B HB. rewrite !figure_1_profit by auto. cbn.
    apply figure_1_bundle in HB as ([->| ->] & [->| ->] & Range); lra.
  - split; [auto|cbn; lra].
  - intros [_ Best]. specialize (Best _ Cake). rewrite !figure_1_profit in Best by auto. cbn in Best. lra.
Qed.

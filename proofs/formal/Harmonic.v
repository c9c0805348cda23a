(* The generalized harmonic numbers: their series converges, and how fast they grow (Lemma 3.17). *)
From Ejrm Require Import Basics.

Definition harmonic_term x k := x / (INR (S k) * (x + INR (S k))).
(* The terms of the series for H y - H x. *)
Definition harmonic_gap x y k := (y - x) / ((INR k + 1 + x) * (INR k + 1 + y)).

Lemma sum_f_R0_sum f r : sum_f_R0 f r = sum (S r) f.
Proof. induction r; simpl in *; lra. Qed.

Lemma sum_telescope r (g : nat -> R) : sum r (fun k => g k - g (S k)) = g O - g r.
Proof. induction r; simpl; lra. Qed.

Lemma quotient_nonneg x y : 0 <= x -> 0 < y -> 0 <= x / y.
Proof. apply Rle_mult_inv_pos. Qed.

Lemma quotient_antitone x y z : 0 <= x -> 0 < y <= z -> x / z <= x / y.
Proof. intros P [Y L]. now apply Rmult_le_compat_l, Rinv_le_contravar. Qed.

Lemma harmonic_term_gap x k : 0 <= x -> harmonic_term x k = harmonic_gap 0 x k.
Proof. intros P. pose proof (pos_INR k). unfold harmonic_term, harmonic_gap. rewrite S_INR. field. lra. Qed.

Lemma harmonic_gap_nonneg x y k : 0 <= x <= y -> 0 <= harmonic_gap x y k.
Proof. intros P. pose proof (pos_INR k). apply quotient_nonneg; nra. Qed.

(* The series is dominated by a telescoping one, as 1 / k^2 <= 2 / k - 2 / (k + 1). *)
Lemma harmonic_gaps_bounded x y r : 0 <= x <= y -> sum r (harmonic_gap x y) <= 2 * (y - x).
Proof.
  intros P. set (g k := 2 * (y - x) / (INR k + 1)). apply Rle_trans with (g O - g r).
  - rewrite <- sum_telescope. apply sum_le. intros k _. pose proof (pos_INR k).
    replace (g k - g (S k)) with ((y - x) / ((INR k + 1) * (INR k + 2) / 2))
      by (unfold g; rewrite S_INR; field; lra).
    apply quotient_antitone; nra.
  - pose proof (pos_INR r). assert (0 <= g r) by (apply quotient_nonneg; lra).
    replace (g O) with (2 * (y - x)) by (unfold g; simpl; field). lra.
Qed.

Lemma harmonic_series_converges x : 0 <= x -> {l | infinite_sum (harmonic_term x) l}.
Proof.
  intros P. apply (growing_cv (sum_f_R0 (harmonic_term x))).
  - intros r. simpl. rewrite harmonic_term_gap by auto. pose proof (harmonic_gap_nonneg 0 x (S r)). lra.
  - exists (2 * (x - 0)). intros s [r ->]. rewrite sum_f_R0_sum, (sum_ext _ _ (harmonic_gap 0 x)).
    + apply harmonic_gaps_bounded. lra.
    + auto using harmonic_term_gap.
Qed.

Lemma harmonic_exists : exists H, harmonic H.
Proof.
  exists (fun x => match Rle_dec 0 x with left P => proj1_sig (harmonic_series_converges x P) | right _ => 0 end).
  intros x P. destruct (Rle_dec 0 x) as [Q|]; [|contradiction]. exact (proj2_sig (harmonic_series_converges x Q)).
Qed.

Section Growth.
Variable H : R -> R.
Hypothesis Harm : harmonic H.

Lemma harmonic_gaps_converge x y : 0 <= x <= y -> Un_cv (sum_f_R0 (harmonic_gap x y)) (H y - H x).
Proof.
  intros P. apply (Un_cv_ext (fun r => sum_f_R0 (harmonic_term y) r - sum_f_R0 (harmonic_term x) r)).
  - intros r. rewrite <- minus_sum. apply sum_eq. intros k _. pose proof (pos_INR k).
    unfold harmonic_term, harmonic_gap. rewrite S_INR. field. lra.
  - apply CV_minus; apply Harm; lra.
Qed.

Lemma harmonic_growth_below x y r : 0 <= x <= y -> sum (S r) (harmonic_gap x y) <= H y - H x.
Proof. intros P. rewrite <- sum_f_R0_sum. apply sum_incr; auto using harmonic_gaps_converge, harmonic_gap_nonneg. Qed.

Lemma harmonic_growth_above x y c : 0 <= x <= y -> (forall r, sum r (harmonic_gap x y) <= c) -> H y - H x <= c.
Proof.
  intros P L. apply Rnot_lt_le. intros G.
  destruct (harmonic_gaps_converge x y P (H y - H x - c)) as [r C]; [lra|].
  specialize (C r (le_n r)). specialize (L (S r)). rewrite sum_f_R0_sum in C. apply Rabs_def2 in C. lra.
Qed.

Lemma harmonic_slope x y : 0 <= x <= y -> (y - x) / ((1 + x) * (1 + y)) <= H y - H x <= 2 * (y - x).
Proof.
  intros P. split; [|auto using harmonic_growth_above, harmonic_gaps_bounded].
  pose proof (harmonic_growth_below x y 0 P) as L. unfold harmonic_gap in L. simpl in L. now rewrite !Rplus_0_l in L.
Qed.

Lemma harmonic_increasing x y : 0 <= x < y -> H x < H y.
Proof.
  intros P. pose proof (harmonic_slope x y).
  assert (0 < (y - x) / ((1 + x) * (1 + y))) by (apply Rdiv_lt_0_compat; nra). lra.
Qed.

Lemma harmonic_monotone x y : 0 <= x <= y -> H x <= H y.
Proof. intros [P [L| ->]]; [left; now apply harmonic_increasing|lra]. Qed.

Lemma harmonic_lipschitz x y : 0 <= x -> 0 <= y -> Rabs (H x - H y) <= 2 * Rabs (x - y).
Proof.
  intros X Y. pose proof (harmonic_monotone x y). pose proof (harmonic_monotone y x).
  pose proof (fun P => proj2 (harmonic_slope x y P)). pose proof (fun P => proj2 (harmonic_slope y x P)).
  unfold Rabs. do 2 destruct Rcase_abs; lra.
Qed.

Lemma harmonic_zero : H 0 = 0.
Proof.
  apply (uniqueness_sum (harmonic_term 0)); [apply Harm; lra|]. intros e E. exists O. intros r _.
  rewrite sum_eq_R0, R_dist_eq; auto. intros k _. apply Rmult_0_l.
Qed.

Lemma harmonic_short_step x y : 0 <= x -> 0 <= y <= 1 -> 0 < x + y -> H (x + y) - H x <= y / (x + y).
Proof.
  intros X Y P. apply harmonic_growth_above; [lra|]. intros r.
  set (g k := y / (INR k + x + y)). apply Rle_trans with (g O - g r).
  - rewrite <- sum_telescope. apply sum_le. intros k _. pose proof (pos_INR k).
    replace (g k - g (S k)) with ((x + y - x) / ((INR k + x + y) * (INR k + 1 + (x + y))))
      by (unfold g; rewrite S_INR; field; lra).
    apply quotient_antitone; nra.
  - pose proof (pos_INR r). assert (0 <= g r) by (apply quotient_nonneg; lra).
    replace (g O) with (y / (x + y)) by (unfold g; simpl; field; lra). lra.
Qed.

Lemma harmonic_step x : 0 <= x -> H (x + 1) - H x = 1 / (x + 1).
Proof.
  intros X. apply Rle_antisym; [apply harmonic_short_step; lra|]. apply le_epsilon. intros e E.
  destruct (archimed_cor1 e E) as (r & Small & Pos). apply lt_0_INR in Pos.
  pose proof (harmonic_growth_below x (x + 1) r) as L. set (g k := 1 / (INR k + (x + 1))).
  rewrite (sum_ext _ _ (fun k => g k - g (S k))), sum_telescope in L.
  - assert (g (S r) <= 1 / INR r) by (apply quotient_antitone; rewrite ?S_INR; lra).
    replace (g O) with (1 / (x + 1)) in L by (unfold g; simpl; field; lra). lra.
  - intros k _. pose proof (pos_INR k). unfold g, harmonic_gap. rewrite S_INR. field. lra.
Qed.
End Growth.

Theorem harmonic_numbers_proof : harmonic_numbers.
Proof. split; auto using harmonic_exists, harmonic_zero, harmonic_step, harmonic_increasing. Qed.

Theorem lem_3_17_proof : lem_3_17.
Proof. intros H x y Harm. now apply harmonic_short_step. Qed.

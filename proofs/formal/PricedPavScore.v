(* The piecewise-linear harmonic function h, by which Priced PAV scores a utility. *)
From Ejrm Require Import Basics.

(* The line that h follows from k to k + 1. *)
Definition line (k : nat) (u : R) := sum k (fun j => 1 / INR (S j)) + (u - INR k) / (INR k + 1).
(* What one more good adds. *)
Definition marginal (u : R) := h (u + 1) - h u.
Definition ceiling (u : R) := - floor (- u).

Lemma piece_exists u : 0 <= u -> exists k, INR k <= u < INR k + 1.
Proof. intros P. destruct (floor_nat u P) as [k E]. exists k. rewrite <- E. apply floor_bounds. Qed.

Lemma left_piece u : 0 < u -> exists k, INR k < u <= INR k + 1 /\ ceiling u = INR k + 1.
Proof.
  intros P. destruct (ceiling_nat u) as [[|k] B]; [lra|simpl in B; lra|]. exists k. rewrite S_INR in B.
  split; [lra|]. unfold ceiling, floor.
  rewrite (Int_part_eq (- Z.of_nat (S k))); rewrite opp_IZR, <- INR_IZR_INZ, S_INR; lra.
Qed.

Lemma line_next k u : line (S k) u = line k u + (INR k + 1 - u) * / ((INR k + 1) * (INR k + 2)).
Proof. unfold line. cbn [sum]. rewrite S_INR. pose proof (pos_INR k). field. lra. Qed.

Lemma bend_pos k : 0 < / ((INR k + 1) * (INR k + 2)).
Proof. pose proof (pos_INR k). apply Rinv_0_lt_compat. nra. Qed.

Lemma h_on_line k u : INR k <= u <= INR k + 1 -> h u = line k u.
Proof.
  assert (E : forall j, INR j <= u < INR j + 1 -> h u = line j u).
  { intros j B. unfold h. rewrite (floor_eq j u B), (Int_part_eq (Z.of_nat j)), Znat.Nat2Z.id; [reflexivity|].
    now rewrite <- INR_IZR_INZ. }
  intros [L [U|U]]; [auto|]. rewrite (E (S k)), line_next, U; rewrite ?S_INR; lra.
Qed.

(* So h is the least of its lines, and concave. *)
Lemma h_below_line k u : 0 <= u -> h u <= line k u.
Proof.
  intros P. destruct (piece_exists u P) as [j B]. rewrite (h_on_line j) by lra.
  destruct (Nat.le_ge_cases j k) as [L|L].
  - induction L as [|m L IH]; [lra|]. rewrite line_next. apply le_INR in L. pose proof (bend_pos m). nra.
  - destruct B as [B _]. induction L as [|m L IH]; [lra|]. rewrite S_INR in B. rewrite line_next.
    pose proof (bend_pos m). assert (line m u <= line k u) by (apply IH; lra). nra.
Qed.

Lemma h_lipschitz x y : 0 <= x -> 0 <= y -> h x - h y <= Rabs (x - y).
Proof.
  intros Px Py. destruct (piece_exists y Py) as [k B]. rewrite (h_on_line k y) by lra.
  pose proof (h_below_line k x Px). pose proof (pos_INR k). pose proof (Rle_abs (x - y)).
  pose proof (Rabs_pos (x - y)).
  assert (line k x - line k y <= Rabs (x - y)); [|lra]. apply (Rmult_le_reg_r (INR k + 1)); [lra|].
  replace (_ * _) with (x - y) by (unfold line; field; lra). nra.
Qed.

Lemma part_of_marginal u d : 0 <= u -> 0 <= d <= 1 -> d * marginal u <= h (u + d) - h u.
Proof.
  intros P D. destruct (piece_exists (u + d)) as [k B]; [lra|]. rewrite (h_on_line k (u + d)) by lra.
  replace (line k (u + d)) with ((1 - d) * line k u + d * line k (u + 1)) by (unfold line, Rdiv; ring).
  pose proof (h_below_line k u P). assert (h (u + 1) <= line k (u + 1)) by (apply h_below_line; lra).
  unfold marginal. nra.
Qed.

(* The line through (k, 1 / (k + 1)) and (k + 1, 1 / (k + 2)). The marginal is the greatest of these. *)
Definition chord (k : nat) (u : R) := (2 * INR k + 2 - u) * / ((INR k + 1) * (INR k + 2)).

Lemma marginal_on_chord k u : INR k <= u <= INR k + 1 -> marginal u = chord k u.
Proof.
  intros B. unfold marginal. rewrite (h_on_line k u B), (h_on_line (S k)), line_next by (rewrite S_INR; lra).
  pose proof (pos_INR k). unfold line, chord. field. lra.
Qed.

Lemma chord_at_whole k j : chord k (INR j) <= / (INR j + 1).
Proof.
  pose proof (pos_INR k). pose proof (pos_INR j).
  assert (Q : 0 <= (INR j - INR k) * (INR j - INR k - 1)).
  { destruct (Rle_lt_dec (INR j) (INR k)) as [L|L]; [|apply INR_gap in L]; nra. }
  replace (chord k (INR j)) with
    (/ (INR j + 1) - (INR j - INR k) * (INR j - INR k - 1) * (/ ((INR k + 1) * (INR k + 2)) * / (INR j + 1)))
    by (unfold chord; field; lra).
  apply (Rmult_le_pos _ (/ ((INR k + 1) * (INR k + 2)) * / (INR j + 1))) in Q; [lra|].
  apply Rlt_le, Rmult_lt_0_compat; [apply bend_pos|apply Rinv_0_lt_compat; lra].
Qed.

Lemma marginal_above_chord k u : 0 <= u -> chord k u <= marginal u.
Proof.
  intros P. destruct (piece_exists u P) as [j B]. rewrite (marginal_on_chord j) by lra.
  pose proof (chord_at_whole k j) as L. pose proof (chord_at_whole k (S j)) as U. rewrite S_INR in U.
  pose proof (pos_INR j). set (z := u - INR j). assert (Z : 0 <= z <= 1) by (unfold z; lra).
  replace (chord k u) with ((1 - z) * chord k (INR j) + z * chord k (INR j + 1)) by (unfold chord, z; ring).
  replace (chord j u) with ((1 - z) * / (INR j + 1) + z * / (INR j + 1 + 1)) by (unfold chord, z; field; lra).
  apply Rplus_le_compat; apply Rmult_le_compat_l; lra.
Qed.

Lemma marginal_pos u : 0 <= u -> 0 < marginal u.
Proof.
  intros P. destruct (piece_exists u P) as [k B]. rewrite (marginal_on_chord k) by lra.
  pose proof (pos_INR k). apply Rmult_lt_0_compat; [lra|apply bend_pos].
Qed.

Lemma small_loss u : 0 < u -> exists e, 0 < e /\ forall d, 0 < d <= e -> h u - h (u - d) = d * / ceiling u.
Proof.
  intros P. destruct (left_piece u P) as (k & B & ->). exists (u - INR k). split; [lra|]. intros d D.
  rewrite !(h_on_line k) by lra. unfold line, Rdiv. ring.
Qed.

(* An agent has g goods and cake of length c. Her losses from dropping each part alone add up to at most 1. *)
Lemma losses_at_most_one g c : 0 <= c -> let u := INR g + c in marginal (u - 1) * INR g + / ceiling u * c <= 1.
Proof.
  intros C u. pose proof (pos_INR g) as G. destruct (Req_dec c 0) as [Z|N].
  - unfold u. rewrite Z. destruct g as [|k]; [simpl; lra|]. pose proof (pos_INR k).
    rewrite S_INR, (marginal_on_chord k), Rmult_0_r by lra. right. unfold chord. field. lra.
  - destruct (left_piece u) as (k & B & ->); [unfold u; lra|]. assert (U : u = INR g + c) by reflexivity.
    assert (L : INR g < INR (S k)) by (rewrite S_INR; lra). apply INR_gap in L. rewrite S_INR in L.
    destruct k as [|k]; [simpl in *; replace (INR g) with 0; lra|].
    rewrite S_INR in *. rewrite (marginal_on_chord k) by lra. pose proof (pos_INR k).
    assert (0 <= (INR k + 1 - INR g) * (INR k + 2 - u) * / ((INR k + 1) * (INR k + 2))) as Q.
    { apply Rmult_le_pos; [apply Rmult_le_pos; lra|apply Rlt_le, bend_pos]. }
    apply Rge_le, Rminus_ge, Rle_ge. eapply Rle_trans; [exact Q|]. right. unfold chord, u. field. lra.
Qed.

Lemma optimal_bound_range t : 1 <= t -> t - 1 <= optimal_bound t < t.
Proof.
  intros T. unfold optimal_bound. pose proof (floor_bounds t). set (z := t - floor t).
  assert (Z : 0 <= z < 1) by (unfold z; lra). assert (0 <= z * (1 - z) < 1) by nra.
  assert (z * (1 - z) / t * t = z * (1 - z)) by (field; lra). nra.
Qed.

Lemma chord_at_optimal_bound t : 1 <= t -> exists k, chord k (optimal_bound t) = / t.
Proof.
  intros T. destruct (piece_exists (t - 1)) as [k B]; [lra|]. exists k. unfold optimal_bound, chord.
  rewrite (floor_eq (S k)); rewrite S_INR; [|lra]. pose proof (pos_INR k). field. lra.
Qed.

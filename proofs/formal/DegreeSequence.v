(* Claim 1: the average of a sequence that falls arithmetically from t - 1 and stays nonnegative. *)
From Ejrm Require Import Basics.

(* If the first step down is at most d and the others are d, the terms lie above the chord. *)
Lemma sum_above_chord (s : nat -> R) d m :
  ((1 <= m)%nat -> s O - s 1%nat <= d) -> (forall j, (1 <= j < m)%nat -> s (S j) = s j - d) ->
  s O - s m <= INR m * d /\ (INR m + 1) * (s O + s m) / 2 <= sum (S m) s.
Proof.
  induction m as [|m IH]; intros First Steps; [simpl; lra|].
  destruct m as [|m]; [specialize (First (le_n 1)); simpl; lra|].
  destruct IH as [Drop Chord]; [intros; apply First; lia|intros; apply Steps; lia|].
  change (sum (S (S (S m))) s) with (sum (S (S m)) s + s (S (S m))).
  rewrite (S_INR (S m)), (Steps (S m)) by lia. lra.
Qed.

Theorem claim_1_proof : claim_1.
Proof.
  intros r t N c s R T HN Hc Nonneg _ Start Steps First.
  assert (C : (0 < c)%nat) by (apply INR_lt; simpl; lra).
  assert (CN : (c < S N)%nat) by (apply INR_lt; rewrite S_INR; nra).
  destruct (sum_above_chord s (1 / r) (N - c)) as [_ Chord]; [now rewrite Start|auto|].
  assert (Head : (INR N - INR c + 1) * (t - 1) / 2 <= sum N s).
  { replace N with (S (N - c) + (c - 1))%nat at 2 by lia. rewrite sum_split, <- minus_INR by lia.
    assert (0 <= sum (c - 1) (fun j => s (S (N - c) + j)%nat)) by (apply sum_nonneg; intros; apply Nonneg; lia).
    assert (0 <= (INR (N - c) + 1) * s (N - c)%nat); [|rewrite Start in Chord; lra].
    apply Rmult_le_pos; [pose proof (pos_INR (N - c)); lra|apply Nonneg; lia]. }
  clear - R T HN Hc Head. assert (Tail : t * (INR c - 1) <= INR N) by nra. assert (P : 0 < INR N) by nra.
  apply Rle_ge, (Rmult_le_reg_r (INR N * t)); [nra|].
  replace (sum N s / INR N * (INR N * t)) with (sum N s * t) by (field; lra).
  replace (ejr_1_bound t * (INR N * t)) with (INR N * (t - 1) ^ 2 / 2) by (unfold ejr_1_bound; field; lra).
  clear - T Head Tail. nra.
Qed.

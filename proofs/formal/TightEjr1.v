(* Theorem 4.6: the proportionality degree of EJR-1 in Theorem 4.5 is tight. *)
From Ejrm Require Import Basics.

Lemma member_of_rank I X : 0 < card I X -> exists i, member I X i /\ card I X <= INR (S i).
Proof.
  unfold card, total, member. induction (agents I) as [|n IH]; cbn [sum]; [lra|].
  destruct (X n) eqn:E; cbn [when]; intros P.
  - exists n. split; auto. rewrite S_INR, <- (Rmult_1_r (INR n)), <- sum_const.
    apply Rplus_le_compat_r, sum_le. intros i _. destruct (X i); simpl; lra.
  - destruct IH as (i & [Hi Xi] & L); [lra|]. exists i. repeat split; auto. lra.
Qed.

Lemma sum_of_steps c m d : sum (c + m) (fun i => INR (S i - c) * d) = INR m * (INR m + 1) / 2 * d.
Proof.
  induction m.
  - rewrite sum_zero; [simpl; lra|]. intros i Hi. replace (S i - c)%nat with O by lia. simpl. lra.
  - rewrite Nat.add_succ_r. cbn [sum]. replace (S (c + m) - c)%nat with (S m) by lia. rewrite IHm, S_INR. lra.
Qed.

(* Each of n agents has a share d of alpha = n d. All approve cell n, of length alpha, which is left out.
   The n cells of length d are selected, and agent i approves i + 1 - c of them, where c d < 1. *)
Section Staircase.
Variables (c m : nat) (d : R).
Let n := (c + m)%nat.
Hypotheses (n_pos : (0 < n)%nat) (d_pos : 0 < d) (lag_small : INR c * d < 1).

Let I := {|
  agents := n; atoms := S n; alpha := INR n * d; is_good := fun _ => false;
  len := fun a => if (a =? n)%nat then INR n * d else d;
  approves := fun i a => (a =? n)%nat || (a <? S i - c)%nat |}.
Let steps : Bundle := fun a => when (a <? n)%nat d.

Lemma staircase_len_pos a : 0 < len I a.
Proof. pose proof (lt_0_INR n n_pos). simpl. destruct Nat.eqb; nra. Qed.

Lemma steps_allocation : allocation I steps.
Proof.
  split; [|right; apply sum_below; simpl; lia]. intros a _. split; [|discriminate].
  pose proof (staircase_len_pos a). unfold steps. simpl in *.
  destruct (Nat.ltb_spec a n), (Nat.eqb_spec a n); simpl; lra || lia.
Qed.

Lemma staircase_valid : valid I.
Proof.
  pose proof (lt_0_INR n n_pos). repeat split; auto using staircase_len_pos; [simpl; nra| |discriminate].
  replace (alpha I) with (len I n) by (simpl; now rewrite Nat.eqb_refl).
  apply term_le_sum; auto using Rlt_le, staircase_len_pos.
Qed.

Lemma steps_utility i : (i < n)%nat -> utility I i steps = INR (S i - c) * d.
Proof.
  intros Hi. rewrite <- (sum_below (S n)) by lia. apply sum_ext. intros a Ha. unfold steps. cbn [approves I].
  destruct (Nat.eqb_spec a n), (Nat.ltb_spec a (S i - c)), (Nat.ltb_spec a n); reflexivity || lia.
Qed.

Lemma staircase_quota X : quota I X = card I X * d.
Proof. pose proof (lt_0_INR n n_pos). unfold quota. simpl. field. lra. Qed.

Lemma steps_ejr_1 : EJR_1 I steps.
Proof.
  split; [apply steps_allocation|]. intros t X C.
  destruct (member_of_rank I X (cohesive_card_pos I t X staircase_valid C)) as (i & Hi & Rank).
  destruct C as (_ & Q & _). rewrite enough_iff_quota, staircase_quota in Q by apply staircase_valid.
  exists i. split; auto. rewrite steps_utility by apply Hi.
  assert (INR (S i) <= INR (S i - c) + INR c) by (rewrite <- plus_INR; apply le_INR; lia). nra.
Qed.

Lemma staircase_cohesive : cohesive I (INR n * d) everyone.
Proof.
  pose proof staircase_valid as V. split; [apply V|]. split.
  - rewrite enough_iff_quota, staircase_quota, card_everyone by auto. now right.
  - replace (INR n * d) with (common I everyone n).
    + apply Rle_ge, term_le_sum; auto. intros a Ha. now apply common_bundle.
    + rewrite common_shared; [|intros i _]; simpl; now rewrite Nat.eqb_refl.
Qed.

Lemma staircase_average : exists I A X, valid I /\ EJR_1 I A /\ cohesive I (INR n * d) X /\
  average I X A = INR m * d * (INR m * d + d) / (2 * (INR n * d)).
Proof.
  exists I, steps, everyone.
  split; [apply staircase_valid|]. split; [apply steps_ejr_1|]. split; [apply staircase_cohesive|].
  unfold average. rewrite card_everyone. unfold total. cbn [agents I everyone when].
  rewrite (sum_ext _ _ _ steps_utility), (sum_of_steps c m). pose proof (lt_0_INR n n_pos). field. lra.
Qed.
End Staircase.

Lemma fine_division t epsilon : 0 < t -> 0 < epsilon -> exists n d, (0 < n)%nat /\ 0 < d < epsilon /\ INR n * d = t.
Proof.
  intros T E. destruct (archimed_cor1 (epsilon / t)) as (n & Small & N); [now apply Rdiv_lt_0_compat|].
  pose proof (lt_0_INR n N). exists n, (t / INR n). repeat split; auto using Rdiv_lt_0_compat; [|field; lra].
  replace epsilon with (t * (epsilon / t)) by (field; lra). now apply Rmult_lt_compat_l.
Qed.

Theorem thm_4_6_proof : thm_4_6.
Proof.
  intros t epsilon T E.
  destruct (fine_division t (Rmin 1 (epsilon / 2))) as (n & d & N & [D Small] & Share); try apply Rmin_pos; try lra.
  apply Rmin_Rgt in Small as [D1 DE].
  assert (exists c, INR c * d < 1 <= INR c * d + d) as [c C].
  { pose proof (Rinv_0_lt_compat d D). pose proof (Rinv_l d ltac:(lra)).
    destruct (ceiling_nat (/ d)) as [[|c] C]; [lra|simpl in C; lra|]. exists c. rewrite S_INR in C. nra. }
  assert (exists m, n = (c + m)%nat) as [m ->].
  { exists (n - c)%nat. assert (c < n)%nat by (apply INR_lt; nra). lia. }
  destruct (staircase_average c m d N D (proj1 C)) as (I & A & X & V & Ejr & Coh & Average).
  rewrite Share in *. exists I, A, X. do 3 (split; auto). rewrite Average.
  assert (Top : 0 <= INR m * d <= t - 1 + d) by (rewrite plus_INR in Share; pose proof (pos_INR m); nra).
  replace (ejr_1_bound t + epsilon) with (((t - 1) * (t - 1) + 2 * t * epsilon) / (2 * t))
    by (unfold ejr_1_bound; field; lra).
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|].
  apply Rle_trans with ((t - 1 + d) * (t - 1 + 2 * d)); [apply Rmult_le_compat; lra|]. clear - T D D1 DE. nra.
Qed.

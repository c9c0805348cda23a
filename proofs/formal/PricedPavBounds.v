(* A Priced PAV outcome fits, and beats the optimal bound. Both follow from changing one atom at a time. *)
From Ejrm Require Import Basics PricedPavScore.

Lemma small_enough_for_all (P : nat -> R -> Prop) k limit : 0 < limit ->
  (forall i, (i < k)%nat -> exists e, 0 < e /\ forall d, 0 < d <= e -> P i d) ->
  exists d, 0 < d <= limit /\ forall i, (i < k)%nat -> P i d.
Proof.
  revert limit. induction k; intros limit L Each; [exists limit; split; [lra|lia]|].
  destruct (Each k) as (e & E & Last); [lia|].
  destruct (IHk (Rmin limit e)) as (d & D & Rest); auto using Rmin_pos.
  pose proof (Rmin_l limit e). pose proof (Rmin_r limit e). exists d. split; [lra|].
  intros i Hi. destruct (Nat.eq_dec i k) as [->|]; [apply Last; lra|apply Rest; lia].
Qed.

Section Outcome.
Variables (I : Instance) (A : Bundle).
Hypotheses (V : valid I) (Best : priced_pav I A).
Let price := INR (agents I) / alpha I.
Let u i := utility I i A.
Let approvers a : Group := fun i => approves I i a.
Let HA : bundle I A := proj1 Best.

(* No change d in the amount of an atom is worth more than its price, and no increase is worth as much. *)
Lemma no_better_amount a d : atom I a ->
  0 <= A a + d <= len I a -> (is_good I a = true -> A a + d = 0 \/ A a + d = 1) ->
  let gain := total I (approvers a) (fun i => h (u i + d) - h (u i)) in
  gain <= price * d /\ (0 < d -> gain < price * d).
Proof.
  intros Ha Range Whole gain. set (B := fun c => A c + when (c =? a)%nat d).
  assert (HB : bundle I B).
  { intros c Hc. unfold B. destruct (Nat.eqb_spec c a) as [->|]; simpl; [auto|]. rewrite Rplus_0_r. now apply HA. }
  assert (Size : size I B = size I A + d) by (unfold size, B; now rewrite sum_add, sum_at).
  assert (Score : score I h B - score I h A = gain).
  { unfold score. rewrite <- sum_sub. apply sum_ext. intros i _. unfold B, approvers, u.
    rewrite utility_plus, utility_at by auto. destruct approves; simpl; rewrite ?Rplus_0_r; lra. }
  pose proof (proj2 Best B HB) as Worse. unfold profit in Worse. fold price in Worse. rewrite Size in Worse. lra.
Qed.

Lemma selected_utility a i : atom I a -> member I (approvers a) i -> A a <= u i.
Proof.
  intros Ha [_ Hi]. replace (A a) with (when (approvers a i) (A a)) by now rewrite Hi.
  apply (term_le_sum _ (fun c => when (approves I i c) (A c))); auto. intros c Hc. now apply when_nonneg, HA.
Qed.

(* What an approver loses for each unit, on dropping a good or a little cake. *)
Let loss a i := if is_good I a then marginal (u i - 1) else / ceiling (u i).

Lemma small_drop a : atom I a -> 0 < A a -> exists d, 0 < d <= A a /\ (is_good I a = true -> d = A a) /\
  forall i, member I (approvers a) i -> h (u i) - h (u i - d) = d * loss a i.
Proof.
  intros Ha P. unfold loss. destruct (is_good I a) eqn:G.
  - exists 1. destruct (proj2 (HA a Ha) G); [lra|]. repeat split; try lra.
    intros i _. unfold marginal. replace (u i - 1 + 1) with (u i); lra.
  - destruct (small_enough_for_all (fun i d => 0 < u i -> h (u i) - h (u i - d) = d * / ceiling (u i))
      (agents I) (A a) P) as (d & D & Small).
    + intros i _. destruct (Rlt_dec 0 (u i)) as [U|]; [|exists 1; split; [lra|tauto]].
      destruct (small_loss _ U) as (e & E & Loss). eauto.
    + exists d. split; [auto|]. split; [discriminate|]. intros i Hi.
      pose proof (selected_utility a i Ha Hi). apply Small; [apply Hi|lra].
Qed.

Lemma losses_cover_price a : atom I a -> price * A a <= total I (approvers a) (fun i => A a * loss a i).
Proof.
  intros Ha. rewrite total_scale. destruct (bundle_range I A a HA Ha) as [[P|<-] U]; [|lra].
  destruct (small_drop a Ha P) as (d & D & Whole & Loss).
  destruct (no_better_amount a (- d) Ha) as [Gain _]; [lra|intros G; apply Whole in G; lra|].
  assert (L : - d * total I (approvers a) (loss a) <= price * - d).
  { eapply Rle_trans; [|exact Gain]. rewrite <- total_scale. apply total_le.
    intros i Hi. specialize (Loss i Hi). unfold Rminus in *. lra. }
  assert (price <= total I (approvers a) (loss a)) by nra. nra.
Qed.

Lemma goods_and_cake i k : (k <= atoms I)%nat -> exists g c, 0 <= c /\
  sum k (fun a => when (approves I i a) (A a)) = INR g + c /\
  sum k (fun a => when (approves I i a) (A a * loss a i)) = marginal (u i - 1) * INR g + / ceiling (u i) * c.
Proof.
  induction k; intros K; [exists O, 0; simpl; lra|]. destruct IHk as (g & c & C & Amount & Loss); [lia|].
  cbn [sum]. rewrite Amount, Loss. destruct (HA k K) as [Range Whole]. unfold loss.
  destruct (approves I i k); cbn [when]; [|exists g, c; lra].
  destruct (is_good I k); [|exists g, (c + A k); lra].
  destruct (Whole eq_refl) as [->| ->]; [exists g, c|exists (S g), c; rewrite S_INR]; lra.
Qed.

Lemma priced_pav_fits : size I A <= alpha I.
Proof.
  pose proof (agents_pos I V). pose proof (alpha_pos I V).
  apply (Rmult_le_reg_l price); [now apply Rdiv_lt_0_compat|].
  replace (price * alpha I) with (INR (agents I) * 1) by (unfold price; field; lra).
  unfold size. rewrite <- sum_scale, <- sum_const. eapply Rle_trans; [apply sum_le, losses_cover_price|].
  unfold total, approvers. rewrite sum_swap. apply sum_le. intros i _.
  destruct (goods_and_cake i (atoms I)) as (g & c & C & Amount & ->); [lia|].
  change (u i = INR g + c) in Amount. rewrite Amount. now apply losses_at_most_one.
Qed.

Lemma marginals_below_price X a : atom I a -> shared I X a -> A a < len I a ->
  total I X (fun i => marginal (u i)) < price.
Proof.
  intros Ha Shared Room. destruct (HA a Ha) as [Range Whole]. set (d := Rmin 1 (len I a - A a)).
  assert (D : 0 < d <= 1 /\ d <= len I a - A a) by (unfold d, Rmin; destruct Rle_dec; lra).
  destruct (no_better_amount a d Ha) as [_ Gain]; [lra| |].
  { intros G. pose proof (len_good I a V Ha G). specialize (Whole G). unfold d. rewrite Rmin_left; lra. }
  apply (Rmult_lt_reg_l d); [lra|]. rewrite <- total_scale, (Rmult_comm d price).
  eapply Rle_lt_trans; [|apply Gain; lra]. apply sum_le. intros i Hi. unfold approvers.
  assert (U : 0 <= u i) by now apply utility_nonneg.
  pose proof (part_of_marginal (u i) d U ltac:(lra)). pose proof (marginal_pos _ U).
  destruct (X i) eqn:Xi; [now rewrite (Shared i)|]. apply when_nonneg. nra.
Qed.

Lemma priced_pav_total t X : 1 <= t -> cohesive I t X -> optimal_bound t * card I X < total I X u.
Proof.
  intros T Coh. pose proof (cohesive_card_pos I t X V Coh) as Card. destruct Coh as (_ & Many & Common).
  destruct (classic (within I (common I X) A)) as [W|N].
  - apply Rlt_le_trans with (t * card I X); [now apply Rmult_lt_compat_r, optimal_bound_range|].
    rewrite <- total_const. apply total_le. intros i Hi. pose proof (common_selected I X i A V Hi W). unfold u. lra.
  - apply not_within in N as (a & Ha & Room). pose proof (bundle_range I A a HA Ha).
    destruct (common_cases I X a) as [[Shared E]|[_ E]]; [rewrite E in Room|lra].
    pose proof (marginals_below_price X a Ha Shared Room) as Below.
    assert (Price : price <= / t * card I X).
    { pose proof (alpha_pos I V).
      replace price with (/ t * (t * INR (agents I) / alpha I)) by (unfold price; field; lra).
      apply Rmult_le_compat_l; [apply Rlt_le, Rinv_0_lt_compat|]; lra. }
    (* Jensen's inequality, by the chord that takes the value 1 / t at the bound. *)
    destruct (chord_at_optimal_bound t T) as [k Chord]. pose proof (bend_pos k) as Bend.
    set (b := / ((INR k + 1) * (INR k + 2))) in Bend.
    assert (Jensen : total I X (fun i => / t + b * optimal_bound t + - b * u i) <=
      total I X (fun i => marginal (u i))).
    { apply total_le. intros i _. eapply Rle_trans; [|now apply (marginal_above_chord k), utility_nonneg].
      rewrite <- Chord. unfold chord. fold b. lra. }
    rewrite total_plus, total_const, total_scale in Jensen. apply (Rmult_lt_reg_l b); lra.
Qed.

Lemma priced_pav_average t X : 1 <= t -> cohesive I t X -> average I X A > optimal_bound t.
Proof.
  intros T Coh. pose proof (cohesive_card_pos I t X V Coh). apply (Rmult_lt_reg_r (card I X)); [auto|].
  replace (average I X A * card I X) with (total I X u) by (unfold average, u; field; lra).
  now apply priced_pav_total.
Qed.

Lemma priced_pav_ejr_1 : EJR_1 I A.
Proof.
  split; [exact (conj HA priced_pav_fits)|]. intros t X Coh. destruct (Rlt_le_dec t 1) as [T|T].
  - destruct (cohesive_member I t X V Coh) as [i Hi]. exists i. pose proof (utility_nonneg I i A HA).
    split; [auto|lra].
  - apply NNPP. intros N. apply (Rlt_not_le _ _ (priced_pav_total t X T Coh)). rewrite <- total_const.
    apply total_le. intros i Hi. pose proof (nobody I X A _ N i Hi) as Low. pose proof (optimal_bound_range t T).
    unfold u. simpl in Low. lra.
Qed.
End Outcome.

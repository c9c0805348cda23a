(* Under Generalized MES, a t-cohesive group averages more than (t - 1 / t) / 2. Model-derived and not peer-reviewed.
   While the group has money M >= 1 and shares something unselected, no price exceeds (alpha / n) / M. *)
From Ejrm Require Import Basics MesPayments.

Section Group.
Variables (I : Instance) (X : Group).
Hypothesis V : valid I.
Let budget := alpha I / INR (agents I).
Let welfare A := total I X (fun i => utility I i A).

Lemma initial_budget_pos : 0 < budget.
Proof. apply Rdiv_lt_0_compat; auto using alpha_pos, agents_pos. Qed.

Lemma quota_is_initial_money : quota I X = budget * card I X.
Proof. unfold quota, budget, Rdiv. ring. Qed.

Lemma budgets_at_most_initial whole k A b i : mes_state I whole k A b -> b i <= budget.
Proof.
  induction 1 as [|k A b a x rho Run IH (_ & [Hx _] & _ & P & _) _ _]; [apply Rle_refl|].
  destruct (mes_invariant I _ _ _ _ V Run) as (_ & B & _).
  destruct (payment_range I b a x rho i B); [apply Rmult_le_pos|]; lra.
Qed.

(* Each member can pay in proportion to her money. *)
Lemma shared_atom_affordable whole k A b a : mes_state I whole k A b ->
  atom I a -> shared I X a -> A a < len I a -> 1 <= total I X b ->
  exists x rho, affordable I A b a x rho /\ rho * total I X b <= budget.
Proof.
  intros Run Ha Shared Room Rich. destruct (mes_invariant I _ _ _ _ V Run) as (HA & B & _).
  set (M := total I X b) in *. set (x := Rmin 1 (len I a - A a)).
  assert (Hx : 0 < x <= 1 /\ x <= len I a - A a) by (unfold x, Rmin; destruct Rle_dec; lra).
  assert (Price : 0 < budget / M) by (apply Rdiv_lt_0_compat; [apply initial_budget_pos|lra]).
  assert (Part : 0 < x / M <= 1).
  { split; [apply Rdiv_lt_0_compat; lra|]. apply (Rmult_le_reg_r M); [lra|]. field_simplify; lra. }
  destruct (price_at_most I b a x (budget / M)) as (rho & L & E); [lra|lra| |].
  - apply Rle_trans with (total I X (fun i => x / M * b i)); [rewrite total_scale; fold M; right; field; lra|].
    apply sum_le. intros i Hi. destruct (X i) eqn:Xi; [|apply payment_range; auto; apply Rmult_le_pos; lra].
    unfold payment. rewrite (Shared i) by now split. apply Rmin_glb; cbn [when].
    + rewrite <- (Rmult_1_l (b i)) at 2. apply Rmult_le_compat_r; [apply B|lra].
    + replace (x * (budget / M)) with (x / M * budget) by (field; lra).
      apply Rmult_le_compat_l; [lra|]. eapply budgets_at_most_initial, Run.
  - exists x, rho. split.
    + repeat split; auto; try lra. intros G. pose proof (len_good I a V Ha G).
      destruct (proj2 (HA a Ha) G); apply Rmin_left; lra.
    + replace budget with (budget / M * M) by (field; lra). apply Rmult_le_compat_r; lra.
Qed.

(* A round in which the money falls from M to M' adds at least M (M - M') / budget to the welfare. *)
Lemma welfare_covers_spending whole k A b a : mes_state I whole k A b -> atom I a -> shared I X a -> A a < len I a ->
  let needed M := quota I X * quota I X - M * M in
  needed 1 < 2 * budget * welfare A \/ 1 <= total I X b /\ needed (total I X b) <= 2 * budget * welfare A.
Proof.
  intros Run Ha Shared Room needed. pose proof initial_budget_pos as Budget.
  assert (Split : forall M W, 0 <= M -> needed M <= W -> needed 1 < W \/ 1 <= M /\ needed M <= W).
  { intros M W P L. destruct (Rlt_le_dec M 1); [left; unfold needed in *; nra|auto]. }
  induction Run as [|k A b c x rho Run IH (Hc & [Hx _] & _ & P & _) Cheapest _].
  - rewrite total_const. fold budget. apply Split; [apply Rmult_le_pos; [lra|apply card_range]|].
    assert (0 <= welfare (fun _ => 0)).
    { apply sum_nonneg. intros. now apply when_nonneg, utility_nonneg, empty_bundle. }
    unfold needed. rewrite quota_is_initial_money, Rminus_diag_eq by auto. apply Rmult_le_pos; lra.
  - destruct (mes_invariant I _ _ _ _ V Run) as (_ & B & _).
    assert (Before : A a < len I a) by (destruct (a =? c)%nat; simpl in Room; lra).
    set (gain := total I X (fun i => when (approves I i c) x)). set (M' := total I X (fun i => b i - _)).
    replace (welfare _) with (welfare A + gain).
    2:{ unfold welfare, gain. rewrite <- total_plus. apply sum_ext. intros. now rewrite utility_plus, utility_at. }
    assert (Gain : 0 <= gain) by (apply sum_nonneg; intros; do 2 apply when_nonneg; lra).
    destruct (IH Before) as [Done|[Rich Covered]]; [left; pose proof (Rmult_le_pos budget gain); lra|].
    destruct (shared_atom_affordable _ _ _ _ a Run Ha Shared Before Rich) as (y & r & Offer%Cheapest & Price).
    assert (Spent : total I X b <= M' + rho * gain).
    { unfold M', gain. rewrite <- total_scale, <- total_plus. apply total_le. intros i _. unfold payment.
      pose proof (Rmin_r (b i) (x * rho)). destruct approves; simpl; lra. }
    apply Split.
    + apply sum_nonneg. intros i _. apply when_nonneg.
      destruct (payment_range I b c x rho i B); [apply Rmult_le_pos|]; lra.
    + set (M := total I X b) in *. apply (Rmult_le_compat_r M) in Offer, Spent; [|lra..].
      assert (rho * M * gain <= budget * gain) by (apply Rmult_le_compat_r; lra).
      pose proof (Rle_0_sqr (M - M')). unfold needed, Rsqr in *. lra.
Qed.

Lemma mes_welfare A a : mes I A -> atom I a -> shared I X a -> A a < len I a ->
  quota I X * quota I X - 1 < 2 * budget * welfare A.
Proof.
  intros (k & A' & b & Run & Done & Same & _) Ha Shared Room.
  assert (Before : A' a < len I a) by (specialize (Same a Ha); lra).
  destruct (welfare_covers_spending _ _ _ _ a Run Ha Shared Before) as [Covered|[Rich _]].
  - assert (budget * welfare A' <= budget * welfare A); [|lra].
    apply Rmult_le_compat_l; [apply Rlt_le, initial_budget_pos|]. apply total_le. auto using utility_le.
  - now destruct (shared_atom_affordable _ _ _ _ a Run Ha Shared Before Rich) as (x & rho & Offer%Done & _).
Qed.
End Group.

Theorem mes_degree_lower_proof : mes_degree_lower.
Proof.
  intros I A t X V T Mes Coh. pose proof (cohesive_card_pos I t X V Coh) as Card.
  destruct Coh as (_ & Many & Common). apply enough_iff_quota in Many; auto.
  assert (Total : total I X (fun i => utility I i A) = average I X A * card I X) by (unfold average; field; lra).
  assert (Inverse : 0 < / t) by (apply Rinv_0_lt_compat; lra). unfold mes_bound.
  destruct (classic (within I (common I X) A)) as [W|(a & Ha & Room)%not_within].
  - assert (t <= average I X A); [|lra]. apply (Rmult_le_reg_r _ _ _ Card). rewrite <- Total, <- total_const.
    apply total_le. intros i Hi. pose proof (common_selected I X i A V Hi W). lra.
  - destruct (common_cases I X a) as [[Shared E]|[_ E]]; rewrite E in Room.
    + pose proof (mes_welfare I X V A a Mes Ha Shared Room) as Welfare. cbv beta in Welfare. rewrite Total in Welfare.
      pose proof (quota_is_initial_money I X) as Quota. set (q := quota I X) in *.
      assert (q - / q < 2 * average I X A).
      { apply (Rmult_lt_reg_r q); [lra|]. rewrite Rmult_minus_distr_r, Rinv_l by lra. rewrite Quota at 3. lra. }
      assert (/ q <= / t) by (apply Rinv_le_contravar; lra). lra.
    + destruct Mes as (k & A' & b & Run & _ & Same & _). destruct (mes_invariant I _ _ _ _ V Run) as (HA & _).
      pose proof (bundle_range I A' a HA Ha). specialize (Same a Ha). lra.
Qed.

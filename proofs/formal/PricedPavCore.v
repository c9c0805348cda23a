(* No group can afford a bundle that gives each member 2 u + 1, where u is her utility under Priced PAV.
   Model-derived and not peer-reviewed. *)
From Ejrm Require Import Basics PricedPavScore PricedPavBounds.

Lemma marginal_at_least_inverse u : 0 <= u -> 1 <= marginal u * (u + 1).
Proof.
  intros P. destruct (piece_exists u P) as [k B]. rewrite (marginal_on_chord k) by lra. pose proof (pos_INR k).
  assert (0 <= (u - INR k) * (INR k + 1 - u) * / ((INR k + 1) * (INR k + 2))) as Q.
  { apply Rmult_le_pos; [apply Rmult_le_pos; lra|apply Rlt_le, bend_pos]. }
  apply Rge_le, Rminus_ge, Rle_ge. eapply Rle_trans; [exact Q|]. right. unfold chord. field. lra.
Qed.

(* Valued at the group's marginals, anything unselected is worth less than its price. *)
Lemma unselected_below_price I A X D : valid I -> priced_pav I A ->
  (forall a, atom I a -> 0 <= D a <= len I a - A a) -> 0 < size I D ->
  total I X (fun i => marginal (utility I i A) * utility I i D) < INR (agents I) / alpha I * size I D.
Proof.
  intros V Best Range Pos. set (price := INR (agents I) / alpha I).
  set (worth a := total I (fun i => X i && approves I i a) (fun i => marginal (utility I i A))).
  assert (Below : forall a, atom I a -> 0 < D a -> D a * worth a < price * D a).
  { intros a Ha P. rewrite (Rmult_comm price). apply Rmult_lt_compat_l; [auto|]. specialize (Range a Ha).
    apply (marginals_below_price I A V Best _ a Ha); [|lra]. now intros i [_ [_ Hi]%andb_prop]. }
  replace (total I X _) with (size I (fun a => D a * worth a)).
  - rewrite <- (size_empty I) in Pos. apply sum_lt_exists in Pos as (c & Hc & P).
    unfold size. rewrite <- sum_scale. apply (sum_lt _ _ _ c); auto.
    intros a Ha. destruct (Range a Ha) as [[Pa| <-] _]; [now apply Rlt_le, Below|lra].
  - unfold size, worth. erewrite sum_ext by (intros; symmetry; apply total_scale).
    unfold total. rewrite sum_swap. apply sum_ext. intros i _. destruct (X i); [|now apply sum_zero].
    set (m := marginal _). unfold utility, size. cbn [when andb]. rewrite <- sum_scale.
    apply sum_ext. intros a _. destruct approves; simpl; lra.
Qed.

Theorem priced_pav_core_proof : priced_pav_core.
Proof.
  intros I A X T V Best [j Hj] HT Fits. apply NNPP. intros N. pose proof (proj1 Best) as HA.
  set (D a := Rmax 0 (T a - A a)).
  assert (Range : forall a, atom I a -> 0 <= D a <= len I a - A a /\ D a <= T a <= A a + D a).
  { intros a Ha. pose proof (bundle_range I A a HA Ha). pose proof (bundle_range I T a HT Ha).
    unfold D, Rmax. destruct Rle_dec; lra. }
  assert (Gain : forall i, member I X i -> utility I i A + 1 <= utility I i D).
  { intros i Hi. assert (L : utility I i T <= utility I i (fun a => A a + D a)).
    { apply utility_le. intros a Ha. now apply Range. }
    rewrite utility_plus in L. apply Rnot_lt_le. intros Less. apply N. exists i. split; [auto|lra]. }
  assert (Pos : 0 < size I D).
  { specialize (Gain j Hj). pose proof (utility_nonneg I j A HA). assert (utility I j D <= size I D); [|lra].
    apply sum_le. intros a Ha%Range. destruct approves; simpl; lra. }
  apply (Rlt_not_le _ _ (unselected_below_price I A X D V Best (fun a Ha => proj1 (Range a Ha)) Pos)).
  apply Rle_trans with (card I X).
  - assert (Small : size I D <= size I T) by (apply size_le; intros a Ha; now apply Range).
    pose proof (proj2 (enough_iff_quota I (size I D) X V)). lra.
  - apply total_le. intros i Hi. pose proof (utility_nonneg I i A HA) as U.
    eapply Rle_trans; [apply (marginal_at_least_inverse _ U)|].
    apply Rmult_le_compat_l; auto using Rlt_le, marginal_pos.
Qed.

(* Each axiom holds once it holds for every group's largest claim; the axioms on goods alone and on cake alone. *)
From Ejrm Require Import Basics Claims.

Section Largest.
Variable I : Instance.
Hypothesis V : valid I.

Lemma cohesive_iff t X : cohesive I t X <-> 0 < t <= any_claim I X.
Proof. unfold cohesive, any_claim, Rmin. rewrite enough_iff_quota by auto. destruct Rle_dec; lra. Qed.

Lemma quota_nonneg X : 0 <= quota I X.
Proof. apply enough_iff_quota; auto. pose proof (card_range I X). lra. Qed.

Lemma common_goods X : size I (common I X) - size I (common_cake I X) = size I (goods_of I (common I X)).
Proof. rewrite (size_goods_cake I (common I X)). unfold common_cake, cake_of. lra. Qed.

Lemma exact_claim_greatest t X : t <= quota I X -> shares_exactly I t X -> t <= exact_claim I X.
Proof.
  intros Q (B & HB & W & <-). apply Rmin_glb; auto. rewrite common_goods. rewrite size_goods_cake in *.
  assert (size I (goods_of I B) <= size I (goods_of I (common I X))).
  { apply sum_le. intros. apply when_le. auto. }
  assert (size I (cake_of I B) <= size I (common_cake I X)).
  { apply sum_le. intros. apply when_le. auto. }
  apply Rplus_le_compat; auto. apply Rmin_glb; auto.
  pose proof (cake_nonneg I B _ HB (le_n _)). destruct (goods_whole I B _ HB (le_n _)) as [k E].
  unfold size in *. rewrite E in *. apply floor_greatest_nat. lra.
Qed.

Lemma exact_claim_shared X : shares_exactly I (exact_claim I X) X.
Proof.
  unfold exact_claim. rewrite common_goods. pose proof (common_bundle I X V) as HC.
  assert (0 <= size I (common_cake I X)) by now apply (cake_nonneg I (common I X)).
  set (goods := size I (goods_of I (common I X))).
  assert (exists k, Rmin goods (floor (quota I X)) = INR k) as [k E].
  { apply Rmin_case; [now apply goods_whole|apply floor_nat, quota_nonneg]. }
  pose proof (Rmin_l goods (floor (quota I X))). pose proof (Rmin_r goods (floor (quota I X))).
  pose proof (floor_bounds (quota I X)). rewrite E in *.
  rewrite <- (Rplus_minus (INR k) (Rmin _ _)). apply shares_goods_and_cake; auto. unfold Rmin. destruct Rle_dec; lra.
Qed.

Lemma exact_le_any X : exact_claim I X <= any_claim I X.
Proof. unfold exact_claim, any_claim, Rmin. repeat destruct Rle_dec; lra. Qed.

Definition downward (P : Group -> R -> Prop) := forall X s t, s <= t -> P X t -> P X s.

Lemma any_claim_suffices A P : downward P ->
  allocation I A /\ (forall t X, cohesive I t X -> P X t) <-> meets I A (any_claim I) P.
Proof.
  intros D. apply and_iff_compat_l. split.
  - intros H X T. apply H, cohesive_iff. lra.
  - intros H t X C%cohesive_iff. apply (D X t (any_claim I X)), H; lra.
Qed.

Lemma exact_claim_suffices A P : downward P ->
  allocation I A /\ (forall t X, cohesive I t X -> shares_exactly I t X -> P X t) <-> meets I A (exact_claim I) P.
Proof.
  intros D. apply and_iff_compat_l. split.
  - intros H X T. apply H, exact_claim_shared. apply cohesive_iff. auto using exact_le_any.
  - intros H t X (T & Q%enough_iff_quota & _) S; auto. pose proof (exact_claim_greatest t X Q S).
    apply (D X t (exact_claim I X)), H; lra.
Qed.

Lemma whole_claim_suffices A P : downward P ->
  allocation I A /\ (forall t X, cohesive I (INR t) X -> P X (INR t)) <-> meets I A (fun X => floor (any_claim I X)) P.
Proof.
  intros D. apply and_iff_compat_l. split.
  - intros H X T. pose proof (floor_bounds (any_claim I X)). destruct (floor_nat (any_claim I X)) as [k E]; [lra|].
    rewrite E in *. apply H, cohesive_iff. lra.
  - intros H t X [T L%floor_greatest_nat]%cohesive_iff. apply (D X _ _ L), H. lra.
Qed.

Lemma downward_someone A (P : R -> R -> Prop) :
  (forall u s t, s <= t -> P t u -> P s u) -> downward (fun X t => someone I X A (P t)).
Proof. intros D X s t L (i & Hi & U). exists i. eauto. Qed.

Lemma strong_claim_suffices A : strong_EJR_1 I A <-> meets I A (any_claim I) (fun X t =>
  someone I X A (fun u => u >= t) \/ (within I (common_cake I X) A /\ someone I X A (fun u => u > t - 1))).
Proof.
  rewrite <- any_claim_suffices.
  - apply and_iff_compat_l. split; intros H t X C; apply or_comm; auto.
  - intros X s t L [(i & Hi & U)|(W & i & Hi & U)]; [left|right; split; auto]; exists i; split; auto; lra.
Qed.

Lemma ejr_m_implies_ejr A : EJR_M I A -> EJR I A.
Proof. intros [HA M]. split; auto. intros t X C. apply M, shares_whole, Rge_le, C; auto. Qed.

Section Goods.
Hypothesis G : goods_only I.

Lemma size_whole B : bundle I B -> exists k, size I B = INR k.
Proof.
  intros HB. destruct (goods_whole I B _ HB (le_n _)) as [k E]. exists k. rewrite <- E.
  apply sum_ext. intros a Ha. unfold goods_of. now rewrite G.
Qed.

Lemma goods_ejr_implies_ejr_m A : EJR I A -> EJR_M I A.
Proof. intros [HA E]. split; auto. intros t X C (B & [k K]%size_whole & _ & <-). rewrite K in *. auto. Qed.

Lemma goods_ejr_1_implies_ejr A : EJR_1 I A -> EJR I A.
Proof.
  intros [HA E]. split; auto. intros t X C. destruct (E _ X C) as (i & Hi & U). exists i. split; auto.
  destruct (size_whole (fun a => when (approves I i a) (A a))) as [k K].
  { intros a Ha. destruct approves; [now apply HA|now apply (empty_bundle I)]. }
  unfold utility in *. rewrite K in *. pose proof (INR_gap k t). lra.
Qed.

Lemma goods_ejr_1_implies_strong A : EJR_1 I A -> strong_EJR_1 I A.
Proof.
  intros [HA E]. split; auto. intros t X C. left. split; auto.
  intros a Ha. unfold common_cake. rewrite G by auto. now apply HA.
Qed.
End Goods.

Section Cake.
Hypothesis K : cake_only I.

Lemma common_is_cake X a : atom I a -> common_cake I X a = common I X a.
Proof. intros Ha. unfold common_cake. now rewrite K. Qed.

Lemma cake_ejr_m_iff A : EJR_M I A <-> cake_EJR I A.
Proof.
  apply and_iff_compat_l. split; auto. intros M t X C. apply M; auto. destruct C as (T & _ & S).
  rewrite <- (Rplus_0_l t). pose proof (common_goods X) as E. unfold size in *.
  rewrite (sum_ext _ _ _ (common_is_cake X)) in E.
  apply (shares_goods_and_cake I V X 0); unfold size; rewrite ?(sum_ext _ _ _ (common_is_cake X)); simpl; lra.
Qed.

Lemma cake_strong_iff A : strong_EJR_1 I A <-> cake_EJR I A.
Proof.
  apply and_iff_compat_l. split; auto. intros S t X C. destruct (S t X C) as [(W & i & Hi & _)|]; auto.
  exists i. split; auto. apply Rge_trans with (size I (common I X)); [|apply C].
  apply Rle_ge, common_selected; auto. intros a Ha. rewrite <- common_is_cake; auto.
Qed.
End Cake.
End Largest.

Theorem largest_claims_proof : largest_claims.
Proof.
  intros I A V. split; [|split; [|split; [|split; [|split; [|split; [|split]]]]]]; try intros b.
  6: now apply strong_claim_suffices.
  all: rewrite <- ?any_claim_suffices, <- ?exact_claim_suffices, <- ?whole_claim_suffices; try easy.
  all: (apply downward_someone || red); intros; lra.
Qed.

Theorem reductions_proof : reductions.
Proof.
  intros I A V. split; [intros G|auto using cake_ejr_m_iff, cake_strong_iff].
  pose proof (ejr_m_implies_ejr I V A). pose proof (cor_3_5_proof I A V). pose proof (strong_implies_ejr_1_proof I A).
  pose proof (goods_ejr_implies_ejr_m I G A). pose proof (goods_ejr_1_implies_ejr I V G A).
  pose proof (goods_ejr_1_implies_strong I G A). tauto.
Qed.

(* Which sizes a group can share exactly; Proposition 3.4 and Corollary 3.5. *)
From Ejrm Require Import Basics.

Section Claims.
Variable I : Instance.
Hypothesis V : valid I.

Definition goods_of (B : Bundle) : Bundle := fun a => when (is_good I a) (B a).
Definition cake_of (B : Bundle) : Bundle := fun a => when (negb (is_good I a)) (B a).

Lemma size_goods_cake B : size I B = size I (goods_of B) + size I (cake_of B).
Proof. unfold size, goods_of, cake_of. rewrite <- sum_add. apply sum_ext. intros. destruct is_good; simpl; lra. Qed.

Lemma cake_nonneg B m : bundle I B -> (m <= atoms I)%nat -> 0 <= sum m (cake_of B).
Proof. intros HB L. apply sum_nonneg. intros a Ha. apply when_nonneg, HB. unfold atom. lia. Qed.

Lemma goods_whole B m : bundle I B -> (m <= atoms I)%nat -> exists k, sum m (goods_of B) = INR k.
Proof.
  intros HB. induction m; intros L; [now exists O|]. destruct IHm as [k E]; [lia|].
  cbn [sum]. rewrite E. unfold goods_of. destruct (HB m L) as [_ G]. destruct is_good; [destruct G as [-> | ->]; auto|].
  - exists k. simpl. lra.
  - exists (S k). now rewrite S_INR.
  - exists k. simpl. lra.
Qed.

(* Among the first m atoms of a bundle, one can pick any number of its goods and any length of its cake. *)
Lemma pick C m : bundle I C -> (m <= atoms I)%nat -> forall k c,
  INR k <= sum m (goods_of C) -> 0 <= c <= sum m (cake_of C) ->
  exists B, bundle I B /\ within I B C /\ sum m B = INR k + c.
Proof.
  intros HC. induction m; intros L k c Hk Hc; cbn [sum] in *.
  { exists (fun _ => 0). pose proof (pos_INR k). split; [now apply empty_bundle|]. split; [|lra]. intros a. apply HC. }
  destruct (HC m L) as [Range G]. pose proof (cake_nonneg C m HC ltac:(lia)).
  assert (exists k' c' x, INR k' <= sum m (goods_of C) /\ 0 <= c' <= sum m (cake_of C) /\ 0 <= x <= C m /\
    (is_good I m = true -> x = 0 \/ x = 1) /\ INR k' + c' + x = INR k + c) as (k' & c' & x & Hk' & Hc' & Hx & Gx & E).
  { unfold goods_of at 2 in Hk. unfold cake_of at 2 in Hc. destruct (is_good I m); cbn [when negb] in *.
    - destruct G as [G|G]; auto; [exists k, c, 0; lra|]. destruct k.
      + destruct (goods_whole C m HC) as [g ->]; [lia|]. pose proof (pos_INR g). exists O, c, 0. simpl. lra.
      + exists k, c, 1. rewrite S_INR in *. lra.
    - destruct (Rle_dec c (C m)); [exists k, 0, c|exists k, (c - C m), (C m)]; repeat split; easy || lra. }
  destruct (IHm ltac:(lia) k' c' Hk' Hc') as (B & HB & W & S).
  exists (fun a => if (a =? m)%nat then x else B a). split; [|split].
  - intros a Ha. destruct (Nat.eqb_spec a m) as [->|]; [split; [lra|auto]|auto].
  - intros a Ha. destruct (Nat.eqb_spec a m) as [->|]; [lra|auto].
  - rewrite Nat.eqb_refl, (sum_ext m _ B); [lra|]. intros a Ha. destruct (Nat.eqb_spec a m); [lia|auto].
Qed.

Lemma shares_goods_and_cake X k c :
  INR k <= size I (goods_of (common I X)) -> 0 <= c <= size I (common_cake I X) -> shares_exactly I (INR k + c) X.
Proof. apply pick; auto using common_bundle. Qed.

(* Take goods first, and make up the rest with cake. *)
Lemma shares_whole X k : INR k <= size I (common I X) -> shares_exactly I (INR k) X.
Proof.
  rewrite size_goods_cake. intros L. pose proof (common_bundle I X V) as HC.
  destruct (goods_whole _ _ HC (le_n _)) as [g E]. pose proof (cake_nonneg _ _ HC (le_n _)).
  change (cake_of (common I X)) with (common_cake I X) in *. unfold size in L.
  destruct (Rle_dec (INR k) (INR g)).
  - rewrite <- Rplus_0_r at 1. apply shares_goods_and_cake; unfold size; lra.
  - replace (INR k) with (INR g + (INR k - INR g)) by lra. apply shares_goods_and_cake; unfold size; lra.
Qed.
End Claims.

Theorem prop_3_4_proof : prop_3_4.
Proof.
  intros I A t X V [[HA _] M] C. pose proof C as (T & _ & S). pose proof (floor_bounds t).
  destruct (floor_nat t) as [k E]; [lra|]. rewrite E in *. destruct (Rlt_dec 0 (INR k)).
  - apply M; [apply (cohesive_lower I _ t)|apply shares_whole]; auto; lra.
  - destruct (cohesive_member I t X V C) as [i Hi]. exists i. pose proof (utility_nonneg I i A HA). split; auto; lra.
Qed.

Theorem cor_3_5_proof : cor_3_5.
Proof.
  intros I A V M. split; [apply M|]. intros t X C. destruct (prop_3_4_proof I A t X V M C) as (i & Hi & U).
  exists i. pose proof (floor_bounds t). split; auto; lra.
Qed.

Theorem strong_implies_ejr_1_proof : strong_implies_ejr_1.
Proof.
  intros I A [HA S]. split; auto. intros t X C. destruct (S t X C) as [[_ U]|(i & Hi & U)]; auto.
  exists i. split; auto; lra.
Qed.

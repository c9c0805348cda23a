(* The paper's unnumbered remarks: the PJR forms, EJR-1 on cake, and the degree for t < 1. *)
From Ejrm Require Import Basics.

Lemma utility_le_pooled I X i A : bundle I A -> member I X i -> utility I i A <= pooled I X A.
Proof.
  intros HA [Hi Xi]. apply sum_le. intros a Ha. destruct (approves I i a) eqn:Likes; [|now apply when_nonneg, HA].
  rewrite (proj2 (existsb_exists _ _)); [simpl; lra|]. exists i. rewrite in_seq, Xi. split; [lia|auto].
Qed.

Theorem pjr_proof : pjr.
Proof.
  intros I A. split; intros [Fits Serves]; (split; [auto|]); intros t X C.
  - intros Exact. destruct (Serves t X C Exact) as (i & Hi & U).
    pose proof (utility_le_pooled I X i A (proj1 Fits) Hi). lra.
  - destruct (Serves t X C) as (i & Hi & U). pose proof (utility_le_pooled I X i A (proj1 Fits) Hi). lra.
Qed.

(* One agent approves the only atom, alpha is below 1, and nothing is chosen. *)
Section Lonely.
Variables (good : bool) (t : R).
Hypothesis Small : 0 < t < 1.
Definition lonely := {|
  agents := 1; atoms := 1; alpha := t; is_good := fun _ => good; len := fun _ => 1; approves := fun _ _ => true |}.

Lemma lonely_valid : valid lonely.
Proof. unfold valid, size. simpl. repeat split; auto; lra. Qed.

Lemma lonely_quota s X : cohesive lonely s X <-> 0 < s <= t /\ X O = true.
Proof.
  unfold cohesive. rewrite (enough_iff_quota _ _ _ lonely_valid). unfold quota, card, total, size, common. simpl.
  destruct (X O); simpl; intuition (easy || lra).
Qed.

Lemma lonely_fits : allocation lonely (fun _ => 0).
Proof. split; [apply empty_bundle, lonely_valid|rewrite size_empty; simpl; lra]. Qed.

Lemma lonely_ejr_1 : EJR_1 lonely (fun _ => 0).
Proof.
  split; [apply lonely_fits|]. intros s X [Range In]%lonely_quota. exists O. split; [split; auto|cbn; lra].
Qed.
End Lonely.

Theorem ejr_1_weaker_on_cake_proof : ejr_1_weaker_on_cake.
Proof.
  split.
  - intros I A [Fits Serves]. split; [auto|]. intros t X (i & Hi & U)%Serves. exists i. split; [auto|lra].
  - assert (Half : 0 < 1 / 2 < 1) by lra. exists (lonely false (1 / 2)), (fun _ => 0).
    split; [now apply lonely_valid|]. split; [easy|]. split; [now apply lonely_ejr_1|].
    intros [_ Serves]. destruct (Serves (1 / 2) everyone) as (i & _ & U); [|cbn in U; lra].
    apply lonely_quota; auto. split; [lra|auto].
Qed.

Theorem remark_t_below_1_proof : remark_t_below_1.
Proof.
  intros t Small. exists (lonely true t), (fun _ => 0), everyone.
  split; [now apply lonely_valid|]. split; [|split; [now apply lonely_ejr_1|split]].
  - split; [now apply lonely_fits|]. intros s X C (B & HB & _ & Size). apply lonely_quota in C; auto.
    destruct (HB O (le_n 1)) as [_ Whole]. specialize (Whole eq_refl). cbn in Size. lra.
  - apply lonely_quota; auto. split; [lra|auto].
  - unfold average, card, total. cbn. lra.
Qed.

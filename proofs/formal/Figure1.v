(* What the examples on Figure 1 share: its bundles, its allocations, and what EJR-M asks of them. *)
From Ejrm Require Import Basics.

Lemma figure_1_valid : valid figure_1.
Proof.
  split; [simpl; lia|]. split; [unfold size; simpl; lra|].
  intros [|[|[|a]]] Ha; unfold atom in Ha; simpl in *; try lia; intuition (lra || easy).
Qed.

Lemma figure_1_bundle B :
  bundle figure_1 B <-> (B 0%nat = 0 \/ B 0%nat = 1) /\ (B 1%nat = 0 \/ B 1%nat = 1) /\ 0 <= B 2%nat <= 9 / 10.
Proof.
  unfold bundle, atom. split.
  - intros HB. split; [|split]; apply HB; simpl; auto.
  - intros Parts [|[|[|a]]] Ha; simpl in *; try lia; split; try discriminate; lra.
Qed.

Lemma figure_1_allocation_iff A : allocation figure_1 A <->
  (A 0%nat = 0 \/ A 0%nat = 1) /\ (A 1%nat = 0 \/ A 1%nat = 1) /\ 0 <= A 2%nat <= 9 / 10 /\
  A 0%nat + A 1%nat + A 2%nat <= 2.
Proof. unfold allocation. rewrite figure_1_bundle. unfold size. simpl. rewrite Rplus_0_l. tauto. Qed.

(* Each agent alone can claim her good. *)
Lemma figure_1_ejr_m_claim A i : EJR_M figure_1 A -> (i < 2)%nat -> utility figure_1 i A >= 1.
Proof.
  intros [_ E] Hi. destruct (E 1 (fun j => (j =? i)%nat)) as (j & [_ Xj] & U).
  - unfold cohesive, card, total, size, common. destruct i as [|[|]]; simpl; lra || lia.
  - exists (fun a => when (a =? i)%nat 1). split; [|split].
    + apply figure_1_allocation_iff. destruct i as [|[|]]; simpl; lra || lia.
    + unfold within, atom, common. destruct i as [|[|]]; intros [|[|[|a]]]; simpl; lra || lia.
    + apply sum_at. simpl. lia.
  - now apply Nat.eqb_eq in Xj as <-.
Qed.

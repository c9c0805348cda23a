(* In Figure 1, each axiom accepts one allocation and rejects another. *)
From Ejrm Require Import Basics Figure1.

Ltac by_atoms := intros [|[|[|a]]] Ha; [| | |unfold atom in Ha; simpl in Ha; lia].
Ltac numbers := cbv - [Rplus Rminus Rmult Rdiv Rle Rlt Rge Rgt IZR] in *; intuition (discriminate || lra).

(* No group claims more than 1. *)
Lemma small_claims t X : cohesive figure_1 t X -> t <= 1 /\ (X 0%nat = true \/ X 1%nat = true).
Proof. unfold cohesive, card, total, size, common. simpl. destruct (X 0%nat), (X 1%nat); numbers. Qed.

Definition second : Group := fun i => (i =? 1)%nat.

Lemma second_cohesive : cohesive figure_1 1 second.
Proof. numbers. Qed.

Lemma second_shares : shares_exactly figure_1 1 second.
Proof. exists (fun a => when (a =? 1)%nat 1). split; [|split]; [by_atoms..|]; numbers. Qed.

Lemma second_alone A P : someone figure_1 second A P -> P (utility figure_1 1 A).
Proof. now intros (j & [_ ->%Nat.eqb_eq] & H). Qed.

Lemma either X A (P : R -> Prop) : X 0%nat = true \/ X 1%nat = true ->
  P (utility figure_1 0 A) -> P (utility figure_1 1 A) -> someone figure_1 X A P.
Proof. intros [H|H] ? ?; [exists 0%nat|exists 1%nat]; repeat split; simpl; auto. Qed.

Ltac fits := split; [by_atoms|]; numbers.
Ltac accepted :=
  split; [fits|]; intros t X [T M]%small_claims; try intros _;
  try (left; split; [by_atoms; unfold common_cake, common; destruct forallb; numbers|]);
  lazymatch goal with
  | |- someone _ _ _ _ => apply (either _ _ _ M); numbers
  | _ => unfold pooled, size; simpl; destruct (X 0%nat), (X 1%nat); numbers
  end.
Ltac rejected :=
  intros [_ H];
  first [specialize (H _ _ second_cohesive second_shares)|specialize (H _ _ second_cohesive)
        |specialize (H 1%nat _ second_cohesive)];
  lazymatch type of H with
  | _ \/ _ => destruct H as [[H _]|H%second_alone]; [specialize (H 2%nat (le_n _))|]
  | someone _ _ _ _ => apply second_alone in H
  | _ => idtac
  end; numbers.

Theorem figure_1_axioms_proof : figure_1_axioms.
Proof.
  split; [exact figure_1_valid|].
  repeat lazymatch goal with |- _ /\ _ => split end; (split; [accepted|split; [fits|rejected]]).
Qed.

(* Generalized MES on Figure 1: Example 3.9 and Proposition 3.10. *)
From Ejrm Require Import Basics Figure1.
Import ListNotations.

Local Ltac evaluate := unfold size, utility, size, card, total, common, payment, amounts in *; simpl in *.
Local Ltac each_atom a := destruct a as [|[|[|a]]]; [| | |unfold atom in *; simpl in *; lia]; evaluate.
Local Ltac minima := unfold Rmin in *; repeat destruct Rle_dec; lra.

Lemma cake_first : affordable figure_1 (fun _ => 0) (fun _ => alpha figure_1 / INR 2) 2 (9 / 10) (1 / 2).
Proof. unfold affordable, atom. evaluate. repeat split; try easy; try lia; minima. Qed.

(* At a price of at most 1/2, only the cake is affordable, and only at that price. *)
Lemma cheap_offer A b a x rho : affordable figure_1 A b a x rho -> rho <= 1 / 2 -> a = 2%nat /\ rho = 1 / 2.
Proof.
  intros (Ha & [X _] & _ & P & E) L. pose proof (Rmin_r (b 0%nat) (x * rho)). pose proof (Rmin_r (b 1%nat) (x * rho)).
  each_atom a; [exfalso|exfalso|split; auto]; nra.
Qed.

Lemma mes_buys_the_cake : mes figure_1 (amounts [0; 0; 9/10]).
Proof.
  do 3 eexists. split; [apply (mes_round _ _ _ _ _ _ _ _ (mes_start _ _) cake_first); [|easy]|split].
  - intros a x rho O. destruct (Rle_or_lt rho (1 / 2)) as [L|]; [apply (cheap_offer _ _ _ _ _ O) in L|]; lra.
  - intros a x rho (Ha & X & G & _ & E). each_atom a; try specialize (G eq_refl); minima.
  - split; intros a Ha; each_atom a; lra.
Qed.

Lemma mes_starts_with_cake k A b : mes_state figure_1 false k A b ->
  (A = (fun _ => 0) /\ b = (fun _ => alpha figure_1 / INR 2)) \/ 0 < A 2%nat.
Proof.
  induction 1 as [|k A b a x rho _ IH O Cheapest _]; [now left|right].
  assert (0 < x) by apply O. destruct IH as [[-> ->]|]; [|destruct (2 =? a)%nat; simpl; lra].
  destruct (cheap_offer _ _ _ _ _ O (Cheapest _ _ _ cake_first)) as [-> _]. simpl. lra.
Qed.

Theorem ex_3_9_proof : ex_3_9.
Proof.
  split; [exact mes_buys_the_cake|]. split.
  - apply figure_1_allocation_iff. cbn. lra.
  - intros (k & A & b & Run & _ & Up & Down). apply mes_starts_with_cake in Run as [[-> _]|Cake].
    + specialize (Down 0%nat ltac:(unfold atom; simpl; lia)). evaluate. lra.
    + specialize (Up 2%nat ltac:(unfold atom; simpl; lia)). evaluate. lra.
Qed.

(* The first agent alone can claim her good, and has only 9/10. *)
Theorem prop_3_10_proof : prop_3_10.
Proof.
  exists figure_1, (amounts [0; 0; 9/10]). split; [exact figure_1_valid|]. split; [exact mes_buys_the_cake|].
  intros Fair. apply (figure_1_ejr_m_claim _ 0) in Fair; [evaluate; lra|lia].
Qed.

(* Proposition 3.12: neither of EJR-M and strong EJR-1 implies the other. *)
From Ejrm Require Import Basics GreedyRuns GreedyExamples Mes MesExample.
Import ListNotations.

(* Atoms 0 and 1 are private cells, atom 2 is a shared cell, and atom 3 is a shared good that is too large to take. *)
Definition shared_cell := {|
  agents := 2; atoms := 4; alpha := 1 / 2;
  is_good := fun a => (a =? 3)%nat;
  len := fun a => if (a =? 3)%nat then 1 else 1 / 4;
  approves := fun i a => (a =? i)%nat || (2 <=? a)%nat |}.

Lemma shared_cell_valid : valid shared_cell.
Proof. split; [simpl; lia|]. split; [unfold size; simpl; lra|]. intros a Ha. each a. Qed.

Lemma shared_cell_claims Left Y C : claims shared_cell Left Y C -> size shared_cell C <= 1 / 4.
Proof.
  intros (_ & _ & HC & W & Q). unfold within, bundle, atom in *. simpl in W, HC.
  pose proof (W 0%nat ltac:(lia)). pose proof (W 1%nat ltac:(lia)).
  destruct (HC 0%nat) as [? _], (HC 1%nat) as [? _], (HC 2%nat) as [? _], (HC 3%nat) as [_ G]; try lia.
  specialize (G eq_refl). clear W HC. unfold card, total, size, common in *. simpl in *.
  destruct (Y 0%nat), (Y 1%nat); simpl in *; lra.
Qed.

Lemma shared_cell_greedy : greedy shared_cell (amounts [1 / 4; 1 / 4]).
Proof.
  apply (greedy_schedule _ shared_cell_valid 2 (fun i => i) (fun j a => when (a =? j)%nat (1 / 4))); auto.
  - intros j Hj. split; [split|].
    + split; [now exists j; split; [|apply Nat.eqb_refl]|].
      split; [intros i [_ ->%Nat.eqb_eq]; apply Nat.leb_refl|].
      destruct j as [|[|]]; try lia; (split; [|split]); try (intros a Ha; each a).
      all: unfold card, total, size; simpl; lra.
    + intros Y C L%shared_cell_claims. unfold size at 2. rewrite sum_at; simpl; auto.
    + intros a Ha. destruct j as [|[|]]; try lia; each a.
  - intros a Ha. split; [each a|]. exists (Nat.min a 1). each a.
Qed.

Lemma shared_cell_not_strong : ~ strong_EJR_1 shared_cell (amounts [1 / 4; 1 / 4]).
Proof.
  intros [_ S]. destruct (S (1 / 2) everyone) as [[W _]|(i & [Hi _] & U)].
  - unfold cohesive, card, total, size. cbn. lra.
  - specialize (W 2%nat ltac:(unfold atom; simpl; lia)). cbn in W. lra.
  - destruct i as [|[|]]; cbn in *; lra || lia.
Qed.

Theorem prop_3_12_proof : prop_3_12.
Proof.
  split.
  - destruct prop_3_10_proof as (I & A & V & Run & Fails). exists I, A. split; [|split]; auto.
    now apply (thm_3_13_proof I V).
  - exists shared_cell, (amounts [1 / 4; 1 / 4]).
    auto 6 using shared_cell_valid, shared_cell_greedy, greedy_ejr_m, shared_cell_not_strong.
Qed.

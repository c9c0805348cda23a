(* Example 3.7: GreedyEJR-M on Figure 1. *)
From Ejrm Require Import Basics Figure1 GreedyRuns.
Import ListNotations.

(* Check a property of each of the first few atoms by computing it. *)
Ltac each a := do 4 (destruct a as [|a]; [cbv -[Rmult Rplus Rinv IZR Rle Rlt]; intuition (lra || lia || easy)|]);
  unfold atom in *; simpl in *; lia.

(* Alone, an agent has quota 1. Together they share only 9/10. *)
Lemma figure_1_claims Left Y C : claims figure_1 Left Y C -> size figure_1 C <= 1.
Proof.
  intros (_ & _ & _ & W%size_le & Q). unfold card, total in Q. unfold size at 2, common in W. simpl in *.
  destruct (Y 0%nat), (Y 1%nat); simpl in *; lra.
Qed.

Theorem ex_3_7_proof : ex_3_7.
Proof.
  split; [|split].
  - apply (greedy_schedule _ figure_1_valid 2 (fun i => i) (fun j a => when (a =? j)%nat 1)); auto.
    + intros j Hj. split; [split|].
      * split; [now exists j; split; [|apply Nat.eqb_refl]|].
        split; [intros i [_ ->%Nat.eqb_eq]; apply Nat.leb_refl|].
        destruct j as [|[|]]; try lia; (split; [|split]); try (intros a Ha; each a).
        all: unfold card, total, size; simpl; lra.
      * intros Y C L%figure_1_claims. unfold size at 2. rewrite sum_at; simpl; auto.
      * intros a Ha. destruct j as [|[|]]; try lia; each a.
    + intros a Ha. split; [each a|]. exists (Nat.min a 1). each a.
  - apply figure_1_allocation_iff. cbn. lra.
  - intros M%(greedy_ejr_m _ figure_1_valid). apply (figure_1_ejr_m_claim _ 0) in M; [cbn in M; lra|lia].
Qed.

(* In Figure 1, each axiom accepts one allocation and rejects another. *)
From Ejrm Require Import Basics DecideRationals Decide.

Definition figure_1_numbers : Rational figure_1.
Proof.
  apply (Build_Rational _ (fun a => if (a <? 2)%nat then 1 else 9 # 10)%Q 2); cbv [figure_1 len alpha]; mirror.
  destruct (_ <? _)%nat; mirror.
Defined.

Theorem figure_1_axioms_proof : figure_1_axioms.
Proof.
  assert (V : valid figure_1) by decide_with figure_1_numbers.
  unfold figure_1_axioms, separates.
  repeat match goal with |- _ /\ _ => split end; decide_with figure_1_numbers.
Qed.

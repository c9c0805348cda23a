(* Theorem 3.13 and Corollary 3.14. *)
From Ejrm Require Import Basics ClaimsLargest MesFair MesRounds.

Theorem thm_3_13_proof : thm_3_13.
Proof.
  intros I V. split; [|split].
  - intros A M. split; [now apply mes_allocation|now apply mes_strong_EJR_1].
  - now apply mes_rounds.
  - destruct (mes_terminates I V) as [A Ends]. exists A. split; auto.
    destruct Ends as (k & A' & b & Run%whole_run_is_run & Done). now exists k, A', b.
Qed.

Theorem cor_3_14_proof : cor_3_14.
Proof. intros I A V Cake M. now apply (proj2 (reductions_proof I A V) Cake), mes_strong_EJR_1. Qed.

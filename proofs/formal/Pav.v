(* Theorem 3.18: Generalized PAV has an outcome, and all its outcomes satisfy EJR-1. *)
From Ejrm Require Import Basics Harmonic Maxima PavDegree.

Lemma pav_exists H I : harmonic H -> valid I -> exists A, pav I H A.
Proof.
  intros Harm V. destruct (maximum_exists I (score I H) (size I) (alpha I) V) as (A & HA & Fits & Best).
  - apply (score_lipschitz I H 2), harmonic_lipschitz, Harm.
  - apply size_lipschitz.
  - exists (fun _ => 0). rewrite size_empty. auto using empty_bundle, Rlt_le, alpha_pos.
  - exists A. split; [now split|]. intros B []. auto.
Qed.

Theorem thm_3_18_proof : thm_3_18.
Proof. intros H I Harm V. split; [now apply pav_exists|now apply pav_ejr_1]. Qed.

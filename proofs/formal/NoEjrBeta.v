(* Proposition 3.2: for beta < 1, EJR-beta may be impossible, even in its weak form. *)
From Ejrm Require Import Basics.

(* One agent approves one good. With beta < alpha < 1 she is owed something, but the good does not fit. *)
Theorem prop_3_2_proof : prop_3_2.
Proof.
  intros beta Range. set (t := (1 + beta) / 2). assert (T : beta < t < 1) by (unfold t; lra).
  set (I := {|
    agents := 1; atoms := 1; alpha := t; is_good := fun _ => true; len := fun _ => 1; approves := fun _ _ => true |}).
  assert (C : cohesive I t everyone).
  { repeat split; cbn; try lra. right. field. lra. }
  assert (Nothing : forall A i, allocation I A -> utility I i A = 0).
  { intros A i [HA Size]. destruct (HA O Nat.lt_0_1) as [_ [|]]; auto; cbn in *; lra. }
  exists I. split; [repeat split; cbn; auto; lra|]. split; [easy|].
  intros A. split; intros [HA E]; destruct (E _ _ C) as (i & _ & U); rewrite Nothing in U by auto; lra.
Qed.

(* First facts about goods of any size and ballots with counts, under Hare's quota. *)
From Coq Require Import BinInt.
From Ejrm Require Import Basics.

Section Counts.
Variable E : Counted.Election.
Hypothesis Hare : hare E.
Notation I := (Counted.ballots E).
Notation n := (Counted.card E (Counted.copies E)).

Lemma member_support X i : member I (Counted.support X) i <-> (i < agents I)%nat /\ (0 < X i)%Z.
Proof. unfold member, Counted.support. now rewrite Z.ltb_lt. Qed.

Lemma all_copies_group : Counted.group E (Counted.copies E).
Proof.
  destruct Hare as [(Some & _ & Pos & _) _]. split; [intros i Hi%Pos; lia|].
  exists O. apply member_support. auto.
Qed.

Lemma group_card_pos X : Counted.group E X -> 0 < Counted.card E X.
Proof.
  intros (Part & j & [Hj Xj%IZR_lt]%member_support). apply (Rlt_le_trans _ _ _ Xj).
  apply (term_le_sum _ (fun i => IZR (X i))); auto. intros i Hi. now apply IZR_le, Part.
Qed.

Lemma voters_pos : 0 < n.
Proof. apply group_card_pos, all_copies_group. Qed.

Lemma first_budget_pos : 0 < alpha I / n.
Proof. apply Rdiv_lt_0_compat; [apply Hare|apply voters_pos]. Qed.

Lemma hare_enough t X : Counted.enough E t X -> Counted.card E X >= t * n / alpha I.
Proof. unfold Counted.enough. now destruct Hare as [_ ->]. Qed.

(* A group that is large enough for t starts with at least t between its members. *)
Lemma enough_money t c : c >= t * n / alpha I -> t <= c * (alpha I / n).
Proof.
  intros L. pose proof voters_pos. pose proof first_budget_pos. assert (0 < alpha I) by apply Hare.
  replace t with (t * n / alpha I * (alpha I / n)) by (field; lra). apply Rmult_le_compat_r; lra.
Qed.

Lemma sized_empty_bundle : Counted.bundle E (fun _ => 0).
Proof. intros a Ha. assert (0 < len I a) by now apply Hare. split; [lra|auto]. Qed.

Lemma sized_allocation_same A B : within I A B -> within I B A -> Counted.allocation E A -> Counted.allocation E B.
Proof.
  intros Up Down [HA Fits]. split; [|apply size_le in Down; lra].
  intros a Ha. rewrite (Rle_antisym _ _ (Down a Ha) (Up a Ha)). now apply HA.
Qed.
End Counts.

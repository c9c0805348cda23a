(* With goods of any size and ballots with counts, every outcome of GreedyEJR-M fits and satisfies EJR-M. *)
From Coq Require Import BinInt.
From Ejrm Require Import Basics SizedBasics.

Section Runs.
Variable E : Counted.Election.
Hypothesis Hare : hare E.
Notation I := (Counted.ballots E).
Notation n := (Counted.card E (Counted.copies E)).

(* The agents who were removed pay for the bundle. *)
Lemma sized_greedy_invariant Left A : Counted.greedy_state E Left A ->
  Counted.bundle E A /\ 0 <= Counted.card E Left /\ size I A + Counted.card E Left * (alpha I / n) <= alpha I.
Proof.
  induction 1 as [|Left A X B U _ (_ & _ & IH) [(_ & Part & _ & _ & Q) _] (HU & _ & _ & W)].
  - pose proof (voters_pos E Hare). split; [now apply sized_empty_bundle|]. split; [lra|].
    rewrite size_empty. right. field. lra.
  - split; auto. split; [apply sum_nonneg; intros i Hi%Part; apply IZR_le; lia|].
    replace (Counted.card E (fun i => (Left i - X i)%Z)) with (Counted.card E Left - Counted.card E X).
    + apply (enough_money E Hare) in Q. apply size_le in W. unfold size in *. rewrite sum_add in W. lra.
    + unfold Counted.card. rewrite <- sum_sub. apply sum_ext. intros. now rewrite minus_IZR.
Qed.

Lemma sized_utility_of_common X i B :
  member I X i -> Counted.bundle E B -> within I B (common I X) -> utility I i B = size I B.
Proof.
  intros Hi HB W. apply sum_ext. intros a Ha. specialize (W a Ha). destruct (HB a Ha) as [Range _].
  destruct (common_cases I X a) as [[S _]|[_ Z]]; [now rewrite (S i Hi)|]. destruct approves; simpl; lra.
Qed.

(* The first round that removes a copy of one of Y's ballots grants a claim at least as large as Y's. *)
Lemma sized_greedy_serves Left A Y C : Counted.greedy_state E Left A -> Counted.claims E (Counted.copies E) Y C ->
  Counted.claims E Left Y C \/ Counted.someone E Y A (fun u => u >= size I C).
Proof.
  intros G HC. induction G as [|Left A X B U _ IH [(_ & Part & HB & W & _) Largest] (_ & WA & WB & _)]; auto.
  destruct IH as [Open|(i & Hi & Served)].
  - destruct (classic (exists i, member I (Counted.support Y) i /\ member I (Counted.support X) i))
      as [(i & Yi & Xi)|N]; [right|left].
    + exists i. split; auto. apply Largest in Open. apply (utility_le I i) in WB.
      rewrite (sized_utility_of_common _ i B Xi HB W) in WB. lra.
    + destruct Open as (Some & S & Rest). split; [|split]; auto. intros i Hi.
      specialize (S i Hi). specialize (Part i Hi). enough (~ (0 < Y i /\ 0 < X i)%Z) by lia.
      intros []. apply N. exists i. now rewrite !member_support.
  - right. exists i. apply (utility_le I i) in WA. split; auto; lra.
Qed.
End Runs.

Theorem sized_greedy_proof : sized_greedy.
Proof.
  intros E Out Hare (Left & A & G & Done & Up & Down). split.
  - apply (sized_allocation_same E A); auto. destruct (sized_greedy_invariant E Hare _ _ G) as (HA & P & Money).
    split; auto. pose proof (Rmult_le_pos _ _ P (Rlt_le _ _ (first_budget_pos E Hare))). lra.
  - intros t Y (_ & [Part Some] & Q%(hare_enough E Hare) & _) (C & HC & WC & <-).
    destruct (sized_greedy_serves E Left A Y C G) as [([i [Hi Yi]%member_support] & S & _)|(i & Hi & Served)].
    + do 4 (split; auto).
    + destruct (Done i). apply member_support. specialize (S i Hi). lia.
    + exists i. apply (utility_le _ i) in Up. split; auto; lra.
Qed.

(* The greedy cohesive rule has a best choice whenever a remaining group can afford a positive utility. *)
From Ejrm Require Import Basics Maxima.
Import Counted.

Lemma closed_maximum (S : R -> Prop) x top : S x -> (forall y, S y -> y <= top) ->
  (forall m, (forall e, 0 < e -> exists y, S y /\ m - e < y) -> S m) -> exists m, S m /\ forall y, S y -> y <= m.
Proof.
  intros Sx Bound Closed. destruct (completeness S) as [m Sup]; [now exists top|now exists x|].
  exists m. split; [|apply Sup]. apply Closed. intros e He. apply (below_supremum S m); [auto|lra].
Qed.

(* There are finitely many groups of k agents, so one of them occurs for all e. *)
Lemma cluster_group (F : R -> Copies -> Prop) k :
  (forall e, 0 < e -> exists X, F e X) -> (forall d e X, d <= e -> F d X -> F e X) ->
  exists S : Group, forall e, 0 < e -> exists X, F e X /\ forall i, (i < k)%nat -> support X i = S i.
Proof.
  intros Inhabited Nested. induction k as [|k [S Often]].
  - exists everyone. intros e [X FX]%Inhabited. exists X. split; [auto|lia].
  - set (G b e := exists X, F e X /\ (forall i, (i < k)%nat -> support X i = S i) /\ support X k = b).
    assert (exists b, forall e, 0 < e -> G b e) as [b Hb].
    { destruct (classic (exists d, 0 < d /\ ~ G true d)) as [(d & Hd & N)|N]; [exists false|exists true]; intros e He.
      - destruct (Often (Rmin d e)) as (X & FX & Same); [now apply Rmin_pos|].
        destruct (support X k) eqn:Xk; [destruct N|]; exists X; split; eauto using Rmin_l, Rmin_r.
      - apply NNPP. eauto. }
    exists (fun i => if (i =? k)%nat then b else S i). intros e (X & FX & Same & Last)%Hb.
    exists X. split; auto. intros i Hi. destruct (Nat.eqb_spec i k) as [->|]; auto. apply Same. lia.
Qed.

Section Rounds.
Variable E : Election.
Hypothesis V : valid E.

(* A bundle with goods of any size is a bundle of cake in which each good has distance 0 from its two ends. *)
Let Cake := Build_Instance (agents E) (atoms E) (fun _ => false) (len E) (approves E) (alpha E).

Lemma limit_sized_bundle F : shrinking F -> (forall e B, F e B -> bundle E B) -> exists P, bundle E P /\
  forall g c, lipschitz Cake g -> (forall e B, 0 < e -> F e B -> g B <= c + e) -> g P <= c.
Proof.
  intros Shrinks Bundles. destruct (limit_bundle Cake F Shrinks) as (P & HP & Limit).
  { intros e B HB%Bundles a Ha. split; [now apply HB|discriminate]. }
  exists P. split; auto. intros a Ha. pose proof (proj1 (HP a Ha)) as Range. simpl in Range. split; auto. intros Good.
  enough (Rmin (P a) (len E a - P a) <= 0) as L by (revert L; unfold Rmin; destruct Rle_dec; lra).
  apply (Limit (fun B => Rmin (B a) (len E a - B a))).
  - exists 1. intros A B _ _. rewrite Rmult_1_l. apply Rle_trans with (Rabs (A a - B a)).
    + unfold Rmin. do 2 destruct Rle_dec; split_Rabs; lra.
    + apply (term_le_sum _ (fun a => Rabs (A a - B a))); auto using Rabs_pos.
  - intros e B He HB%Bundles. destruct (proj2 (HB a Ha) Good); unfold Rmin; destruct Rle_dec; lra.
Qed.

Lemma card_of_member Left X i : part_of E Left X -> member E (support X) i -> 1 <= card E X.
Proof.
  intros Part [Hi Xi%Z.ltb_lt]. apply Rle_trans with (IZR (X i)); [apply IZR_le; lia|].
  apply (term_le_sum _ (fun i => IZR (X i))); auto. intros j Hj. now apply IZR_le, Part.
Qed.

Lemma part_of_copies : part_of E (copies E) (copies E).
Proof. intros i Hi. apply V in Hi. lia. Qed.

Lemma price_pos : 0 < card E (copies E) / alpha E.
Proof.
  apply Rdiv_lt_0_compat; [|apply V]. enough (1 <= card E (copies E)) by lra.
  apply (card_of_member _ _ O part_of_copies). split; [|apply Z.ltb_lt]; now repeat apply V.
Qed.

Variable Left : Copies.
Let reaches beta s X B := affords E Left X B beta /\ size E B <= s.

Lemma reaches_weaken beta s gamma r X B : gamma <= beta -> s <= r -> reaches beta s X B -> reaches gamma r X B.
Proof.
  intros Lower Larger [(Some & Part & HB & Pays & Gets) Small]. split; [|lra].
  do 4 (split; auto). intros i Hi%Gets. lra.
Qed.

(* The group of the limit takes all remaining copies of the ballots that occur for all e. *)
Lemma reaches_closed beta s :
  (forall e, 0 < e -> exists X B, reaches (beta - e) (s + e) X B) -> exists X B, reaches beta s X B.
Proof.
  intros Near.
  assert (Nested : forall d e X B, d <= e -> reaches (beta - d) (s + d) X B -> reaches (beta - e) (s + e) X B).
  { intros d e X B L. apply reaches_weaken; lra. }
  destruct (cluster_group (fun e X => exists B, reaches (beta - e) (s + e) X B) (agents E) Near) as [S Often].
  { intros d e X L [B HB]. eauto. }
  destruct (limit_sized_bundle (fun e B => exists X,
    reaches (beta - e) (s + e) X B /\ forall i, (i < agents E)%nat -> support X i = S i)) as (P & HP & Limit).
  { split; [intros e (X & [B HB] & Same)%Often|intros d e B L (X & HB & Same)]; eauto. }
  { intros e B (X & HB & _). apply HB. }
  set (Y i := if S i then Left i else 0%Z). exists Y, P.
  destruct (Often 1 Rlt_0_1) as (X1 & (_B & ([j [Hj Xj]] & Part1 & _) & _) & Same1).
  split; [split; [|split; [|split; [auto|split]]]|].
  - exists j. split; auto. unfold support, Y. rewrite <- Same1, Xj by auto.
    apply Z.ltb_lt in Xj. apply Z.ltb_lt. specialize (Part1 j Hj). lia.
  - intros i Hi%Part1. unfold Y. destruct (S i); lia.
  - apply Rle_ge. replace (size E P * _ / _) with (card E (copies E) / alpha E * size E P) by (unfold Rdiv; ring).
    apply (Limit (fun B => _ * size Cake B)); [apply lipschitz_scale, size_lipschitz|].
    intros e B He (X & [(_ & Part & _ & Pays & _) _] & Same). change (size Cake B) with (size E B).
    enough (card E X <= card E Y) by lra. apply sum_le. intros i Hi. apply IZR_le. specialize (Part i Hi).
    unfold Y. rewrite <- Same by auto. unfold support. destruct (Z.ltb_spec 0 (X i)); lia.
  - intros i [Hi Yi]. enough (- utility E i P <= - beta) by lra. apply (Limit (fun B => - utility E i B)).
    + apply lipschitz_opp. exists 1. intros A B _ _. rewrite Rmult_1_l. apply (utility_distance E).
    + intros e B He (X & [(_ & _ & _ & _ & Gets) _] & Same). enough (utility E i B >= beta - e) by lra.
      apply Gets. split; auto. rewrite Same by auto. unfold support, Y in Yi. now destruct (S i).
  - apply (Limit (size Cake)); [apply size_lipschitz|]. intros e B _ (X & HB & _). apply HB.
Qed.

Lemma best_afforded_exists Z D delta : affords E Left Z D delta -> 0 < delta ->
  exists X B beta, best_afforded E Left X B beta.
Proof.
  intros Some Positive. set (top := size E (len E)).
  assert (Any : forall X B beta, affords E Left X B beta -> reaches beta top X B).
  { intros X B beta HB. split; auto. apply size_le. intros a Ha. now apply HB. }
  destruct (closed_maximum (fun beta => exists X B, reaches beta top X B) delta top) as (beta & Best & Most).
  { eauto. }
  { intros y (X & B & ([i Hi] & _ & HB & _ & Gets) & Small). apply Gets in Hi.
    enough (utility E i B <= size E B) by lra. apply sum_le. intros a [Range _]%HB. destruct approves; simpl; lra. }
  { intros m Near. apply reaches_closed. intros e He. destruct (Near e He) as (y & (X & B & HB) & L).
    exists X, B. revert HB. apply reaches_weaken; lra. }
  destruct (closed_maximum (fun y => exists X B, reaches beta (- y) X B) (- top) 0)
    as (s & (X & B & HB & Small) & Least).
  { now rewrite Ropp_involutive. }
  { intros y (X & B & (_ & _ & HB & _) & Small). enough (0 <= size E B) by lra. apply sum_nonneg, HB. }
  { intros m Near. apply reaches_closed. intros e He. destruct (Near e He) as (y & (X & B & HB) & L).
    exists X, B. revert HB. apply reaches_weaken; lra. }
  exists X, B, beta. split; [apply (Rlt_le_trans _ _ _ Positive); eauto|]. split; auto.
  intros Y C gamma HC. destruct (Most gamma) as [Less| ->]; [eauto|now left|right]. split; auto.
  enough (- size E C <= s) by lra. apply Least. exists Y, C. split; [auto|lra].
Qed.
End Rounds.

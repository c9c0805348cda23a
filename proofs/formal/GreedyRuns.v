(* What every run of GreedyEJR-M guarantees, and how to exhibit a run. *)
From Ejrm Require Import Basics.

Section Runs.
Variable I : Instance.
Hypothesis V : valid I.

Lemma card_subgroup X Y : (forall i, member I X i -> Y i = true) -> card I X <= card I Y.
Proof.
  intros S. apply sum_le. intros i Hi. destruct (X i) eqn:Xi; [rewrite S by easy; lra|].
  apply when_nonneg. lra.
Qed.

Lemma card_remove Left X : (forall i, member I X i -> Left i = true) ->
  card I (fun i => Left i && negb (X i)) = card I Left - card I X.
Proof.
  intros S. unfold card, total. rewrite <- sum_sub. apply sum_ext. intros i Hi.
  destruct (X i) eqn:Xi; [rewrite S by easy|destruct Left]; simpl; lra.
Qed.

Lemma union_max A B : bundle I A -> bundle I B -> union I A B (fun a => Rmax (A a) (B a)).
Proof.
  intros HA HB. split; [|split; [|split]]; intros a Ha; auto using Rmax_l, Rmax_r.
  - apply Rmax_case; auto.
  - destruct (HA a Ha), (HB a Ha). apply Rmax_lub; lra.
Qed.

Lemma greedy_bundle Left A : greedy_state I Left A -> bundle I A.
Proof. destruct 1 as [|? ? ? ? ? _ _ HU]; [now apply empty_bundle|apply HU]. Qed.

(* The agents who were removed pay for the bundle. *)
Lemma greedy_budget Left A : greedy_state I Left A -> size I A + quota I Left <= alpha I.
Proof.
  pose proof (agents_pos I V). induction 1 as [|Left A X B U _ IH [(_ & S & _ & _ & Q) _] (_ & _ & _ & W)].
  - rewrite size_empty. unfold quota. rewrite card_everyone. right. field. lra.
  - apply enough_iff_quota in Q; auto. apply size_le in W. unfold size in W at 2. rewrite sum_add in W.
    unfold quota, size in *. rewrite card_remove by auto. lra.
Qed.

(* The first round that removes a member of Y grants a claim at least as large as Y's. *)
Lemma greedy_serves Left A Y C : greedy_state I Left A -> claims I everyone Y C ->
  claims I Left Y C \/ someone I Y A (fun u => u >= size I C).
Proof.
  intros G HC. induction G as [|Left A X B U _ IH [(_ & _ & HB & W & _) Largest] (_ & WA & WB & _)]; auto.
  destruct IH as [Open|(i & Hi & Served)].
  - destruct (classic (exists i, member I Y i /\ X i = true)) as [(i & Hi & Xi)|N]; [right|left].
    + exists i. split; auto. apply Largest in Open. apply (utility_le I i) in WB.
      rewrite (utility_of_common I X i B) in WB; auto; [lra|]. split; [apply Hi|auto].
    + destruct Open as (Some & S & Rest). split; [|split]; auto.
      intros i Hi. rewrite S by auto. destruct (X i) eqn:Xi; auto. destruct N. eauto.
  - right. exists i. apply (utility_le I i) in WA. split; auto; lra.
Qed.

Lemma greedy_ejr_m Out : greedy I Out -> EJR_M I Out.
Proof.
  intros (Left & A & G & Done & W & W'). split; [split|].
  - intros a Ha. rewrite (Rle_antisym _ _ (W' a Ha) (W a Ha)). now apply (greedy_bundle Left).
  - apply greedy_budget in G. apply size_le in W'. enough (0 <= quota I Left) by lra.
    apply enough_iff_quota; auto. pose proof (card_range I Left). lra.
  - intros t Y HY (C & HC & WC & <-). pose proof (cohesive_member I _ Y V HY) as Some.
    destruct (greedy_serves Left A Y C G) as [([i Hi] & S & _)|(i & Hi & Served)].
    + do 4 (split; auto). apply HY.
    + destruct (Done i). split; [apply Hi|auto].
    + exists i. apply (utility_le I i) in W. split; auto; lra.
Qed.

Lemma claims_wider Left Left' X B : (forall i, member I Left i -> Left' i = true) ->
  claims I Left X B -> claims I Left' X B.
Proof. intros Sub (Some & S & Rest). split; [|split]; auto. intros i Hi. apply Sub. split; [apply Hi|auto]. Qed.

(* A run given by a schedule: for j from k - 1 down to 0, the agents of level j leave with the bundle B j. *)
Lemma greedy_schedule k (level : nat -> nat) (B : nat -> Bundle) Out :
  (forall i, (i < agents I)%nat -> (level i < k)%nat) ->
  (forall j, (j < k)%nat ->
     largest_claim I (fun i => level i <=? j)%nat (fun i => level i =? j)%nat (B j) /\ within I (B j) Out) ->
  (forall a, atom I a -> 0 <= Out a /\ exists j, (j < k)%nat /\ Out a <= B j a) ->
  greedy I Out.
Proof.
  intros Levels Rounds Covered.
  enough (Run : forall j Left A, (j <= k)%nat -> greedy_state I Left A ->
    (forall i, (i < agents I)%nat -> Left i = true <-> (level i < j)%nat) ->
    within I A Out -> (forall l, (j <= l < k)%nat -> within I (B l) A) -> greedy I Out).
  { apply (Run k _ _ (le_n k) (greedy_start I)); [split; auto| |lia]. intros a. apply Covered. }
  induction j; intros Left A Hj G HLeft W Granted.
  - exists Left, A. repeat split; auto.
    + intros i [Hi Li]. apply HLeft in Li; auto. lia.
    + intros a Ha. destruct (Covered a Ha) as (_ & l & Hl & L). apply (Rle_trans _ _ _ L), Granted; auto. lia.
  - destruct (Rounds j Hj) as [[Claim Largest] WB].
    apply (IHj (fun i => Left i && negb (level i =? j)%nat) (fun a => Rmax (A a) (B j a))); [lia| | | |].
    + apply (greedy_round I Left A _ (B j)); auto; [split|].
      * revert Claim. apply claims_wider. intros i [Hi L%Nat.leb_le]. apply HLeft; lia.
      * intros Y C HC. apply (Largest Y). revert HC. apply claims_wider.
        intros i [Hi L]. apply HLeft in L; auto. apply Nat.leb_le. lia.
      * apply union_max; [now apply (greedy_bundle Left)|apply Claim].
    + intros i Hi. rewrite andb_true_iff, negb_true_iff, Nat.eqb_neq, HLeft; lia.
    + intros a Ha. apply Rmax_lub; auto.
    + intros l Hl a Ha. apply Rmax_Rle. destruct (Nat.eq_dec l j) as [->|]; [right; lra|left].
      apply Granted; auto. lia.
Qed.
End Runs.

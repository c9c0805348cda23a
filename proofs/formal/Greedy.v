(* Theorem 3.8: each round of GreedyEJR-M has a largest claim, so a run exists. *)
From Ejrm Require Import Basics Claims ClaimsLargest GreedyRuns.

Section Greedy.
Variable I : Instance.
Hypothesis V : valid I.

(* Among the pairs that satisfy Q, if there are any, one has a largest bundle. *)
Definition has_largest (Q : Group -> Bundle -> Prop) :=
  forall Z D, Q Z D -> exists X B, Q X B /\ forall Y C, Q Y C -> size I C <= size I B.

Lemma has_largest_union P Q S : (forall X B, S X B <-> P X B \/ Q X B) ->
  has_largest P -> has_largest Q -> has_largest S.
Proof.
  intros E HP HQ Z D Some. setoid_rewrite E. apply E in Some.
  destruct (classic (exists X B, P X B)) as [(? & ? & (X & B & PB & MP)%HP)|NP];
  destruct (classic (exists X B, Q X B)) as [(? & ? & (X' & B' & QB & MQ)%HQ)|NQ].
  - destruct (Rle_dec (size I B) (size I B')); [exists X', B'|exists X, B]; split; auto; intros Y C [L%MP|L%MQ]; lra.
  - exists X, B. split; auto. intros Y C [|]; [|destruct NQ]; eauto.
  - exists X', B'. split; auto. intros Y C [|]; [destruct NP|]; eauto.
  - destruct Some; [destruct NP|destruct NQ]; eauto.
Qed.

(* There are finitely many ways to choose among the first k agents. *)
Lemma has_largest_by_group k : forall Q,
  (forall X, has_largest (fun Y C => Q Y C /\ forall i, (i < k)%nat -> Y i = X i)) -> has_largest Q.
Proof.
  induction k; intros Q Each.
  - refine (has_largest_union _ _ _ _ (Each everyone) (Each everyone)). intuition lia.
  - apply IHk. intros X. set (choose b i := if (i =? k)%nat then b else X i : bool).
    refine (has_largest_union _ _ _ _ (Each (choose true)) (Each (choose false))). unfold choose. intros Y C. split.
    + intros [HC E]. destruct (Y k) eqn:Yk; [left|right]; split; auto; intros i Hi.
      all: destruct (Nat.eqb_spec i k) as [->|]; [auto|apply E; lia].
    + intros [[HC E]|[HC E]]; split; auto; intros i Hi; rewrite E by lia; destruct (Nat.eqb_spec i k); auto; lia.
Qed.

Lemma claims_exactly Left X D : claims I Left X D -> exists B, claims I Left X B /\ size I B = exact_claim I X.
Proof.
  intros (Some & S & _). destruct (exact_claim_shared I V X) as (B & HB & W & E). exists B. split; auto.
  do 4 (split; auto). apply enough_iff_quota; auto. rewrite E. apply Rmin_l.
Qed.

Lemma claims_bounded Left X Y C : (forall i, (i < agents I)%nat -> Y i = X i) ->
  claims I Left Y C -> size I C <= exact_claim I X.
Proof.
  intros E (_ & _ & HC & W & Q). apply exact_claim_greatest; auto.
  - apply enough_iff_quota; auto. enough (card I Y <= card I X) by lra.
    apply card_subgroup. intros i [Hi Yi]. now rewrite <- E.
  - exists C. split; [|split]; auto. intros a Ha. apply (Rle_trans _ _ _ (W a Ha)), common_antitone; auto.
    intros i [Hi Xi]. split; [|rewrite E]; auto.
Qed.

Lemma largest_claim_exists Left i : member I Left i -> exists X B, largest_claim I Left X B.
Proof.
  intros Hi. refine (has_largest_by_group (agents I) (claims I Left) _ Left (fun _ => 0) _).
  - intros X Z D [(B & HB & S)%claims_exactly E]. exists Z, B. split; auto. intros Y C [HC E'].
    rewrite S. apply (claims_bounded Left Z Y); auto. intros j Hj. now rewrite E, E'.
  - split; [eauto|]. split; [now intros j []|]. split; [now apply empty_bundle|]. split.
    + intros a. now apply common_bundle.
    + rewrite size_empty. pose proof (card_range I Left). lra.
Qed.

Lemma round_exists Left A : greedy_state I Left A -> (exists i, member I Left i) ->
  exists X B U, largest_claim I Left X B /\ union I A B U.
Proof.
  intros G [i (X & B & L)%largest_claim_exists]. exists X, B. eexists. split; auto.
  apply union_max; [now apply (greedy_bundle I V Left)|apply L].
Qed.

(* Each round removes an agent. *)
Lemma run_ends k : forall Left A, greedy_state I Left A -> card I Left <= INR k -> exists Out, greedy I Out.
Proof.
  induction k; intros Left A G L; destruct (classic (exists i, member I Left i)) as [Some|Done].
  2, 4: exists A, Left, A; repeat split; eauto; intros a _; lra.
  - destruct Some as [i Hi%card_member]. simpl in L. lra.
  - destruct (round_exists Left A G Some) as (X & B & U & HB & HU).
    apply (IHk _ _ (greedy_round I _ _ _ _ _ G HB HU)). destruct HB as [([i Hi%card_member] & S & _) _].
    rewrite card_remove by auto. rewrite S_INR in L. lra.
Qed.
End Greedy.

Theorem thm_3_8_proof : thm_3_8.
Proof.
  intros I V. split; [now apply round_exists|]. split.
  - apply (run_ends I V (agents I) _ _ (greedy_start I)), card_range.
  - intros A M%greedy_ejr_m; auto. split; [apply M|]. auto using cor_3_5_proof.
Qed.

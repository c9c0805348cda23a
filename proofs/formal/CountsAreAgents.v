(* A ballot with count k is k agents: on goods of size 1, the definitions with counts are the paper's. *)
From Coq Require Import FunctionalExtensionality.
From Ejrm Require Import Basics.

Section Expansion.
Variables (E : Counted.Election) (k : nat) (cast : nat -> nat).
Let I := Counted.ballots E.
Let J := expansion I k cast.
Hypotheses (V : valid J) (Hare : Counted.droop E = false) (Range : forall j, (j < k)%nat -> (cast j < agents I)%nat).
Hypothesis Counts : forall i, (i < agents I)%nat ->
  IZR (Counted.copies E i) = card J (fun j => (cast j =? i)%nat).

(* How many members of Y, among the first l agents, cast ballot i. *)
Fixpoint tally (l : nat) (Y : Group) (i : nat) : Z :=
  match l with O => 0%Z | S j => (tally j Y i + Z.b2z (Y j && (cast j =? i)%nat))%Z end.
Definition tallies (Y : Group) (X : Counted.Copies) := forall i, (i < agents I)%nat -> X i = tally k Y i.

Lemma tally_sum l Y i : IZR (tally l Y i) = sum l (fun j => when (Y j && (cast j =? i)%nat) 1).
Proof. induction l; simpl; auto. rewrite plus_IZR, IHl. now destruct andb. Qed.

Lemma tally_range l Y Z i : (forall j, (j < l)%nat -> Y j = true -> Z j = true) -> (0 <= tally l Y i <= tally l Z i)%Z.
Proof.
  induction l as [|l IH]; simpl; intros S; [lia|]. lapply IH; auto. specialize (S l).
  destruct (Y l); [rewrite S by auto|]; destruct (Z l), Nat.eqb; simpl; lia.
Qed.

Lemma tally_without l Y Z i : (forall j, (j < l)%nat -> Y j = true -> Z j = true) ->
  tally l (fun j => Z j && negb (Y j)) i = (tally l Z i - tally l Y i)%Z.
Proof.
  induction l as [|l IH]; simpl; intros S; [lia|]. rewrite IH by auto. specialize (S l).
  destruct (Y l); [rewrite S by auto|]; destruct (Z l), Nat.eqb; simpl; lia.
Qed.

Lemma tally_pos l Y i : (0 < tally l Y i)%Z <-> exists j, ((j < l)%nat /\ Y j = true) /\ cast j = i.
Proof.
  rewrite <- Z.nle_gt. split.
  - induction l as [|l IH]; simpl; [lia|]. destruct andb eqn:B; simpl; intros P.
    + apply andb_true_iff in B as [? ?%Nat.eqb_eq]. exists l. auto.
    + destruct IH as (j & [] & ?); [lia|]. exists j. auto.
  - intros (j & [Hj Yj] & <-) N%IZR_le. rewrite tally_sum in N.
    eapply Rle_trans in N; [|apply term_le_sum with (2 := Hj); intros; apply when_nonneg; lra].
    cbv beta in N. rewrite Yj, Nat.eqb_refl in N. simpl in N. lra.
Qed.

(* Any numbers of copies are those of a group: take the first agents with each ballot. *)
Lemma first_agents Left L X : tallies Left L -> Counted.part_of E L X ->
  exists Y, tallies Y X /\ forall j, Y j = true -> Left j = true.
Proof.
  intros T P. set (Y j := Left j && (tally j Left (cast j) <? X (cast j))%Z). exists Y.
  split; [|now intros j []%andb_true_iff]. intros i Hi. specialize (P i Hi). rewrite T in P by auto.
  enough (forall l, tally l Y i = Z.min (X i) (tally l Left i)) as -> by lia.
  induction l as [|l IH]; simpl; [lia|]. rewrite IH. unfold Y.
  destruct (Nat.eqb_spec (cast l) i) as [->|], (Left l); simpl; try destruct (Z.ltb_spec (tally l Left i) (X i));
    rewrite ?andb_false_r; simpl; lia.
Qed.

Lemma tallies_everyone : tallies everyone (Counted.copies E).
Proof. intros i Hi. apply eq_IZR. now rewrite Counts, tally_sum. Qed.

Lemma tallies_tally Y : tallies Y (tally k Y).
Proof. easy. Qed.

Section OneGroup.
Variables (Y : Group) (X : Counted.Copies).
Hypothesis T : tallies Y X.

Lemma same_total f : sum (agents I) (fun i => IZR (X i) * f i) = total J Y (fun j => f (cast j)).
Proof.
  erewrite sum_ext by (intros i Hi; rewrite T, tally_sum, Rmult_comm, <- sum_scale by auto; reflexivity).
  rewrite sum_swap. apply sum_ext. intros j Hj. rewrite (sum_single _ _ (cast j)), Nat.eqb_refl; auto.
  - destruct (Y j); simpl; lra.
  - intros i _ N%not_eq_sym%Nat.eqb_neq. rewrite N, andb_false_r. simpl. lra.
Qed.

Lemma same_card : Counted.card E X = card J Y.
Proof. unfold card. rewrite <- (same_total (fun _ => 1)). apply sum_ext. intros. lra. Qed.

Lemma same_members i : member I (Counted.support X) i <-> exists j, member J Y j /\ cast j = i.
Proof.
  unfold member at 1, Counted.support. rewrite Z.ltb_lt. split.
  - intros [Hi P]. apply tally_pos. now rewrite <- T.
  - intros M. assert (Hi : (i < agents I)%nat) by (destruct M as (j & [] & <-); auto).
    split; auto. rewrite T by auto. now apply tally_pos.
Qed.

Lemma same_some (P : nat -> Prop) :
  (exists i, member I (Counted.support X) i /\ P i) <-> exists j, member J Y j /\ P (cast j).
Proof. split; [intros (i & (j & M & <-)%same_members & H)|intros (j & M & H); exists (cast j); rewrite same_members]; eauto. Qed.

Lemma same_nonempty : (exists i, member I (Counted.support X) i) <-> exists j, member J Y j.
Proof. split; [intros (i & (j & M & _)%same_members)|intros (j & M); exists (cast j); rewrite same_members]; eauto. Qed.

Lemma same_someone A P : Counted.someone E X A P <-> someone J Y A P.
Proof. apply (same_some (fun i => P (utility I i A))). Qed.

Lemma same_common : common I (Counted.support X) = common J Y.
Proof.
  extensionality a. assert (S : shared I (Counted.support X) a <-> shared J Y a).
  { split; [intros S j M; apply S, same_members; eauto|intros S i (j & M & <-)%same_members; now apply S]. }
  destruct (common_cases I (Counted.support X) a) as [[? ->]|[? ->]], (common_cases J Y a) as [[? ->]|[? ->]]; tauto.
Qed.

Lemma same_pooled A : pooled I (Counted.support X) A = pooled J Y A.
Proof.
  assert (S : forall K Z a, existsb (fun i => Z i && approves K i a) (seq 0 (agents K)) = true <->
    exists i, member K Z i /\ approves K i a = true).
  { intros. rewrite existsb_exists. unfold member.
    split; intros [i H]; exists i; rewrite in_seq, andb_true_iff in *; intuition lia. }
  apply sum_ext. intros a _. f_equal. apply eq_true_iff_eq. rewrite !S. apply (same_some (fun i => approves I i a = true)).
Qed.

Lemma part_of_tallies Left L : tallies Left L -> (forall j, member J Y j -> Left j = true) -> Counted.part_of E L X.
Proof. intros TL S i Hi. rewrite T, TL by auto. apply tally_range. intros. now apply S. Qed.
End OneGroup.

Lemma same_agents : Counted.card E (Counted.copies E) = INR (agents J).
Proof. rewrite (same_card _ _ tallies_everyone). apply card_everyone. Qed.

Lemma same_bundle B : Counted.bundle E B <-> bundle J B.
Proof.
  split; intros H a Ha; destruct (H a Ha) as [R G]; (split; [exact R|]); intros Good;
    pose proof (len_good J a V Ha Good) as L; specialize (G Good); simpl in L; fold I in G |- *; lra.
Qed.

Lemma same_cohesive Y X t : tallies Y X -> Counted.cohesive E t X <-> cohesive J t Y.
Proof.
  intros T. pose proof (cohesive_member J t Y V) as M. pose proof (part_of_tallies Y X T _ _ tallies_everyone) as P.
  unfold Counted.cohesive, Counted.group, Counted.enough. fold I.
  rewrite Hare, same_agents, (same_card Y X T), (same_common Y X T), (same_nonempty Y X T).
  split; [intros (? & _ & ? & ?); now repeat split|]. intros C. specialize (M C). destruct C as (? & ? & ?). auto 6.
Qed.

Lemma same_shares Y X t : tallies Y X -> Counted.shares_exactly E t X <-> shares_exactly J t Y.
Proof.
  intros T. unfold Counted.shares_exactly. fold I. rewrite (same_common Y X T).
  split; intros (B & HB%same_bundle & H); now exists B.
Qed.

Lemma same_axiom {N} (f : N -> R) (P : N -> Counted.Copies -> Prop) (Q : N -> Group -> Prop) A :
  (forall t Y X, tallies Y X -> P t X <-> Q t Y) ->
  (Counted.allocation E A /\ forall t X, Counted.cohesive E (f t) X -> P t X) <->
  (allocation J A /\ forall t Y, cohesive J (f t) Y -> Q t Y).
Proof.
  intros S. unfold Counted.allocation. rewrite same_bundle. split; intros [HA H]; (split; [exact HA|]).
  - intros t Y C. pose proof (tallies_tally Y) as T. now apply (S t _ _ T), H, (same_cohesive Y).
  - intros t X C. destruct (first_agents _ _ X tallies_everyone) as (Y & T & _); [apply C|].
    now apply (S t _ _ T), H, (same_cohesive Y X).
Qed.

Lemma same_claims Left L Y X B : tallies Left L -> tallies Y X -> (forall j, member J Y j -> Left j = true) ->
  Counted.claims E L X B <-> claims J Left Y B.
Proof.
  intros TL T S. pose proof (part_of_tallies Y X T _ _ TL S). unfold Counted.claims, claims. fold I.
  rewrite same_agents, same_bundle, (same_card Y X T), (same_common Y X T), (same_nonempty Y X T).
  split; intros (? & ? & ? & ? & ?); auto 6.
Qed.

Lemma claim_of_agents Left L X B : tallies Left L -> Counted.claims E L X B -> exists Y, tallies Y X /\ claims J Left Y B.
Proof.
  intros TL C. destruct (first_agents _ _ X TL) as (Y & T & S); [apply C|]. exists Y. split; auto.
  apply (same_claims Left L Y X); auto. intros j M. apply S, M.
Qed.

Lemma claim_of_copies Left L Y B : tallies Left L -> claims J Left Y B -> Counted.claims E L (tally k Y) B.
Proof. intros TL C. apply (same_claims Left L Y); auto using tallies_tally. apply C. Qed.

Lemma tallies_without Left L Y X B : tallies Left L -> tallies Y X -> claims J Left Y B ->
  tallies (fun j => Left j && negb (Y j)) (fun i => (L i - X i)%Z).
Proof. intros TL T (_ & S & _) i Hi. rewrite tally_without, TL, T; auto. intros. now apply S. Qed.

Lemma same_greedy Out : Counted.greedy E Out <-> greedy J Out.
Proof.
  assert (Up : forall L A, Counted.greedy_state E L A -> exists Left, tallies Left L /\ greedy_state J Left A).
  { induction 1 as [|L A X B U _ (Left & TL & St) [C Max] [HU%same_bundle Un]].
    - eauto using tallies_everyone, greedy_start.
    - apply (claim_of_agents Left) in C as (Y & T & C); auto. eexists. split; [eapply tallies_without; eauto|].
      apply (greedy_round J Left A Y B); auto; split; auto. intros Z B' C'. eapply Max, claim_of_copies; eauto. }
  assert (Down : forall Left A, greedy_state J Left A -> exists L, tallies Left L /\ Counted.greedy_state E L A).
  { induction 1 as [|Left A Y B U _ (L & TL & St) [C Max] [HU%same_bundle Un]].
    - eauto using tallies_everyone, Counted.greedy_start.
    - eexists. split; [apply (tallies_without _ _ _ _ _ TL (tallies_tally Y) C)|].
      apply (Counted.greedy_round E L A _ B); auto; split; eauto using claim_of_copies.
      intros X B' (Z & _ & C')%(claim_of_agents Left); auto. exact (Max _ _ C'). }
  split; [intros (L & A & (Left & T & St)%Up & N & W); exists Left, A
         |intros (Left & A & (L & T & St)%Down & N & W); exists L, A];
    pose proof (same_nonempty _ _ T) as S; (split; [exact St|split; [|exact W]]); intros i M;
    [destruct (proj2 S)|destruct (proj1 S)]; eauto; eapply N; eauto.
Qed.

Definition same_money (m b : nat -> R) := forall j, (j < k)%nat -> b j = m (cast j).

Lemma same_affordable A m b a x rho : same_money m b -> Counted.affordable E A m a x rho <-> affordable J A b a x rho.
Proof.
  intros M. unfold Counted.affordable, affordable. fold I. rewrite (same_total _ _ tallies_everyone).
  replace (total J _ _) with (sum (agents J) (payment J b a x rho))
    by (apply sum_ext; intros j Hj; unfold payment; now rewrite M).
  split; intros (Ha & R & G & H); (split; [exact Ha|split; [exact R|split; [|exact H]]]); intros Good;
    pose proof (len_good J a V Ha Good) as L; specialize (G Good); simpl in L; lra.
Qed.

Lemma same_mes Out : Counted.mes E Out <-> mes J Out.
Proof.
  assert (Start : same_money (fun _ => alpha I / Counted.card E (Counted.copies E)) (fun _ => alpha J / INR (agents J))).
  { now rewrite same_agents. }
  assert (Step : forall m b a x rho, same_money m b ->
    same_money (fun i => m i - payment I m a x rho i) (fun j => b j - payment J b a x rho j)).
  { intros m b a x rho M j Hj. unfold payment. now rewrite M. }
  assert (Up : forall A m, Counted.mes_state E A m -> exists r b, same_money m b /\ mes_state J false r A b).
  { induction 1 as [|A m a x rho _ (r & b & M & St) F Min]; [eauto using mes_start|].
    do 2 eexists. split; [apply Step, M|]. apply mes_round; [exact St|now apply (same_affordable A m)| |easy].
    intros c y p F'%(same_affordable A m); eauto. }
  assert (Down : forall r A b, mes_state J false r A b -> exists m, same_money m b /\ Counted.mes_state E A m).
  { induction 1 as [|r A b a x rho _ (m & M & St) F Min _]; [eauto using Counted.mes_start|].
    eexists. split; [apply Step, M|]. apply Counted.mes_round; [exact St|now apply (same_affordable A m b)|].
    intros c y p F'%(same_affordable A m b); eauto. }
  split; [intros (A & m & (r & b & M & St)%Up & N & W); exists r, A, b
         |intros (r & A & b & (m & M & St)%Down & N & W); exists A, m];
    (split; [exact St|split; [|exact W]]); intros a x rho F; now apply (N a x rho), (same_affordable A m b).
Qed.

Lemma expansion_agrees : same_definitions E J.
Proof.
  intros A beta. repeat lazymatch goal with |- _ /\ _ => split end; try apply same_greedy; try apply same_mes;
    apply same_axiom; intros t Y X T; unfold common_cake; fold I;
    rewrite ?(same_shares Y X _ T), ?(same_someone Y X T), ?(same_pooled Y X T), ?(same_common Y X T); reflexivity.
Qed.
End Expansion.

Theorem counts_are_agents_proof : counts_are_agents.
Proof. exact expansion_agrees. Qed.

Theorem special_case_proof : special_case.
Proof.
  intros [n m good length approved size] V E. split.
  - destruct V as (N & [P _] & L). repeat split; auto. intros a Ha. now apply L.
  - apply (expansion_agrees E n (fun j => j)); auto. intros i Hi. symmetry. exact (sum_at n i 1 Hi).
Qed.

(* An instance in which no allocation satisfies both EJR-M and strong EJR-1. Model-derived and not peer-reviewed. *)
From Coq Require Import PeanoNat.
From Ejrm Require Import Basics.
Import ListNotations.

(* There are two stars, each with a centre and two leaves, and each leaf l < 4 has a partner. The leaf shares the good
   g l and the cake d l with its centre, and the good h l with its partner, who alone approves the cake e l.
   All leaves share the goods c1 and c2 and the cake f. *)
Local Notation g l := l%nat (only parsing).
Local Notation h l := (4 + l)%nat (only parsing).
Local Notation c1 := 8%nat (only parsing).
Local Notation c2 := 9%nat (only parsing).
Local Notation d l := (10 + l)%nat (only parsing).
Local Notation e l := (14 + l)%nat (only parsing).
Local Notation f := 18%nat (only parsing).

Definition has (l : list nat) a := existsb (Nat.eqb a) l.
Definition star_ballots x y :=
  repeat [g x; g y; d x; d y] 5 ++
  flat_map (fun l => repeat [g l; h l; c1; c2; d l; f] 2 ++ repeat [h l; e l] 3) [x; y].
Definition stars := {|
  agents := 30; atoms := 19; alpha := 6;
  is_good := fun a => (a <? d 0)%nat;
  len := fun a => if (a <? d 0)%nat then 1
    else if (a <? e 0)%nat then 2 / 5 else if (a <? f)%nat then 3 / 5 else 1 / 10;
  approves := fun i => has (nth i (star_ballots 0 1 ++ star_ballots 2 3) []) |}.

Local Ltac evaluate := cbv - [Rplus Rmult Rinv IZR Rle Rlt Rge Rgt].

Lemma stars_valid : valid stars.
Proof.
  split; [simpl; lia|]. split; [evaluate; lra|]. intros a _. cbn [len is_good stars].
  destruct (a <? d 0)%nat; [split; auto; lra|]. split; [|discriminate]. destruct (a <? e 0)%nat, (a <? f)%nat; lra.
Qed.

(* Sums over lists evaluate to their non-zero terms alone. *)
Definition sum_over (l : list nat) (B : nat -> R) := fold_right (fun a s => B a + s) 0 l.

Lemma sum_when k p B : sum k (fun a => when (p a) (B a)) = sum_over (filter p (seq 0 k)) B.
Proof.
  induction k; [reflexivity|]. rewrite seq_S, filter_app. simpl. rewrite IHk. clear IHk.
  induction (filter p (seq 0 k)); simpl; [destruct (p k); simpl|]; lra.
Qed.

Section Approvers.
Variable I : Instance.
Hypothesis V : valid I.

Definition approvers (S : list nat) : Group := fun i => forallb (approves I i) S.
Definition approver_list S := filter (approvers S) (seq 0 (agents I)).
Definition whole (T : list nat) : Bundle := fun a => when (has T a) (len I a).
(* Some ballot that contains S gets at least t. *)
Definition one_gets A S t := fold_right (fun ballot P => sum_over ballot A >= t \/ P) False
  (nodup (list_eq_dec Nat.eq_dec) (map (fun i => filter (approves I i) (seq 0 (atoms I))) (approver_list S))).

Lemma someone_gets A S t : someone I (approvers S) A (fun u => u >= t) -> one_gets A S t.
Proof.
  intros (i & [Hi Xi] & U). unfold utility, size in U. rewrite sum_when in U. unfold one_gets.
  set (l := nodup _ _). assert (L : In (filter (approves I i) (seq 0 (atoms I))) l).
  { apply nodup_In, in_map_iff. exists i. split; [reflexivity|]. apply filter_In. split; auto.
    apply in_seq. split; [apply Nat.le_0_l|exact Hi]. }
  clearbody l. induction l; destruct L as [->|L] || destruct L; [left|right]; auto.
Qed.

Lemma whole_within S T : incl T S -> within I (whole T) (common I (approvers S)).
Proof.
  intros Sub a Ha. unfold whole. destruct (has T a) eqn:E; [|now apply common_bundle].
  apply existsb_exists in E as (b & Hb & <-%Nat.eqb_eq). rewrite common_shared; [apply Rle_refl|].
  intros i [_ Xi]. apply (proj1 (forallb_forall _ _) Xi). auto.
Qed.

Lemma approvers_cohesive S T t : incl T S -> 0 < t <= size I (whole T) ->
  t * INR (agents I) / alpha I <= sum_over (approver_list S) (fun _ => 1) -> cohesive I t (approvers S).
Proof.
  intros Sub%whole_within%size_le Range Many. split; [lra|]. split; [|lra].
  unfold card, total. rewrite sum_when. now apply Rle_ge.
Qed.

(* The approvers of S claim all of T. *)
Lemma ejr_m_demand A S T t : EJR_M I A -> incl T S ->
  0 < t /\ sum_over (filter (has T) (seq 0 (atoms I))) (len I) = t /\
  t * INR (agents I) / alpha I <= sum_over (approver_list S) (fun _ => 1) -> one_gets A S t.
Proof.
  intros [_ Fair] Sub (P & Size & Many). rewrite <- sum_when in Size. change (size I (whole T) = t) in Size.
  apply someone_gets, Fair; [apply (approvers_cohesive S T); auto; lra|].
  exists (whole T). split; [|split]; auto using whole_within. intros a Ha. unfold whole.
  pose proof (len_pos _ a V Ha). pose proof (len_good _ a V Ha).
  destruct has; cbn [when]; split; auto; lra.
Qed.
End Approvers.

Section Allocation.
Variable A : Bundle.
Hypothesis Fair : EJR_M stars A.
Let demand S T t := ejr_m_demand stars stars_valid A S T t Fair.

Lemma good_whole a : (a <? d 0)%nat = true -> A a = 0 \/ A a = 1.
Proof. intros G. apply Fair; auto. apply Nat.ltb_lt in G. unfold atom. simpl. lia. Qed.

Definition leaf_gets l := A (g l) + A (h l) + A (d l) + (A c1 + A c2) + A f.
Definition leaf_cost l := A (g l) + A (h l) + A (d l) + A (e l).
Definition is_star x y := (x = 0 /\ y = 1 \/ x = 2 /\ y = 3)%nat.

Lemma centre_demand x y : is_star x y -> A (g x) + A (g y) + A (d x) + A (d y) >= 1.
Proof.
  intros Star. generalize (demand [g x; g y] [g x] 1 ltac:(intros ?; simpl; tauto)).
  destruct Star as [[-> ->]|[-> ->]]; evaluate; intros D; specialize (D ltac:(lra)); lra.
Qed.

Lemma leaf_demand x y l : is_star x y -> l = x \/ l = y ->
  A (g x) + A (g y) + A (d x) + A (d y) >= 7 / 5 \/ leaf_gets l >= 7 / 5.
Proof.
  intros Star Leaf. generalize (demand [g l; d l] _ (7 / 5) (incl_refl _)).
  destruct Star as [[-> ->]|[-> ->]], Leaf as [-> | ->]; evaluate; intros D; specialize (D ltac:(lra)); lra.
Qed.

(* The partner claims 3/5 alone, and 1 together with the leaf. *)
Lemma partner_demand l : (l < 4)%nat ->
  A (h l) = 1 /\ 0 <= A (e l) \/ A (h l) = 0 /\ A (e l) >= 3 / 5 /\ leaf_gets l >= 1.
Proof.
  intros Hl. assert (Range : 0 <= A (e l) <= len stars (e l)) by (apply Fair; unfold atom; simpl; lia).
  destruct (good_whole (h l)) as [H|H]; [apply Nat.ltb_lt; lia|right|left; tauto].
  generalize (demand [e l] _ (3 / 5) (incl_refl _)), (demand [h l] _ 1 (incl_refl _)).
  revert Range H. destruct l as [|[|[|[|]]]]; [..|lia].
  all: evaluate; intros Range H Alone Both; specialize (Alone ltac:(lra)); specialize (Both ltac:(lra)); lra.
Qed.

Lemma star_cost x y : is_star x y -> let cost := leaf_cost x + leaf_cost y in
  11 / 5 <= cost /\ (A c1 + A c2 = 1 -> 13 / 5 - A f <= cost) /\
  (A c1 + A c2 = 0 -> 3 <= cost /\ (cost <= 3 -> leaf_gets x <= 3 / 2 /\ leaf_gets y <= 3 / 2)).
Proof.
  intros Star. assert (F : 0 <= A f <= 1 / 10) by apply (bundle_range stars A f (proj1 (proj1 Fair)) (le_n _)).
  assert (Leaf : forall l, l = x \/ l = y -> (l < 4)%nat /\ (A (g l) = 0 \/ A (g l) = 1) /\ 0 <= A (d l) <= 2 / 5).
  { intros l L. assert (Hl : (l < 4)%nat) by (unfold is_star in Star; lia).
    split; [auto|]. split; [apply good_whole, Nat.ltb_lt; lia|].
    replace (2 / 5) with (len stars (d l)) by (destruct l as [|[|[|[|]]]]; reflexivity || lia).
    apply Fair. unfold atom. simpl. lia. }
  destruct (Leaf x) as (X%partner_demand & Gx & Dx), (Leaf y) as (Y%partner_demand & Gy & Dy); auto.
  pose proof (centre_demand x y Star) as Centre.
  pose proof (leaf_demand x y x Star (or_introl eq_refl)) as Lx.
  pose proof (leaf_demand x y y Star (or_intror eq_refl)) as Ly.
  clear Leaf Star. unfold leaf_cost, leaf_gets in *. cbv zeta.
  destruct Gx as [Gx|Gx], Gy as [Gy|Gy]; [clear - Gx Gy Dx Dy Centre; exfalso; lra|..]; destruct X, Y; lra.
Qed.

(* The eight agents in the leaves claim 8/5. *)
Lemma strong_demand : strong_EJR_1 stars A ->
  1 / 10 <= A f \/ leaf_gets 0 >= 8 / 5 \/ leaf_gets 1 >= 8 / 5 \/ leaf_gets 2 >= 8 / 5 \/ leaf_gets 3 >= 8 / 5.
Proof.
  intros [_ Strong]. destruct (Strong (8 / 5) (approvers stars [c1; c2])) as [[Cake _]|U%someone_gets].
  - apply (approvers_cohesive _ stars_valid _ _ _ (incl_refl _)); evaluate; lra.
  - left. exact (Cake f (le_n _)).
  - right. revert U. evaluate. lra.
Qed.

Lemma stars_not_strong : ~ strong_EJR_1 stars A.
Proof.
  intros Demand%strong_demand.
  assert (Size : leaf_cost 0 + leaf_cost 1 + (leaf_cost 2 + leaf_cost 3) + (A c1 + A c2) + A f <= 6).
  { generalize (proj2 (proj1 Fair)). evaluate. lra. }
  assert (F : 0 <= A f <= 1 / 10) by apply (bundle_range stars A f (proj1 (proj1 Fair)) (le_n _)).
  destruct (star_cost 0 1) as (Least & One & None); [now left|].
  destruct (star_cost 2 3) as (Least' & One' & None'); [now right|].
  assert (C : A c1 + A c2 = 0 \/ A c1 + A c2 = 1).
  { generalize (good_whole c1 eq_refl), (good_whole c2 eq_refl). clear - Size F Least Least'. lra. }
  destruct C as [C|C].
  - destruct (None C) as [Cost Gets], (None' C) as [Cost' Gets']. clear One One' None None'. lra.
  - specialize (One C). specialize (One' C). clear - Size F C One One'. lra.
Qed.
End Allocation.

Theorem ejr_m_vs_strong_ejr_1_proof : ejr_m_vs_strong_ejr_1.
Proof. exists stars. split; [apply stars_valid|]. intros A [Fair Strong]. exact (stars_not_strong A Fair Strong). Qed.

(* The core can be empty, and MNW can lie outside it with cake alone. Model-derived and not peer-reviewed. *)
From Coq Require Import PeanoNat.
From Ejrm Require Import Basics Mnw.
Import ListNotations.

(* Agents i and j, who may be the same, can afford no bundle that both prefer. *)
Lemma core_pair I A i j B : valid I -> Counted.core (one_each I) A -> (i < agents I)%nat -> bundle I B ->
  size I B <= quota I (fun k => (k =? i)%nat || (k =? j)%nat) ->
  utility I i B <= utility I i A \/ utility I j B <= utility I j A.
Proof.
  intros V [_ Stable] Hi HB Q. set (X := fun k => (k =? i)%nat || (k =? j)%nat) in Q.
  destruct (Stable (fun k => if X k then 1 else 0)%Z B) as (k & [_ Xk] & U).
  - split; [intros k _; simpl; destruct (X k); lia|].
    exists i. split; auto. unfold Counted.support, X. now rewrite Nat.eqb_refl.
  - intros a Ha. destruct (HB a Ha) as [Range Whole]. split; auto. intros G. simpl. rewrite (len_good I a); auto.
  - apply (enough_iff_quota I _ _ V) in Q. unfold Counted.enough, Counted.card. simpl.
    rewrite sum_const, Rmult_1_r, (sum_ext _ _ (fun k => when (X k) 1)); auto. intros k _. now destruct (X k).
  - unfold Counted.support, X in Xk. simpl in U.
    destruct (Nat.eqb_spec k i) as [<-|]; [lra|]. destruct (Nat.eqb_spec k j) as [<-|]; [lra|easy].
Qed.

Lemma core_allocation I A : valid I -> Counted.core (one_each I) A -> allocation I A.
Proof.
  intros V [[HA Size] _]. split; auto. intros a Ha. destruct (HA a Ha) as [Range Whole].
  split; auto. intros G. rewrite <- (len_good I a); auto.
Qed.

(* Atom i < 3 is the private cake of agent i, and atom 3 + i is the good of the other two. *)
Definition triangle := {|
  agents := 3; atoms := 6; alpha := 9 / 5; is_good := fun a => (3 <=? a)%nat; len := fun _ => 1;
  approves := fun i a => if (a <? 3)%nat then (a =? i)%nat else negb (a =? 3 + i)%nat |}.

Lemma triangle_valid : valid triangle.
Proof. unfold valid, size. simpl. repeat split; auto; lra. Qed.

Section Triangle.
Variable A : Bundle.
Hypothesis Stable : Counted.core (one_each triangle) A.

Lemma triangle_alone i : (i < 3)%nat -> 3 / 5 <= utility triangle i A.
Proof.
  intros Hi. set (B := fun a => when (a =? i)%nat (3 / 5)).
  assert (U : utility triangle i B = 3 / 5) by (destruct i as [|[|[|]]]; [cbn; lra..|lia]).
  destruct (core_pair triangle A i i B triangle_valid Stable Hi); try lra.
  - intros a _. unfold B. cbn [is_good len triangle]. rewrite Nat.leb_le.
    destruct (Nat.eqb_spec a i); simpl; split; intros; auto; lra || lia.
  - unfold quota. destruct i as [|[|[|]]]; [cbn; lra..|lia].
Qed.

(* Two agents can afford their good and 1/5 of the cake of the first. *)
Lemma triangle_pair i j : In (i, j) [(0, 1); (1, 0); (0, 2); (2, 0); (1, 2); (2, 1)]%nat ->
  6 / 5 <= utility triangle i A \/ 1 <= utility triangle j A.
Proof.
  intros Pair. set (B := fun a => if (a =? i)%nat then 1 / 5 else when (a =? 6 - i - j)%nat 1).
  assert (Facts : (i < 3)%nat /\ utility triangle i B = 6 / 5 /\ utility triangle j B = 1 /\
                  size triangle B <= quota triangle (fun k => (k =? i)%nat || (k =? j)%nat)).
  { unfold quota. repeat destruct Pair as [[= <- <-]|Pair]; [(split; [lia|cbn; lra])..|easy]. }
  destruct Facts as (Hi & <- & <- & Q). apply core_pair; auto using triangle_valid.
  intros a _. unfold B. cbn [is_good len triangle]. rewrite Nat.leb_le.
  destruct (Nat.eqb_spec a i); [split; [lra|lia]|]. destruct Nat.eqb; simpl; lra.
Qed.

(* With no good, two agents have less than 1. With one, the third agent needs 3/5 and blocks with one of the others. *)
Lemma triangle_blocked : False.
Proof.
  destruct (core_allocation _ _ triangle_valid Stable) as [HA Size]. unfold bundle, atom in HA. simpl in HA.
  destruct (HA 0%nat) as [[P0 _] _], (HA 1%nat) as [[P1 _] _], (HA 2%nat) as [[P2 _] _]; try lia.
  destruct (HA 3%nat) as [_ [G0|G0]], (HA 4%nat) as [_ [G1|G1]], (HA 5%nat) as [_ [G2|G2]]; auto; clear HA.
  all: cbn in Size; try lra.
  - generalize (triangle_pair 0 1 ltac:(simpl; auto)), (triangle_pair 0 2 ltac:(simpl; auto)),
      (triangle_pair 1 2 ltac:(simpl; auto 6)). cbn. lra.
  - generalize (triangle_alone 2 ltac:(lia)), (triangle_pair 0 2 ltac:(simpl; auto)),
      (triangle_pair 1 2 ltac:(simpl; auto 6)). cbn. lra.
  - generalize (triangle_alone 1 ltac:(lia)), (triangle_pair 0 1 ltac:(simpl; auto)),
      (triangle_pair 2 1 ltac:(simpl; auto 7)). cbn. lra.
  - generalize (triangle_alone 0 ltac:(lia)), (triangle_pair 1 0 ltac:(simpl; auto)),
      (triangle_pair 2 0 ltac:(simpl; auto)). cbn. lra.
Qed.
End Triangle.

Theorem empty_core_proof : empty_core.
Proof. exists triangle. split; [apply triangle_valid|]. split; [reflexivity|exact triangle_blocked]. Qed.

(* Atom i < 3 is the private cake of agent i. Agents 0 and 1 share atom 3. *)
Definition couple := {|
  agents := 3; atoms := 4; alpha := 3; is_good := fun _ => false; len := fun a => if (a <? 3)%nat then 2 else 1;
  approves := fun i a => (a =? i)%nat || (a =? 3)%nat && (i <? 2)%nat |}.

Lemma couple_valid : valid couple.
Proof. split; [simpl; lia|]. split; [cbn; lra|]. intros a _. split; [|easy]. simpl. destruct Nat.ltb; lra. Qed.

Lemma couple_bundle x z : 0 <= x <= 2 -> 0 <= z <= 2 -> bundle couple (amounts [x; x; z; 1]).
Proof. intros X Z a Ha. split; [|easy]. unfold atom in Ha. destruct a as [|[|[|[|]]]]; cbn in *; lra || lia. Qed.

(* The inequality of the arithmetic and geometric means, with the loss from an unequal factor. *)
Lemma product_of_three x y z : 0 <= x -> 0 <= y -> 0 <= z -> x + y + z <= 4 ->
  x * y * z <= 64 / 27 - (x - 4 / 3)² / 3.
Proof.
  intros X Y Z Sum. assert (Two : y * z <= (4 - x)² / 4) by (pose proof (Rle_0_sqr (y - z)); unfold Rsqr in *; nra).
  apply (Rmult_le_compat_l x) in Two; auto.
  pose proof (Rmult_le_pos _ (4 - x) (Rle_0_sqr (x - 4 / 3)) ltac:(lra)). unfold Rsqr in *. lra.
Qed.

Lemma couple_nash B i : allocation couple B -> (i < 2)%nat ->
  nash couple everyone B <= 64 / 27 - (utility couple i B - 4 / 3)² / 3.
Proof.
  intros [HB Size] Hi. pose (u := fun j => utility couple j B).
  assert (Sum : u 0%nat + u 1%nat + u 2%nat <= 4).
  { pose proof (bundle_range couple B 3 HB (le_n 4)). cbn in *. lra. }
  replace (nash couple everyone B) with (u i * u (1 - i)%nat * u 2%nat) by (destruct i as [|[|]]; [cbn; ring..|lia]).
  apply product_of_three; try now apply utility_nonneg. fold (u i). destruct i as [|[|]]; simpl Nat.sub; lra || lia.
Qed.

(* MNW gives everybody 4/3, and agents 0 and 1 can afford 3/2 each. *)
Theorem mnw_not_in_core_proof : mnw_not_in_core.
Proof.
  set (Equal := amounts [1 / 3; 1 / 3; 4 / 3; 1]). set (Better := amounts [1 / 2; 1 / 2; 0; 1]).
  assert (Fits : allocation couple Equal) by (split; [apply couple_bundle|cbn]; lra).
  assert (Serves : serves_all couple Equal) by (intros [|[|[|i]]] Hi; cbn in *; lra || lia).
  assert (Value : nash couple everyone Equal = 64 / 27) by (cbn; lra).
  exists couple. split; [apply couple_valid|]. split; [easy|]. split.
  - exists Equal. apply mnw_of_all; auto. intros B HB.
    pose proof (couple_nash B 0 HB ltac:(lia)). pose proof (Rle_0_sqr (utility couple 0 B - 4 / 3)). lra.
  - intros A M Stable. pose proof (mnw_serves_all _ _ _ M Fits Serves) as All.
    destruct M as [HA Best]. destruct (Best _ Fits) as [_ L]. rewrite !nash_of_all, Value in L by auto.
    assert (Less : forall i, (i < 2)%nat -> utility couple i A < utility couple i Better).
    { intros i Hi. replace (utility couple i Better) with (3 / 2) by (destruct i as [|[|]]; [cbn; lra..|lia]).
      pose proof (couple_nash A i HA Hi). unfold Rsqr in *. nra. }
    destruct (core_pair couple A 0 1 Better couple_valid Stable) as [U|U].
    + simpl. lia.
    + apply couple_bundle; lra.
    + unfold quota. cbn. lra.
    + apply (Rle_not_lt _ _ U), Less. lia.
    + apply (Rle_not_lt _ _ U), Less. lia.
Qed.

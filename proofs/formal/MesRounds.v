(* A run of Generalized MES that never stops short in a cell (erratum 8) has few rounds, and one such run ends. *)
From Ejrm Require Import Basics MesRoots MesPayments.

Definition positives k (f : nat -> R) := sum k (fun j => if Rlt_dec 0 (f j) then 1 else 0).

Lemma positives_range k f : 0 <= positives k f <= INR k.
Proof.
  rewrite <- (Rmult_1_r (INR k)), <- sum_const.
  split; [apply sum_nonneg|apply sum_le]; intros; destruct Rlt_dec; lra.
Qed.

Lemma positives_le k f g : (forall j, f j <= g j) -> positives k f <= positives k g.
Proof. intros L. apply sum_le. intros j _. specialize (L j). do 2 destruct Rlt_dec; lra. Qed.

Lemma positives_drop k f g j :
  (forall i, f i <= g i) -> (j < k)%nat -> f j <= 0 < g j -> positives k f + 1 <= positives k g.
Proof.
  intros L Hj Drop. rewrite <- (sum_at k j 1 Hj). unfold positives. rewrite <- sum_add. apply sum_le.
  intros i _. specialize (L i). destruct (Nat.eqb_spec i j) as [->|]; simpl; do 2 destruct Rlt_dec; lra.
Qed.

Section Rounds.
Variable I : Instance.
Hypothesis V : valid I.

Section State.
Variables (A : Bundle) (b : nat -> R).
Hypotheses (HA : bundle I A) (B : no_debt b).
Let offer := affordable I A b.

Lemma good_taken_whole a x rho : offer a x rho -> is_good I a = true -> x = len I a - A a.
Proof.
  intros (Ha & X & G & _) Ga. specialize (G Ga).
  pose proof (len_good I a V Ha Ga). pose proof (bundle_range I A a HA Ha). lra.
Qed.

(* If no backer is drained, all pay equally, and they can go on at the same price. *)
Lemma largest_amount_exhausts a x rho : offer a x rho -> (forall x', offer a x' rho -> x' <= x) ->
  x = len I a - A a \/ exists i, member I (backers I b a) i /\ b i <= x * rho.
Proof.
  intros O Largest. destruct (is_good I a) eqn:G; [eauto using good_taken_whole|].
  pose proof (price_ge_equal_share I _ _ _ _ _ O) as Share. destruct O as (Ha & X & _ & P & E).
  assert (Pos : 0 < rho) by (destruct P as [|<-]; lra). clear Share.
  apply NNPP. intros [Left N]%not_or_and.
  assert (Rich : forall i, member I (backers I b a) i -> x * rho < b i) by (intros; apply Rnot_le_lt; eauto).
  destruct (room_below (agents I) (member I (backers I b a)) (fun i => (b i - x * rho) / rho) (len I a - A a - x))
    as (d & D & Room); [lra| |].
  { intros i _ Hi. specialize (Rich i Hi). apply Rdiv_lt_0_compat; lra. }
  enough (x + d <= x) by lra. apply Largest. repeat split; auto; try lra; [congruence|].
  fold (raised I b a x rho) in E. fold (raised I b a (x + d) rho).
  rewrite raised_equally in E by (auto using Rlt_le; nra).
  assert (One : rho * card I (backers I b a) = 1) by nra.
  rewrite raised_equally; [rewrite Rmult_assoc, One; lra|auto|nra|].
  intros i Hi. specialize (Room i (proj1 Hi) Hi).
  replace (b i) with ((x + (b i - x * rho) / rho) * rho) by (field; lra). apply Rmult_le_compat_r; lra.
Qed.

Definition cheapest_among (P : nat -> Prop) a x rho :=
  offer a x rho /\ forall a' x' rho', P a' -> offer a' x' rho' -> rho <= rho'.

Lemma cheapest_good a x rho : offer a x rho -> is_good I a = true -> exists r, cheapest_among (eq a) a x r.
Proof.
  intros (Ha & X & G & P & E) Ga.
  destruct (least_root (fun r => raised I b a x r - x) 0 rho) as (r & Pr & Er & Least); [|auto|unfold raised; lra|].
  { apply (surplus_continuous I b a (fun _ => x) (fun r => r)); reg. }
  unfold raised in *. exists r. split; [repeat split; auto; lra|].
  intros _ x' r' <- (_ & _ & G' & P' & E'). rewrite (G' Ga), <- (G Ga) in E'. apply Least; lra.
Qed.

(* A small enough piece of cake costs each backer the same. *)
Lemma cheapest_cake a x rho : offer a x rho -> is_good I a = false -> exists y r, cheapest_among (eq a) a y r.
Proof.
  intros O G. pose proof (price_ge_equal_share I _ _ _ _ _ O) as Share. destruct O as (Ha & X & _ & P & _).
  set (m := card I (backers I b a)) in *. assert (M : 0 < m) by nra.
  pose proof (Rinv_0_lt_compat m M) as Pos. assert (One : / m * m = 1) by (field; lra).
  destruct (room_below (agents I) (member I (backers I b a)) (fun i => b i * m) x) as (y & Y & Room); [lra| |].
  { intros i _ [_ Hi]. unfold backers in Hi. destruct Rlt_dec; [nra|easy]. }
  exists y, (/ m). split.
  - repeat split; auto; try lra; [congruence|]. fold (raised I b a y (/ m)).
    rewrite raised_equally; [fold m; field; lra|auto|nra|]. intros i Hi. specialize (Room i (proj1 Hi) Hi).
    replace (b i) with (b i * m * / m) by (field; lra). apply Rmult_le_compat_r; lra.
  - intros _ x' r <- O%price_ge_equal_share. fold m in O. apply (Rmult_le_reg_r m); lra.
Qed.

Lemma cheapest_below k : (forall a x rho, (a < k)%nat -> ~ offer a x rho) \/
  exists a x rho, cheapest_among (fun c => c < k)%nat a x rho.
Proof.
  induction k as [|k IH]; [left; lia|].
  assert (Cases : forall c, (c < S k -> c < k \/ k = c)%nat) by lia.
  destruct (classic (exists x rho, offer k x rho)) as [(x0 & r0 & O)|None].
  - assert (exists y r, cheapest_among (eq k) k y r) as (y & r & Ok & Lk)
      by (destruct (is_good I k) eqn:G; eauto using cheapest_good, cheapest_cake).
    right. destruct IH as [None|(a & x & rho & Oa & La)]; [|destruct (Rle_or_lt r rho)].
    + exists k, y, r. split; auto. intros c z s [Hc|Hc]%Cases Oc; [now apply None in Oc|eauto].
    + exists k, y, r. split; auto. intros c z s [Hc|Hc]%Cases Oc; eauto using Rle_trans.
    + exists a, x, rho. split; auto. intros c z s [Hc|Hc]%Cases Oc; eauto using Rle_trans, Rlt_le.
  - destruct IH as [Nothing|(a & x & rho & Oa & La)]; [left|right].
    + intros c z s [Hc| <-]%Cases; eauto.
    + exists a, x, rho. split; auto. intros c z s [Hc| <-]%Cases Oc; [|exfalso]; eauto.
Qed.

Lemma largest_amount a x rho : offer a x rho -> exists y, offer a y rho /\ forall x', offer a x' rho -> x' <= y.
Proof.
  intros O. pose proof (good_taken_whole a x rho O) as Whole. destruct O as (Ha & X & G & P & E).
  destruct (largest_root (fun y => raised I b a y rho - y) (len I a - A a) x) as (y & Ly & Ey & Top);
    [apply (surplus_continuous I b a (fun y => y) (fun _ => rho)); reg| | |]; unfold raised in *; try lra.
  assert (x <= y) by (apply Top; lra). exists y. split.
  - repeat split; auto; try lra. intros Ga. specialize (G Ga). specialize (Whole Ga). lra.
  - intros x' (_ & X' & _ & _ & E'). apply Top; lra.
Qed.
End State.

(* Each round uses up an atom or a budget. *)
Lemma rounds_and_rest k A b : mes_state I true k A b ->
  INR k + positives (atoms I) (fun a => len I a - A a) + positives (agents I) b <= INR (atoms I) + INR (agents I).
Proof.
  induction 1 as [|k A b a x rho Run IH O _ Largest].
  - simpl INR at 1. rewrite Rplus_0_l. apply Rplus_le_compat; apply positives_range.
  - destruct (mes_invariant I _ _ _ _ V Run) as (HA & B & _). rewrite S_INR.
    pose proof (largest_amount_exhausts A b HA B a x rho O (Largest eq_refl)) as Used.
    destruct O as (Ha & X & _ & P & _).
    assert (Rest : forall c, len I c - (A c + when (c =? a)%nat x) <= len I c - A c)
      by (intros c; destruct (c =? a)%nat; simpl; lra).
    assert (Money : forall i, b i - payment I b a x rho i <= b i)
      by (intros i; destruct (payment_range I b a x rho i B); [nra|lra]).
    pose proof (positives_le (atoms I) _ _ Rest). pose proof (positives_le (agents I) _ _ Money).
    destruct Used as [All|(i & [Hi Backs] & Drained)].
    + pose proof (positives_drop _ _ _ a Rest Ha) as Drop. cbv beta in Drop. rewrite Nat.eqb_refl in Drop.
      cbn [when] in Drop. lra.
    + pose proof (positives_drop _ _ _ i Money Hi) as Drop. cbv beta in Drop.
      unfold backers in Backs. destruct Rlt_dec; [|easy].
      assert (payment I b a x rho i = b i) by (unfold payment; rewrite Backs; now apply Rmin_left). lra.
Qed.

Lemma mes_rounds k A b : mes_state I true k A b -> (k <= atoms I + agents I)%nat.
Proof.
  intros Run%rounds_and_rest. apply INR_le. rewrite plus_INR.
  pose proof (positives_range (atoms I) (fun a => len I a - A a)). pose proof (positives_range (agents I) b). lra.
Qed.

Lemma ended_or_running k : (exists A, mes_ends I true A) \/ exists A b, mes_state I true k A b.
Proof.
  induction k as [|k [Ended|(A & b & Run)]]; [right; eauto using mes_start|now left|].
  destruct (mes_invariant I _ _ _ _ V Run) as (HA & B & _).
  destruct (cheapest_below A b B (atoms I)) as [None|(a & x & rho & O & Cheapest)].
  - left. exists A, k, A, b. repeat split; auto; try (intros a _; lra).
    intros a x rho O. exact (None _ _ _ (proj1 O) O).
  - right. destruct (largest_amount A b HA a x rho O) as (y & Oy & Largest).
    do 2 eexists. apply (mes_round I true k A b a y rho); auto. intros c z r Oc. exact (Cheapest _ _ _ (proj1 Oc) Oc).
Qed.

Lemma mes_terminates : exists A, mes_ends I true A.
Proof. destruct (ended_or_running (S (atoms I + agents I))) as [|(A & b & Run%mes_rounds)]; [auto|lia]. Qed.
End Rounds.

Lemma whole_run_is_run I k A b : mes_state I true k A b -> mes_state I false k A b.
Proof. induction 1; constructor; auto. Qed.

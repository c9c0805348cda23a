(* Every outcome of Generalized MES fits and satisfies strong EJR-1. *)
From Ejrm Require Import Basics MesRoots MesPayments.

Section Group.
Variables (I : Instance) (t : R) (X : Group).
Hypotheses (V : valid I) (Cohesive : cohesive I t X).
Let share := / card I X.

(* The group could still buy x of the atom a, and no member would pass t. *)
Definition wanted (A : Bundle) a x :=
  atom I a /\ shared I X a /\ 0 < x <= len I a - A a /\ (is_good I a = true -> x = 1) /\
  forall i, member I X i -> utility I i A + x <= t.
(* Each member can pay her share of all that she lacks. Nothing is divided by t - 1 (erratum 4). *)
Definition funded (A : Bundle) (b : nat -> R) := forall i, member I X i -> (t - utility I i A) * share <= b i.

Lemma share_inverse : 0 < share /\ share * card I X = 1.
Proof. pose proof (cohesive_card_pos I t X V Cohesive). split; [now apply Rinv_0_lt_compat|apply Rinv_l; lra]. Qed.

Lemma wanted_antitone A B a x : within I A B -> wanted B a x -> wanted A a x.
Proof.
  intros W (Ha & S & Hx & G & U). pose proof (W a Ha). repeat split; auto; try lra.
  intros i Hi. specialize (U i Hi). pose proof (utility_le I i A B W). lra.
Qed.

Lemma wanted_affordable A b a x : no_debt b -> funded A b -> wanted A a x ->
  exists rho, rho <= share /\ affordable I A b a x rho.
Proof.
  intros B F (Ha & S & Hx & G & U). destruct share_inverse as [P One].
  destruct (price_at_most I b a x share) as (rho & L & E); try lra; [|exists rho; unfold affordable; tauto].
  apply Rle_trans with (total I X (fun _ => x * share)); [rewrite total_const, Rmult_assoc, One; lra|].
  apply sum_le. intros i Hi. destruct (X i) eqn:Xi; [|apply payment_range; auto; nra].
  assert (M : member I X i) by now split. unfold payment. rewrite (S i M). apply Rmin_glb; simpl; [|lra].
  specialize (F i M). specialize (U i M). nra.
Qed.

Lemma funded_at_start : funded (fun _ => 0) (fun _ => alpha I / INR (agents I)).
Proof.
  intros i _. destruct share_inverse as [P One]. destruct Cohesive as (_ & Q & _).
  apply enough_iff_quota in Q; auto. replace (utility I i _) with 0.
  - replace (alpha I / _) with (quota I X * share); [nra|].
    pose proof (agents_pos I V). unfold quota, share. field. nra.
  - symmetry. apply sum_zero. intros. now destruct approves.
Qed.

(* While something is wanted, no round has a price above the share. *)
Lemma wanted_funded whole k A b a x : mes_state I whole k A b -> wanted A a x -> funded A b.
Proof.
  induction 1 as [|k A b c y rho Run IH (Hc & Y & _) Cheapest _]; intros W; [apply funded_at_start|].
  apply (wanted_antitone A) in W; [|intros d _; destruct (d =? c)%nat; simpl; lra]. specialize (IH W).
  destruct (mes_invariant I _ _ _ _ V Run) as (_ & B & _).
  destruct (wanted_affordable A b a x B IH W) as (r & L & Offer). apply Cheapest in Offer.
  intros i Hi. specialize (IH i Hi). rewrite utility_plus, utility_at by auto. unfold payment.
  pose proof (Rmin_r (b i) (y * rho)). destruct approves; simpl; nra.
Qed.

Lemma nothing_wanted A a x : mes I A -> ~ wanted A a x.
Proof.
  intros (k & A' & b & Run & Done & Same & _) W. apply (wanted_antitone A') in W; auto.
  destruct (mes_invariant I _ _ _ _ V Run) as (_ & B & _).
  destruct (wanted_affordable A' b a x B) as (rho & _ & Offer); eauto using wanted_funded. now apply Done in Offer.
Qed.

Lemma common_cake_selected A : bundle I A -> mes I A ->
  ~ someone I X A (fun u => u >= t) -> within I (common_cake I X) A.
Proof.
  intros HA M Poor a Ha. pose proof (bundle_range I A a HA Ha). unfold common_cake.
  destruct (is_good I a) eqn:G, (common_cases I X a) as [[S ->]|[_ ->]]; simpl; try lra.
  apply Rnot_lt_le. intros Left.
  destruct (room_below (agents I) (fun i => X i = true) (fun i => t - utility I i A) (len I a - A a))
    as (x & Hx & Room); [lra| |].
  - intros i Hi Xi. pose proof (nobody I X A _ Poor i (conj Hi Xi)). simpl in *. lra.
  - apply (nothing_wanted A a x M). repeat split; auto; try lra; [congruence|].
    intros i [Hi Xi]. specialize (Room i Hi Xi). lra.
Qed.

Lemma someone_within_one A : bundle I A -> mes I A ->
  within I (common_cake I X) A -> someone I X A (fun u => u > t - 1).
Proof.
  intros HA M Cake. apply NNPP. intros N. pose proof (nobody I X A _ N) as Poor. simpl in Poor.
  destruct (not_within I (common I X) A) as (a & Ha & Left).
  { intros W. destruct (cohesive_member I t X V Cohesive) as [i Hi]. apply (Poor i Hi).
    pose proof (common_selected I X i A V Hi W). destruct Cohesive as (_ & _ & ?). lra. }
  specialize (Cake a Ha). unfold common_cake in Cake. destruct (HA a Ha) as [Range Good].
  destruct (is_good I a) eqn:G, (common_cases I X a) as [[S E]|[_ E]]; simpl in Cake; try lra.
  pose proof (len_good I a V Ha G). specialize (Good eq_refl).
  apply (nothing_wanted A a 1 M). repeat split; auto; try lra. intros i Hi. specialize (Poor i Hi). lra.
Qed.
End Group.

Lemma mes_allocation I A : valid I -> mes I A -> allocation I A.
Proof.
  intros V (k & A' & b & Run & _ & Up & Down). destruct (mes_invariant I _ _ _ _ V Run) as (HA & B & Money). split.
  - intros a Ha. rewrite (Rle_antisym _ _ (Down a Ha) (Up a Ha)). now apply HA.
  - pose proof (size_le I _ _ Down). pose proof (sum_nonneg (agents I) b (fun i _ => B i)). lra.
Qed.

Lemma mes_strong_EJR_1 I A : valid I -> mes I A -> strong_EJR_1 I A.
Proof.
  intros V M. pose proof (mes_allocation I A V M) as Fits. split; auto. destruct Fits as [HA _]. intros t X C.
  destruct (classic (someone I X A (fun u => u >= t))) as [|Poor]; [now right|left].
  pose proof (common_cake_selected I t X V C A HA M Poor). auto using someone_within_one.
Qed.

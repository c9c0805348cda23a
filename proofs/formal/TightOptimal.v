(* Theorem B.1: in some instances of goods alone, no allocation beats the optimal proportionality degree. *)
From Ejrm Require Import Basics.

Lemma sum_of_bits k f : (forall j, (j < k)%nat -> f j = 0 \/ f j = 1) -> exists s, sum k f = INR s.
Proof.
  induction k; intros Bits; [now exists O|]. destruct IHk as [s E]; auto. cbn [sum].
  destruct (Bits k); auto; [exists s|exists (S s); rewrite S_INR]; lra.
Qed.

(* Block j is the r numbers from j r on. *)
Definition in_block (r j i : nat) := negb (i <? j * r)%nat && (i <? S j * r)%nat.

Lemma in_block_iff r j i : in_block r j i = true <-> (j * r <= i < S j * r)%nat.
Proof. unfold in_block. now rewrite andb_true_iff, negb_true_iff, Nat.ltb_ge, Nat.ltb_lt. Qed.

Lemma in_own_block k a : in_block (S k) (a / S k) a = true.
Proof. apply in_block_iff. pose proof (Nat.div_mod_eq a (S k)). pose proof (Nat.mod_upper_bound a (S k)). lia. Qed.

Lemma blocks_disjoint r j l i : in_block r j i = true -> in_block r l i = true -> j = l.
Proof. rewrite !in_block_iff. nia. Qed.

Lemma sum_in_block n r j : (S j * r <= n)%nat -> sum n (fun i => when (in_block r j i) 1) = INR r.
Proof.
  intros L. rewrite (sum_ext _ _ (fun i => when (i <? S j * r)%nat 1 - when (i <? j * r)%nat 1)).
  - rewrite sum_sub, !sum_below, !mult_INR, S_INR by lia. lra.
  - intros i _. unfold in_block. destruct (Nat.ltb_spec i (j * r)), (Nat.ltb_spec i (S j * r)); simpl; lra || lia.
Qed.

(* There are k + 1 blocks of k + 1 goods. Block j is approved by its m fans: all but block j of r agents.
   Only k goods fit, so some block is left out, and each selected good pleases only m - r of its fans. *)
Section Blocks.
Variables (k m r : nat) (t : R).
Hypotheses (k_pos : (0 < k)%nat) (m_pos : (0 < m)%nat) (blocks_fit : (k * r <= m)%nat) (t_pos : 0 < t).
Hypothesis room_for_k : t * (1 + INR r / INR m) < INR k + 1.

Let fans (j : nat) : Group := fun i => negb (in_block r j i).
Let I := {|
  agents := m + r; atoms := S k * S k; alpha := t * (1 + INR r / INR m);
  is_good := fun _ => true; len := fun _ => 1; approves := fun i a => fans (a / S k) i |}.

Lemma t_le_alpha : t <= alpha I.
Proof. pose proof (Rle_mult_inv_pos _ _ (pos_INR r) (lt_0_INR m m_pos)). simpl. nra. Qed.

Lemma blocks_valid : valid I.
Proof.
  pose proof t_le_alpha. pose proof (pos_INR k). unfold valid, size. cbn [I agents atoms alpha len] in *.
  rewrite sum_const, mult_INR, S_INR. repeat split; lia || nra.
Qed.

Lemma fans_card j : (j <= k)%nat -> card I (fans j) = INR m.
Proof.
  intros Hj. unfold card, total. rewrite (sum_ext _ _ (fun i => 1 - when (in_block r j i) 1)).
  - simpl. rewrite sum_sub, sum_const, sum_in_block, plus_INR by nia. lra.
  - intros i _. unfold fans. destruct in_block; simpl; lra.
Qed.

Lemma fans_overlap j l : (j <= k)%nat -> (l <= k)%nat -> j <> l ->
  total I (fans j) (fun i => when (fans l i) 1) = INR m - INR r.
Proof.
  intros Hj Hl N. rewrite <- (fans_card j Hj), <- (sum_in_block (m + r) r l) by nia.
  unfold card, total. rewrite <- sum_sub. apply sum_ext. intros i _. unfold fans.
  pose proof (blocks_disjoint r j l i). destruct (in_block r j i), (in_block r l i); simpl; try lra. tauto.
Qed.

Lemma fans_cohesive j : (j <= k)%nat -> cohesive I t (fans j).
Proof.
  intros Hj. pose proof (lt_0_INR m m_pos). pose proof (pos_INR r). split; [|split]; auto.
  - rewrite fans_card by auto. simpl. rewrite plus_INR. right. field. lra.
  - apply Rle_ge, Rle_trans with (size I (fun a => when (in_block (S k) j a) 1)).
    + unfold size. rewrite sum_in_block, S_INR by (cbn [I atoms]; nia). pose proof t_le_alpha as L. simpl in L. lra.
    + apply size_le. intros a Ha. destruct in_block eqn:E; [|now apply common_bundle; [apply blocks_valid|]].
      rewrite common_shared; [simpl; lra|]. rewrite (blocks_disjoint _ _ _ _ E (in_own_block k a)). now intros i [].
Qed.

Lemma at_most_k_goods A : allocation I A -> size I A <= INR k.
Proof.
  intros [HA Size]. destruct (sum_of_bits (atoms I) A) as [s E]; [intros; now apply HA|].
  unfold size in *. rewrite E in *. simpl in Size. pose proof (INR_gap s (S k)) as Gap. rewrite S_INR in Gap. lra.
Qed.

Lemma block_left_out A : allocation I A -> exists j, (j <= k)%nat /\ forall a, (a / S k)%nat = j -> A a = 0.
Proof.
  intros HA. destruct (sum_lt_exists (S k) (fun j => sum (S k) (fun b => A (j * S k + b)%nat)) (fun _ => 1))
    as (j & Hj & Few).
  { rewrite <- sum_blocks, sum_const, S_INR. apply (Rle_lt_trans _ _ _ (at_most_k_goods A HA)). lra. }
  exists j. split; [lia|]. intros a E.
  assert (Atom : forall b, (b < S k)%nat -> atom I (j * S k + b)) by (unfold atom; cbn [I atoms]; nia).
  assert (exists b, (b < S k)%nat /\ a = (j * S k + b)%nat) as (b & Hb & ->).
  { pose proof (in_own_block k a) as In. rewrite E, in_block_iff in In. exists (a - j * S k)%nat. lia. }
  destruct HA as [HA _]. destruct (HA _ (Atom b Hb)) as [_ [|One]]; auto.
  destruct (Rlt_not_le _ _ Few). rewrite <- One.
  apply (term_le_sum _ (fun b => A (j * S k + b)%nat)); auto. intros. now apply HA, Atom.
Qed.

Lemma left_out_total A j : (j <= k)%nat -> (forall a, (a / S k)%nat = j -> A a = 0) ->
  total I (fans j) (fun i => utility I i A) = (INR m - INR r) * size I A.
Proof.
  intros Hj Out. transitivity (size I (fun a => A a * total I (fans j) (fun i => when (approves I i a) 1))).
  - unfold size. rewrite (sum_ext _ _ _ (fun a _ => eq_sym (total_scale I _ (A a) _))).
    unfold total. rewrite sum_swap. apply sum_ext. intros i _.
    destruct (fans j i); [|now rewrite sum_zero]. apply sum_ext. intros a _. destruct approves; simpl; lra.
  - unfold size. rewrite <- sum_scale. apply sum_ext. intros a Ha.
    destruct (Nat.eq_dec (a / S k) j) as [E|N]; [rewrite (Out a E); lra|].
    apply Nat.div_lt_upper_bound in Ha; auto. cbn [I approves]. rewrite fans_overlap by lia. lra.
Qed.

Lemma blocks_average : exists I, valid I /\ goods_only I /\
  forall A, allocation I A -> exists X, cohesive I t X /\ average I X A <= INR k * (1 - INR r / INR m).
Proof.
  exists I. split; [apply blocks_valid|]. split; [easy|]. intros A HA.
  destruct (block_left_out A HA) as (j & Hj & Out). exists (fans j). split; [now apply fans_cohesive|].
  unfold average. rewrite left_out_total, fans_card by auto. pose proof (lt_0_INR m m_pos).
  replace (INR k * (1 - INR r / INR m)) with ((INR m - INR r) * INR k / INR m) by (field; lra).
  apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat|].
  apply Rmult_le_compat_l; [|now apply at_most_k_goods]. assert (INR r <= INR m) by (apply le_INR; nia). lra.
Qed.
End Blocks.

Lemma fraction_just_below x epsilon : 0 < x -> 0 < epsilon ->
  exists r m, (0 < m)%nat /\ x - epsilon < INR r / INR m < x.
Proof.
  intros X E. destruct (archimed_cor1 epsilon E) as (m & Small & M). pose proof (lt_0_INR m M).
  destruct (ceiling_nat (INR m * x)) as [[|r] B]; [nra|simpl in B; nra|]. rewrite S_INR in B.
  exists r, m. split; auto.
  assert (INR m * (INR r / INR m) = INR r /\ INR m * / INR m = 1) by (split; field; lra). nra.
Qed.

(* With k = floor t, the bound is k (1 - x) where t (1 + x) = k + 1. Take r / m just below x. *)
Theorem thm_b_1_proof : thm_b_1.
Proof.
  intros t epsilon T E. destruct (floor_nat t) as [k K]; [lra|]. pose proof (floor_bounds t) as B. rewrite K in B.
  assert (K0 : (0 < k)%nat) by (apply INR_lt; simpl; lra). pose proof (lt_0_INR k K0) as K1.
  assert (exists x, t * (1 + x) = INR k + 1 /\ optimal_bound t = INR k * (1 - x)) as (x & X & ->).
  { exists ((INR k + 1 - t) / t). unfold optimal_bound. rewrite K. split; field; lra. }
  destruct (fraction_just_below x (epsilon / INR k)) as (r & m & M & Near); [nra|now apply Rdiv_lt_0_compat|].
  destruct (blocks_average k m r t) as (I & V & G & Low); auto; try nra.
  - pose proof (lt_0_INR m M). apply INR_le. rewrite mult_INR.
    replace (INR r) with (INR m * (INR r / INR m)) by (field; lra).
    assert (INR k * x <= 1) by nra. assert (INR k * (INR r / INR m) <= 1) by nra. nra.
  - exists I. do 2 (split; auto). intros A HA. destruct (Low A HA) as (Y & C & Average). exists Y. split; auto.
    assert (INR k * (epsilon / INR k) = epsilon) by (field; lra). nra.
Qed.

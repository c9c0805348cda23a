(* Theorems 4.7 and 4.4: GreedyEJR-M, and so EJR-M, can leave a t-cohesive group as near the bound as we like. *)
From Ejrm Require Import Basics Claims GreedyRuns.

Lemma sum_first k : sum k INR = INR k * (INR k - 1) / 2.
Proof. induction k; [simpl|cbn [sum]; rewrite S_INR, IHk]; lra. Qed.

Lemma div_block j r i : (i < r)%nat -> ((j * r + i) / r = j)%nat.
Proof. intros L. rewrite Nat.div_add_l, Nat.div_small; lia. Qed.

(* Each agent has a level in 0..k, and approves that many of the first k goods, which are the outcome.
   The target group is the first N agents, m to a level and c at the top. It alone approves the other goods.
   Each level has N more agents, and N agents have quota t. So the levels can leave in turn, from the top,
   and what is left of the target group is always just too small to claim more. *)
Section Staircase.
Variables (t : R) (k m c : nat).
Let N := (k * m + c)%nat.
Hypotheses (Hk : (1 <= k)%nat) (Ht : INR k <= t < INR k + 1) (Hc : (0 < c <= m)%nat) (HN : t * INR m < INR N).

Let level i := (if i <? N then i / m else i / N - 1)%nat.
Let target : Group := fun i => (i <? N)%nat.
Let first j : Bundle := fun a => when (a <? j)%nat 1.
Let I := {|
  agents := (k + 2) * N; atoms := k + (k + 2) * (k + 1); alpha := (INR k + 2) * t;
  is_good := fun _ => true; len := fun _ => 1;
  approves := fun i a => if (a <? k)%nat then (a <? level i)%nat else target i |}.

Lemma staircase_positive : 1 <= t /\ 0 < INR m /\ 0 < INR N.
Proof. pose proof (le_INR 1 k Hk). simpl in *. repeat split; [lra| |]; apply lt_0_INR; lia. Qed.

Lemma staircase_valid : valid I.
Proof.
  destruct staircase_positive as [T _]. pose proof (pos_INR k). split; [simpl; nia|]. split; [|simpl; split; auto; lra].
  unfold size. simpl. rewrite sum_const, plus_INR, mult_INR, !plus_INR. simpl. nra.
Qed.

Lemma staircase_quota X : quota I X = card I X * (t / INR N).
Proof.
  pose proof staircase_positive. pose proof (pos_INR k).
  unfold quota. simpl. rewrite mult_INR, plus_INR. simpl. field. lra.
Qed.

Lemma level_range i : (i < agents I)%nat -> (level i < S k)%nat.
Proof.
  simpl. intros Hi. unfold level. destruct (Nat.ltb_spec i N); [apply Nat.div_lt_upper_bound; lia|].
  assert (i / N < k + 2)%nat by (apply Nat.div_lt_upper_bound; lia). lia.
Qed.

Lemma first_bundle j : bundle I (first j).
Proof. intros a _. unfold first. destruct (a <? j)%nat; simpl; lra. Qed.

Lemma first_size j : (j <= k)%nat -> size I (first j) = INR j.
Proof. intros L. unfold size, first. rewrite sum_below; simpl; [lra|lia]. Qed.

Lemma level_card j : (j <= k)%nat -> INR N <= card I (fun i => level i =? j)%nat.
Proof.
  intros Hj. unfold card, total. cbn [agents I]. rewrite sum_blocks.
  eapply Rle_trans; [|apply (term_le_sum _ _ (S j)); [|lia]].
  - rewrite <- (Rmult_1_r (INR N)), <- sum_const. apply sum_le. intros i Hi. unfold level.
    destruct (Nat.ltb_spec (S j * N + i) N); [lia|]. rewrite div_block by auto.
    destruct (Nat.eqb_spec (S j - 1) j); [simpl; lra|lia].
  - intros. apply sum_nonneg. intros. apply when_nonneg. lra.
Qed.

Lemma level_claims j : (j <= k)%nat -> claims I (fun i => level i <=? j)%nat (fun i => level i =? j)%nat (first j).
Proof.
  intros Hj. pose proof staircase_positive. pose proof staircase_valid as V. pose proof (level_card j Hj).
  split; [apply card_pos_member; lra|]. split; [|split; [apply first_bundle|split]].
  - intros i [_ ->%Nat.eqb_eq]. apply Nat.leb_refl.
  - intros a Ha. unfold first. destruct (Nat.ltb_spec a j); [|now apply common_bundle].
    rewrite common_shared; [simpl; lra|]. intros i [_ E%Nat.eqb_eq]. simpl.
    destruct (Nat.ltb_spec a k); [apply Nat.ltb_lt|]; lia.
  - apply enough_iff_quota; auto. rewrite first_size, staircase_quota by auto. apply le_INR in Hj.
    apply (Rle_trans _ (INR N * (t / INR N))); [field_simplify; lra|].
    apply Rmult_le_compat_r; auto. apply Rlt_le, Rdiv_lt_0_compat; lra.
Qed.

Lemma target_left_quota j Y : (forall i, member I Y i -> target i = true /\ (level i <= j)%nat) -> (j <= k)%nat ->
  quota I Y < INR (S j).
Proof.
  intros Low Hj. pose proof staircase_positive. pose proof (lt_0_INR (S j) ltac:(lia)).
  assert (L : card I Y <= card I (fun i => i <? S j * m)%nat).
  { apply card_subgroup. intros i [T L]%Low. unfold level, target in *. rewrite T in L. apply Nat.ltb_lt.
    pose proof (Nat.mul_succ_div_gt i m). nia. }
  unfold card at 2, total in L. rewrite sum_below, mult_INR in L by (apply Nat.mul_le_mono; nia).
  rewrite staircase_quota. apply (Rmult_lt_reg_r (INR N)); [lra|]. field_simplify; [nra|lra].
Qed.

(* A group with an outsider shares at most j goods, and any other has a quota below j + 1. *)
Lemma level_largest j Y C : (j <= k)%nat -> claims I (fun i => level i <=? j)%nat Y C -> size I C <= INR j.
Proof.
  intros Hj (_ & Low & HC & W & Q).
  destruct (classic (exists i, member I Y i /\ target i = false)) as [(i & Hi & T)|In].
  - rewrite <- (utility_of_common I Y i C), <- first_size by auto. apply Low, Nat.leb_le in Hi.
    apply sum_le. intros a Ha. pose proof (bundle_range I C a HC Ha). unfold first. simpl in *. rewrite T.
    destruct (a <? k)%nat, (Nat.ltb_spec a (level i)), (Nat.ltb_spec a j); simpl; lra || lia.
  - destruct (goods_whole I C _ HC (le_n _)) as [s E]. change (size I C = INR s) in E.
    apply enough_iff_quota in Q; [|apply staircase_valid]. rewrite E in *.
    apply le_INR, Nat.lt_succ_r, INR_lt, (Rle_lt_trans _ _ _ Q), target_left_quota; auto.
    intros i Hi. split; [|now apply Nat.leb_le, Low]. apply not_false_is_true. eauto.
Qed.

Lemma staircase_greedy : greedy I (first k).
Proof.
  apply (greedy_schedule I staircase_valid (S k) level first); [apply level_range| |].
  - intros j Hj. split; [split|].
    + apply level_claims. lia.
    + intros Y C. rewrite first_size by lia. apply level_largest. lia.
    + intros a _. unfold first. destruct (Nat.ltb_spec a j), (Nat.ltb_spec a k); simpl; lra || lia.
  - intros a Ha. split; [now apply first_bundle|]. exists k. split; [lia|lra].
Qed.

Lemma target_total f : total I target f = sum N f.
Proof.
  unfold total, target. replace (agents I) with (N + (k + 1) * N)%nat by (simpl; lia).
  rewrite sum_split, (sum_zero (_ * _)), Rplus_0_r.
  - apply sum_ext. now intros i ->%Nat.ltb_lt.
  - intros i _. destruct (Nat.ltb_spec (N + i) N); [lia|auto].
Qed.

Lemma target_card : card I target = INR N.
Proof. unfold card. rewrite target_total, sum_const. lra. Qed.

Lemma target_cohesive : cohesive I t target.
Proof.
  pose proof staircase_positive. pose proof staircase_valid as V. split; [lra|]. split.
  - apply enough_iff_quota; auto. rewrite staircase_quota, target_card. right. field. lra.
  - unfold size. cbn [atoms I]. rewrite sum_split, (sum_ext (_ * _) _ (fun _ => 1)), sum_const.
    + assert (0 <= sum k (common I target)).
      { apply sum_nonneg. intros a Ha. apply common_bundle; auto. unfold atom. simpl. lia. }
      pose proof (le_INR (S k) ((k + 2) * (k + 1)) ltac:(lia)) as L. rewrite S_INR in L. lra.
    + intros a _. apply (common_shared I). intros i [_ T]. simpl. destruct (Nat.ltb_spec (k + a) k); [lia|auto].
Qed.

Lemma target_utility i : (i < N)%nat -> utility I i (first k) = INR (i / m).
Proof.
  intros Hi. pose proof (level_range i ltac:(simpl; lia)) as L.
  replace (i / m)%nat with (level i) by (unfold level; now apply Nat.ltb_lt in Hi as ->).
  rewrite <- first_size by lia. apply sum_ext. intros a _. unfold first. simpl.
  destruct (Nat.ltb_spec a k), (Nat.ltb_spec a (level i)), (target i); auto; lia.
Qed.

Lemma target_average : average I target (first k) = INR k - INR k * (INR k + 1) / 2 * (INR m / INR N).
Proof.
  unfold average. rewrite target_card, target_total, (sum_ext _ _ _ target_utility). unfold N at 1.
  rewrite sum_split, sum_blocks, (sum_ext c _ (fun _ => INR k)), (sum_ext k _ (fun j => INR m * INR j)).
  - destruct staircase_positive as (_ & _ & P). rewrite sum_scale, sum_first, sum_const.
    unfold N in *. rewrite plus_INR, mult_INR in *. field. lra.
  - intros j _. rewrite <- sum_const. apply sum_ext. intros. now rewrite div_block.
  - intros. rewrite div_block; auto. lia.
Qed.

Lemma staircase : exists I A X, valid I /\ goods_only I /\ greedy I A /\ cohesive I t X /\
  average I X A = INR k - INR k * (INR k + 1) / 2 * (INR m / INR N).
Proof.
  exists I, (first k), target. split; [apply staircase_valid|].
  split; [easy|]. auto using staircase_greedy, target_cohesive, target_average.
Qed.
End Staircase.

Lemma ratio_near t m N : 1 <= t -> 0 < m -> t * m < N <= t * m + 1 -> 1 / t - m / N <= 1 / m.
Proof.
  intros T M L. assert (m < N) by nra. assert (m < t * N) by nra.
  apply (Rmult_le_reg_r (t * N * m)); [nra|]. field_simplify; [nra|lra|lra].
Qed.

Theorem thm_4_7_proof : thm_4_7.
Proof.
  intros t epsilon T E. destruct (floor_nat t) as [k Hk]; [lra|]. pose proof (floor_bounds t) as Ht.
  unfold ejr_m_bound. rewrite Hk in *. assert (K : (0 < k)%nat) by (apply INR_lt; simpl; lra).
  set (g := INR k * (INR k + 1) / 2). assert (G : 0 < g) by (unfold g; nra).
  destruct (archimed_cor1 (epsilon / g)) as (m & Small & M%lt_0_INR); [now apply Rdiv_lt_0_compat|].
  destruct (floor_nat ((t - INR k) * INR m)) as [c Hc]; [nra|].
  pose proof (floor_bounds ((t - INR k) * INR m)) as Bc. rewrite Hc in Bc.
  assert (c < m)%nat by (apply INR_lt; nra).
  assert (HN : t * INR m < INR (k * m + S c) <= t * INR m + 1) by (rewrite plus_INR, mult_INR, S_INR; lra).
  destruct (staircase t k m (S c)) as (I & A & X & V & Goods & Run & C & Average); [lia|lra|lia|lra|].
  exists I, A, X. do 4 (split; auto). rewrite Average. apply ratio_near in HN; auto.
  assert (L : g * (1 / t - INR m / INR (k * m + S c)) <= g * (epsilon / g)) by (apply Rmult_le_compat_l; lra).
  replace (g * (epsilon / g)) with epsilon in L by (field; lra).
  replace (INR k * (1 - (INR k + 1) / (2 * t))) with (INR k - g * (1 / t)) by (unfold g; field; lra). fold g. lra.
Qed.

Theorem thm_4_4_proof : thm_4_4.
Proof.
  intros t epsilon T E. destruct (thm_4_7_proof t epsilon T E) as (I & A & X & V & _ & Run & Rest).
  exists I, A, X. auto using greedy_ejr_m.
Qed.

(* Theorems 4.3 and 4.5: the average satisfaction that EJR-M and EJR-1 guarantee to a cohesive group. *)
From Ejrm Require Import Basics Claims.

Definition without (Y : Group) (j : nat) : Group := fun i => Y i && negb (i =? j)%nat.

Lemma total_without I Y j f : member I Y j -> total I Y f = total I (without Y j) f + f j.
Proof.
  intros [Hj Yj]. unfold total, without. rewrite <- (sum_at _ j (f j) Hj), <- sum_add. apply sum_ext. intros i _.
  destruct (Nat.eqb_spec i j) as [->|]; [rewrite Yj|destruct (Y i)]; simpl; lra.
Qed.

Lemma member_and I X (P : nat -> bool) i : member I (fun j => X j && P j) i -> member I X i /\ P i = true.
Proof. intros [Hi [Xi Pi]%andb_prop]. now repeat split. Qed.

Lemma total_utility_nonneg I X A : bundle I A -> 0 <= total I X (fun i => utility I i A).
Proof. intros HA. apply sum_nonneg. intros. now apply when_nonneg, utility_nonneg. Qed.

(* The integral of max(0, y - 1) for y from 0 to x. *)
Definition ramp_area (x : R) := Rmax 0 (x - 1) ^ 2 / 2.

Lemma ramp_area_step x d : 0 <= d -> ramp_area (x + d) <= ramp_area x + d * Rmax 0 (x + d - 1).
Proof. intros D. unfold ramp_area, Rmax. repeat destruct Rle_dec; nra. Qed.

Section Degree.
Variables (I : Instance) (A : Bundle) (t : R) (X : Group).
Hypotheses (V : valid I) (Cohesive : cohesive I t X).

(* Each member of X accounts for an equal part of its claim t. *)
Let part := t / card I X.
Let subgroup Y := forall i, member I Y i -> member I X i.
Let welfare Y := total I Y (fun i => utility I i A).

Lemma part_pos : 0 < part.
Proof. apply Rdiv_lt_0_compat; [apply Cohesive|now apply (cohesive_card_pos I t)]. Qed.

Lemma all_parts : card I X * part = t.
Proof. pose proof (cohesive_card_pos I t X V Cohesive). unfold part. field. lra. Qed.

Lemma subgroup_cohesive Y s : subgroup Y -> 0 < s <= t -> s <= card I Y * part -> cohesive I s Y.
Proof.
  intros Sub Range Large. pose proof (cohesive_card_pos I t X V Cohesive) as M.
  destruct Cohesive as (_ & Quota & Common). pose proof (size_le I _ _ (common_antitone I X Y V Sub)).
  split; [lra|split; [|lra]]. rewrite enough_iff_quota in * by auto. rewrite <- all_parts in Quota.
  unfold quota, Rdiv in *. rewrite Rmult_assoc in *. apply Rmult_le_reg_l in Quota; auto.
  apply (Rle_trans _ _ _ Large), Rmult_le_compat_l; [apply card_range|auto].
Qed.

Definition short_of (s : R) (i : nat) := if Rlt_dec (utility I i A) s then true else false.

(* Otherwise the members with utility below k would be k-cohesive, against Proposition 3.4. *)
Lemma few_fall_short k : EJR_M I A -> 0 < INR k <= t -> card I (fun i => X i && short_of (INR k) i) * part < INR k.
Proof.
  intros Fair Range. apply Rnot_le_lt. intros Many.
  apply subgroup_cohesive in Many; [|now intros i Hi%member_and|auto].
  destruct (prop_3_4_proof I A _ _ V Fair Many) as (i & [_ Short]%member_and & Enough).
  rewrite (floor_eq k) in Enough by lra. unfold short_of in Short. destruct Rlt_dec; [lra|discriminate].
Qed.

(* Raising the cap from k to k + 1 adds 1 for each member who is not short of k + 1. *)
Lemma capped_welfare k : EJR_M I A -> INR k <= t ->
  INR k * (t - (INR k + 1) / 2) <= total I X (fun i => Rmin (utility I i A) (INR k)) * part.
Proof.
  intros Fair. pose proof part_pos as P. pose proof all_parts as T. induction k; intros L.
  - assert (0 <= total I X (fun i => Rmin (utility I i A) 0)); [|simpl; nra].
    apply sum_nonneg. intros. apply when_nonneg, Rmin_glb; [apply utility_nonneg, Fair|lra].
  - pose proof (few_fall_short (S k) Fair) as Few. pose proof (pos_INR k). rewrite S_INR in *.
    specialize (Few ltac:(lra)). specialize (IHk ltac:(lra)).
    assert (Step : total I X (fun i => Rmin (utility I i A) (INR k)) + card I X <=
      total I X (fun i => Rmin (utility I i A) (INR k + 1)) + card I (fun i => X i && short_of (INR k + 1) i)).
    { unfold card, total. rewrite <- !sum_add. apply sum_le. intros i _. unfold short_of, Rmin.
      destruct (X i), Rlt_dec; simpl; repeat destruct Rle_dec; lra. }
    apply (Rmult_le_compat_r part) in Step; lra.
Qed.

(* By EJR-1, one of any k members has utility above k parts less 1. Set that member aside, and repeat. *)
Lemma set_aside_member Y : EJR_1 I A -> subgroup Y -> 0 < card I Y ->
  exists Z u, subgroup Z /\ card I Y = card I Z + 1 /\ welfare Y = welfare Z + u /\ 0 <= u /\ card I Y * part - 1 < u.
Proof.
  intros [[HA _] Fair] Sub Nonempty. pose proof part_pos. pose proof all_parts.
  assert (card I Y <= card I X).
  { apply sum_le. intros i Hi. destruct (Y i) eqn:Yi; [|apply when_nonneg; lra].
    destruct (Sub i) as [_ ->]; [now split|lra]. }
  destruct (Fair (card I Y * part) Y) as (j & Hj & Served); [apply subgroup_cohesive; auto; nra|].
  exists (without Y j), (utility I j A). split; [intros i [Hi _]%member_and; auto|].
  repeat split; auto using utility_nonneg; now apply total_without with (1 := Hj).
Qed.

Lemma subgroup_welfare Y : EJR_1 I A -> subgroup Y -> ramp_area (card I Y * part) <= welfare Y * part.
Proof.
  intros Fair. pose proof part_pos as P. destruct (card_nat I Y) as (k & E & _). revert Y E.
  induction k; intros Y E Sub.
  - assert (0 <= welfare Y) by apply total_utility_nonneg, Fair.
    rewrite E. unfold ramp_area. rewrite Rmax_left; simpl; nra.
  - rewrite S_INR in E. pose proof (pos_INR k).
    destruct (set_aside_member Y Fair Sub) as (Z & u & SubZ & Card & -> & U & Served); [lra|].
    specialize (IHk Z ltac:(lra) SubZ). replace (card I Y * part) with (card I Z * part + part) in * by nra.
    eapply Rle_trans; [apply ramp_area_step; lra|]. unfold Rmax. destruct Rle_dec; nra.
Qed.

Lemma ejr_1_welfare : EJR_1 I A -> 1 <= t -> (t - 1) ^ 2 / 2 < welfare X * part.
Proof.
  intros Fair T. pose proof part_pos as P. pose proof all_parts as All.
  destruct (set_aside_member X Fair) as (Z & u & SubZ & Card & -> & _ & Served);
    [now intros i|now apply (cohesive_card_pos I t)|].
  pose proof (subgroup_welfare Z Fair SubZ). pose proof (ramp_area_step (card I Z * part) part (Rlt_le _ _ P)) as Step.
  replace (card I Z * part + part) with t in Step by (rewrite Card in All; lra).
  unfold ramp_area at 1 in Step. rewrite Rmax_right in Step by lra. rewrite All in Served. nra.
Qed.

Lemma average_in_parts : average I X A * t = welfare X * part.
Proof. unfold average, welfare, part, Rdiv. ring. Qed.
End Degree.

Theorem thm_4_3_proof : thm_4_3.
Proof.
  intros I A t X V T Fair Cohesive. apply Rle_ge, (Rmult_le_reg_r t); [lra|]. rewrite average_in_parts.
  pose proof (floor_bounds t) as [L _]. unfold ejr_m_bound. destruct (floor_nat t) as [k E]; [lra|]. rewrite E in *.
  replace (_ * t) with (INR k * (t - (INR k + 1) / 2)) by (field; lra).
  apply (Rle_trans _ _ _ (capped_welfare I A t X V Cohesive k Fair L)), Rmult_le_compat_r.
  - now apply Rlt_le, part_pos.
  - apply total_le. intros. apply Rmin_l.
Qed.

Theorem thm_4_5_proof : thm_4_5.
Proof.
  intros I A t X V T Fair Cohesive. apply (Rmult_lt_reg_r t); [lra|]. rewrite average_in_parts.
  replace (ejr_1_bound t * t) with ((t - 1) ^ 2 / 2) by (unfold ejr_1_bound; field; lra). now apply ejr_1_welfare.
Qed.

(* The proportionality degree of Generalized MES is at most (t - 1/t) / 2. Model-derived and not peer-reviewed. *)
From Ejrm Require Import Basics TightEjr1.

Lemma sum_of_ranks c s d : (c <= s)%nat ->
  sum s (fun i => when (c <=? i)%nat (INR (S i) * d)) = (INR s * (INR s + 1) - INR c * (INR c + 1)) / 2 * d.
Proof.
  induction 1 as [|s L IH].
  - rewrite sum_zero; [lra|]. now intros i ->%Nat.leb_gt.
  - cbn [sum]. apply Nat.leb_le in L as ->. rewrite IH, S_INR. cbn [when]. lra.
Qed.

(* The agents stand in s rows of s, and each has the budget d. The first row, the leaders, approve all goods.
   For c <= a < s, the first a + 1 agents of column a approve cell a, which costs all their money.
   One run buys these cells from the last to the first, each in a tie with the goods. Then c leaders afford no good. *)
Section Columns.
Variables (c s : nat) (d : R).
Hypotheses (c_small : (c < s)%nat) (d_range : 0 < d <= 1) (no_good : INR c * d < 1).

Let leaders : Group := fun i => (i <? s)%nat.
Let column a i := (i mod s =? a)%nat && (i / s <=? a)%nat.
Let I := {|
  agents := s * s; atoms := s + s * s; alpha := INR (s * s) * d; is_good := fun a => negb (a <? s)%nat;
  len := fun a => if (a <? s)%nat then INR (S a) * d else 1;
  approves := fun i a => if (a <? s)%nat then (c <=? a)%nat && column a i else leaders i |}.

(* The bundle and the budgets when the cells from k on are bought. *)
Let bought k : Bundle := fun a => when ((a <? s)%nat && (k <=? a)%nat) (INR (S a) * d).
Let money k i := if (k <=? i mod s)%nat && (i / s <=? i mod s)%nat then 0 else d.
Let stage k (A : Bundle) (b : nat -> R) := (forall a, A a = bought k a) /\ forall i, b i = money k i.

Lemma column_sum a y : (a < s)%nat -> sum (s * s) (fun i => when (column a i) y) = INR (S a) * y.
Proof.
  intros Ha. rewrite sum_blocks, <- (sum_below s) by exact Ha. apply sum_ext. intros row _.
  rewrite <- (sum_at s a (when _ y) Ha). apply sum_ext. intros j Hj. unfold column.
  rewrite <- (Nat.mod_unique _ s row j), <- (Nat.div_unique _ s row j) by lia. now destruct (j =? a)%nat.
Qed.

Lemma columns_len_pos a : 0 < len I a.
Proof. cbn [len I]. destruct Nat.ltb; [apply Rmult_lt_0_compat; [apply lt_0_INR; lia|]|]; lra. Qed.

Lemma columns_agents_pos : 0 < INR (s * s).
Proof. apply lt_0_INR, Nat.mul_pos_pos; lia. Qed.

Lemma size_ge_goods B : (forall a, atom I a -> 0 <= B a) -> (forall a, (s <= a)%nat -> B a = len I a) ->
  INR (s * s) * d <= size I B.
Proof.
  intros P G. unfold size, atom in *. cbn [atoms I] in *. rewrite sum_split, <- sum_const, <- (Rplus_0_l (sum _ _)).
  apply Rplus_le_compat; [apply sum_nonneg; intros; apply P; lia|]. apply sum_le. intros j _.
  rewrite G by lia. cbn [len I]. destruct (Nat.ltb_spec (s + j) s); [lia|lra].
Qed.

Lemma columns_valid : valid I.
Proof.
  pose proof columns_agents_pos as N. split; [now apply INR_lt|]. split; split.
  - now apply Rmult_lt_0_compat.
  - apply size_ge_goods; auto using Rlt_le, columns_len_pos.
  - apply columns_len_pos.
  - cbn [is_good len I]. now destruct Nat.ltb.
Qed.

(* At most k agents pay for anything. *)
Lemma columns_offer k A b a x rho : (k <= s)%nat -> stage k A b -> affordable I A b a x rho ->
  1 <= INR k * rho /\ ((c < k)%nat \/ 1 <= INR k * d).
Proof.
  intros K [EA Eb] (_ & X & G & P & E). rewrite EA in X. assert (Cost : 0 <= x * rho) by (apply Rmult_le_pos; lra).
  enough (x <= INR k * (x * rho) /\ ((c < k)%nat \/ 1 <= INR k * d)) as [L R]
    by (split; auto; apply (Rmult_le_reg_l x); lra).
  unfold payment, bought in *. cbn [agents len is_good approves I] in *. destruct (Nat.ltb_spec a s) as [Ha|_].
  - destruct (Nat.leb_spec k a) as [|Left]; cbn [andb when] in X; [lra|].
    destruct (Nat.leb_spec c a); [|rewrite sum_zero in E by auto; lra]. split; [|left; lia].
    apply Rle_trans with (INR (S a) * (x * rho)); [|now apply Rmult_le_compat_r, le_INR].
    rewrite <- E at 1. rewrite <- column_sum by auto. apply sum_le. intros i _. apply when_le. auto using Rmin_r.
  - assert (L : x <= INR k * Rmin d (x * rho)).
    { rewrite <- E at 1. rewrite <- (sum_below (s * s)) by nia. apply sum_le. intros i _. unfold leaders.
      destruct (Nat.ltb_spec i s); [|apply when_nonneg, Rmin_glb; lra].
      rewrite Eb. unfold money. rewrite Nat.mod_small, Nat.div_small, Nat.ltb_antisym by auto.
      destruct (k <=? i)%nat; [apply Rmin_l|apply Rle_refl]. }
    split; [|right; rewrite <- (G eq_refl)]; apply (Rle_trans _ _ _ L), Rmult_le_compat_l;
      auto using pos_INR, Rmin_l, Rmin_r.
Qed.

Lemma columns_round k rounds A b : (c <= k < s)%nat -> mes_state I false rounds A b -> stage (S k) A b ->
  exists A' b', mes_state I false (S rounds) A' b' /\ stage k A' b'.
Proof.
  intros [Low High] Run Stage. pose proof Stage as [EA Eb]. pose proof (lt_0_INR (S k) (Nat.lt_0_succ k)) as K.
  pose proof (proj2 (Nat.ltb_lt k s) High) as Cell. pose proof (proj2 (Nat.leb_gt (S k) k) (le_n _)) as Left.
  assert (Pay : forall i, payment I b k (INR (S k) * d) (/ INR (S k)) i = when (column k i) d).
  { intros i. unfold payment. cbn [approves I]. rewrite Cell, (proj2 (Nat.leb_le c k) Low), Eb. unfold column, money.
    destruct (Nat.eqb_spec (i mod s) k) as [->|]; [|reflexivity]. rewrite Left. cbn [andb]. f_equal.
    apply Rmin_left. right. field. lra. }
  do 2 eexists. split; [apply (mes_round I false rounds A b k (INR (S k) * d) (/ INR (S k)) Run)|split].
  - unfold affordable, atom. rewrite (sum_ext _ _ _ (fun i _ => Pay i)), EA. unfold bought.
    cbn [agents atoms len is_good I]. rewrite Cell, Left, column_sum by auto. cbn [andb when].
    repeat split; [lia|now apply Rmult_lt_0_compat|lra|discriminate|now apply Rlt_le, Rinv_0_lt_compat].
  - intros a x rho [L _]%(columns_offer (S k)); auto. apply (Rmult_le_reg_l _ _ _ K). rewrite Rinv_r; lra.
  - discriminate.
  - intros a. rewrite EA. unfold bought. destruct (Nat.eqb_spec a k) as [->|].
    + rewrite Cell, Left, Nat.leb_refl. apply Rplus_0_l.
    + destruct (Nat.leb_spec (S k) a), (Nat.leb_spec k a); apply Rplus_0_r || lia.
  - intros i. rewrite Pay, Eb. unfold money, column. generalize (i mod s)%nat (i / s)%nat. intros a row.
    destruct (Nat.eqb_spec a k) as [->|].
    + rewrite Left, Nat.leb_refl. destruct (row <=? k)%nat; simpl; lra.
    + destruct (Nat.leb_spec (S k) a), (Nat.leb_spec k a); apply Rminus_0_r || lia.
Qed.

Lemma columns_run rounds : forall k, (k + rounds = s)%nat -> (c <= k)%nat ->
  exists A b, mes_state I false rounds A b /\ stage k A b.
Proof.
  induction rounds as [|rounds IH]; intros k E Low.
  - do 2 eexists. split; [apply mes_start|split].
    + intros a. unfold bought. destruct (Nat.ltb_spec a s), (Nat.leb_spec k a); reflexivity || lia.
    + intros i. unfold money. rewrite (proj2 (Nat.leb_gt k _)).
      * pose proof columns_agents_pos. simpl. field. lra.
      * replace k with s by lia. apply Nat.mod_upper_bound. lia.
  - destruct (IH (S k)) as (A & b & Run & Stage); [lia..|]. apply (columns_round k rounds A b); auto. lia.
Qed.

Lemma columns_mes : mes I (bought c).
Proof.
  destruct (columns_run (s - c) c) as (A & b & Run & Stage); [lia..|]. exists (s - c)%nat, A, b. split; [exact Run|split].
  - intros a x rho [_ [L|L]]%(columns_offer c); auto; [lia|lra|lia].
  - split; intros a _; rewrite (proj1 Stage); apply Rle_refl.
Qed.

Lemma leaders_card : card I leaders = INR s.
Proof. rewrite <- (Rmult_1_r (INR s)). apply (sum_below (s * s) s 1). nia. Qed.

Lemma leaders_cohesive : cohesive I (INR s * d) leaders.
Proof.
  pose proof columns_valid as V. pose proof columns_agents_pos.
  split; [apply Rmult_lt_0_compat; [apply lt_0_INR; lia|lra]|split].
  - rewrite leaders_card. right. simpl. field. lra.
  - apply Rle_ge, Rle_trans with (INR (s * s) * d); [apply Rmult_le_compat_r, le_INR; [lra|nia]|].
    apply size_ge_goods; [intros; now apply common_bundle|]. intros a Good%Nat.ltb_ge.
    apply common_shared. intros i [_ Hi]. cbn [approves I]. now rewrite Good.
Qed.

Lemma leader_utility i : (i < s)%nat -> utility I i (bought c) = when (c <=? i)%nat (INR (S i) * d).
Proof.
  intros Hi. rewrite <- (sum_at (s + s * s) i) by lia. apply sum_ext. intros a _. unfold bought. cbn [approves I].
  unfold column. rewrite Nat.mod_small, Nat.div_small, (Nat.eqb_sym a) by auto. destruct (Nat.eqb_spec i a) as [<-|].
  - apply Nat.ltb_lt in Hi as ->. now destruct (c <=? i)%nat.
  - now destruct (a <? s)%nat, (c <=? a)%nat, (leaders i).
Qed.

Lemma leaders_average : exists I A X, valid I /\ mes I A /\ cohesive I (INR s * d) X /\
  average I X A = (INR s * d * (INR s * d + d) - INR c * d * (INR c * d + d)) / (2 * (INR s * d)).
Proof.
  exists I, (bought c), leaders.
  split; [apply columns_valid|]. split; [apply columns_mes|]. split; [apply leaders_cohesive|].
  unfold average. rewrite leaders_card. unfold total, leaders.
  replace (agents I) with (s + (s * s - s))%nat by (simpl; nia).
  rewrite sum_split, (sum_zero (s * s - s)), (sum_ext s _ (fun i => when (c <=? i)%nat (INR (S i) * d))).
  - rewrite sum_of_ranks by lia. assert (0 < INR s) by (apply lt_0_INR; lia). field. lra.
  - intros i Hi. rewrite leader_utility by auto. now apply Nat.ltb_lt in Hi as ->.
  - intros j _. destruct (Nat.ltb_spec (s + j) s); [lia|reflexivity].
Qed.
End Columns.

Theorem mes_degree_upper_proof : mes_degree_upper.
Proof.
  intros t epsilon T E.
  destruct (fine_division t (Rmin 1 epsilon)) as (s & d & _ & [D Small] & Share); try apply Rmin_pos; try lra.
  apply Rmin_Rgt in Small as [D1 DE].
  assert (exists c, INR c * d < 1 <= INR c * d + d) as [c C].
  { pose proof (Rinv_0_lt_compat d D). pose proof (Rinv_l d ltac:(lra)).
    destruct (ceiling_nat (/ d)) as [[|c] C]; [lra|simpl in C; lra|]. exists c. rewrite S_INR in C. nra. }
  destruct (leaders_average c s d) as (I & A & X & V & Run & Coh & Average);
    [apply INR_lt, (Rmult_lt_reg_r d); lra|lra..|].
  rewrite Share in *. exists I, A, X. do 3 (split; auto). rewrite Average.
  replace (mes_bound t + epsilon) with ((t * t - 1 + 2 * t * epsilon) / (2 * t)) by (unfold mes_bound; field; lra).
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra|].
  assert ((1 - d) * 1 <= INR c * d * (INR c * d + d)) by (apply Rmult_le_compat; lra).
  assert ((t + 1) * d <= 2 * t * epsilon) by (apply Rmult_le_compat; lra). lra.
Qed.

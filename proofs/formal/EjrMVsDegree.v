(* For t not whole, EJR-M can hold a t-cohesive group below t - 1. Model-derived and not peer-reviewed. *)
From Coq Require Import PeanoNat.
From Ejrm Require Import Basics Claims GreedyDegree.

Definition whole (x : R) := exists n, x = INR n.

Lemma sum_whole n f : (forall j, (j < n)%nat -> whole (f j)) -> whole (sum n f).
Proof.
  induction n; intros W; [now exists O|]. destruct IHn as [x E]; auto. destruct (W n) as [y F]; auto.
  exists (x + y)%nat. cbn [sum]. now rewrite plus_INR, E, F.
Qed.

Lemma whole_gap x n : whole x -> x <= INR n - 1 \/ x = INR n \/ INR n + 1 <= x.
Proof. intros [y ->]. pose proof (INR_gap y n). pose proof (INR_gap n y). lra. Qed.

(* Of k + 1 leaves, leaf q has g q goods and c q of cake. With only k goods in all, some leaf has cake alone. *)
Lemma goods_and_cake k d g c : INR (S k) * d < 1 ->
  (forall q, (q < S k)%nat -> whole (g q) /\ 0 <= c q <= d /\ d <= g q + c q) ->
  INR k <= sum (S k) (fun q => g q + c q) -> INR k + d <= sum (S k) (fun q => g q + c q).
Proof.
  intros Small P. rewrite sum_add. intros L.
  assert (Cake : sum (S k) c <= sum (S k) (fun _ => d)) by (apply sum_le; apply P). rewrite sum_const in Cake.
  assert (Term : forall q, (q < S k)%nat -> c q <= sum (S k) c) by (intros q; apply term_le_sum; apply P).
  destruct (whole_gap (sum (S k) g) k) as [|[E|]]; [apply sum_whole; apply P|lra| |].
  - destruct (sum_lt_exists (S k) g (fun _ => 1)) as (q & Hq & Few); [rewrite sum_const, S_INR; lra|].
    destruct (P q Hq) as (W & _ & D). specialize (Term q Hq). pose proof (whole_gap _ 1 W). simpl INR in *. lra.
  - destruct (P O) as (_ & C & _); [lia|]. specialize (Term O ltac:(lia)).
    rewrite S_INR in Small. pose proof (pos_INR k). assert (d <= 1) by nra. lra.
Qed.

Definition interval (from n i : nat) := (from <=? i)%nat && (i <? from + n)%nat.

Lemma interval_iff from n i : interval from n i = true <-> (from <= i < from + n)%nat.
Proof. unfold interval. now rewrite andb_true_iff, Nat.leb_le, Nat.ltb_lt. Qed.

Lemma sum_interval l from n : (from + n <= l)%nat -> sum l (fun i => when (interval from n i) 1) = INR n.
Proof.
  intros L. rewrite (sum_ext _ _ (fun i => when (i <? from + n)%nat 1 - when (i <? from)%nat 1)).
  - rewrite sum_sub, !sum_below, plus_INR by lia. lra.
  - intros i _. unfold interval. rewrite Nat.leb_antisym.
    destruct (Nat.ltb_spec i from), (Nat.ltb_spec i (from + n)); simpl; lra || lia.
Qed.

(* The agents are s leaves, and then m centres of k r agents each. Each centre has k + 1 of the leaves.
   Atoms come in blocks of k + 1. Block 0 is goods that all leaves approve. Block l + 1 is k goods and
   a cake of length d = 1 / r, which leaf l shares with its centre. *)
Section Stars.
Variables k r s m : nat.
Let K := S k.
Hypotheses (k_pos : (0 < k)%nat) (r_large : (K < r)%nat) (leaves_suffice : (m * K <= s)%nat).
Hypotheses (m_eq : (m + k * r = s + 1)%nat) (m_pos : (0 < m)%nat).

Let d := / INR r.
Let leaves : Group := interval 0 s.
Let centre (j : nat) : Group := interval (s + j * (k * r)) (k * r).
Let fans (b : nat) : Group := match b with O => leaves | S l => fun i => (i =? l)%nat || centre (l / K) i end.
Let good (a : nat) := (a / K =? 0)%nat || (a mod K <? k)%nat.
Let I := {|
  agents := s + m * (k * r); atoms := S (m * K) * K; alpha := INR (s + m * (k * r)) * d;
  is_good := good; len := fun a => if good a then 1 else d; approves := fun i a => fans (a / K) i |}.
Let block (B : Bundle) (b : nat) := sum K (fun p => B (b * K + p)%nat).
Let star (B : Bundle) (j : nat) := sum K (fun q => block B (S (j * K + q))).

Lemma unit_facts : 0 < d /\ INR r * d = 1 /\ INR K * d < 1.
Proof.
  pose proof (lt_INR _ _ r_large). pose proof (pos_INR K).
  assert (0 < d) by (apply Rinv_0_lt_compat; lra). assert (INR r * d = 1) by (apply Rinv_r; lra). nra.
Qed.

Lemma stars_alpha : alpha I = INR m * INR k + INR s * d.
Proof.
  destruct unit_facts as (_ & E & _). cbn [I alpha]. rewrite plus_INR, !mult_INR.
  rewrite Rmult_plus_distr_r, !Rmult_assoc, E. lra.
Qed.

Lemma leaves_quota : INR s * d = INR k + INR m * d - d /\ INR s * d < INR k + 1.
Proof.
  destruct unit_facts as (D & E & _). split.
  - apply (f_equal INR) in m_eq as M. rewrite !plus_INR, mult_INR in M. simpl in M.
    replace (INR s) with (INR m + INR k * INR r - 1) by lra. rewrite <- (Rmult_1_r (INR k)) at 2.
    rewrite <- E at 2. ring.
  - assert (L : (s < K * r)%nat) by (unfold K in *; nia).
    apply lt_INR, (Rmult_lt_compat_r d) in L; auto. unfold K in L. rewrite mult_INR, Rmult_assoc, E, S_INR in L. lra.
Qed.

Lemma good_in_block b p : (p < K)%nat -> good (b * K + p) = (b =? 0)%nat || (p <? k)%nat.
Proof. intros L. unfold good. now rewrite div_block, Nat.add_comm, Nat.mod_add, Nat.mod_small. Qed.

Lemma block_atom b p : (b <= m * K)%nat -> (p < K)%nat -> atom I (b * K + p).
Proof. intros L%(Nat.mul_le_mono_r _ _ K) P. unfold atom. cbn [I atoms]. lia. Qed.

Lemma star_leaf j q : (j < m)%nat -> (q < K)%nat -> (j * K + q < m * K)%nat.
Proof. intros L%(Nat.mul_le_mono_r _ _ K) P. lia. Qed.

Lemma size_by_star B : size I B = block B 0 + sum m (star B).
Proof.
  unfold size. cbn [I atoms]. rewrite sum_blocks, (sum_split 1), sum_blocks.
  apply f_equal2; [apply Rplus_0_l|reflexivity].
Qed.

Lemma size_of_blocks (f : nat -> bool) B :
  size I (fun a => when (f (a / K)%nat) (B a)) = sum (S (m * K)) (fun b => when (f b) (block B b)).
Proof.
  unfold size. cbn [I atoms]. rewrite sum_blocks. apply sum_ext. intros b _.
  rewrite (sum_ext _ _ (fun p => when (f b) (B (b * K + p)%nat))) by (intros; now rewrite div_block).
  destruct (f b); [reflexivity|now apply sum_zero].
Qed.

Lemma utility_by_block i B : utility I i B =
  when (leaves i) (block B 0) + sum (m * K) (fun l => when (fans (S l) i) (block B (S l))).
Proof.
  etransitivity; [apply (size_of_blocks (fun b => fans b i))|]. rewrite (sum_split 1).
  apply f_equal2; [apply Rplus_0_l|reflexivity].
Qed.

Lemma block_len b : block (len I) b = INR k + if (b =? 0)%nat then 1 else d.
Proof.
  unfold block. unfold K at 1. cbn [sum I len]. rewrite (sum_ext _ _ (fun _ => 1)).
  - rewrite sum_const, good_in_block, Nat.ltb_irrefl, orb_false_r by apply le_n. lra.
  - intros p P. rewrite good_in_block by now apply le_S. apply Nat.ltb_lt in P as ->. now rewrite orb_true_r.
Qed.

Lemma stars_valid : valid I.
Proof.
  destruct unit_facts as (D & _). assert (N : (0 < agents I)%nat) by (cbn [I agents]; lia).
  split; [auto|]. split; [split|].
  - apply Rmult_lt_0_compat; auto using lt_0_INR.
  - rewrite stars_alpha, size_by_star, block_len, <- sum_const. cbn [Nat.eqb]. pose proof leaves_quota.
    enough (sum m (fun _ => INR k) <= sum m (star (len I))) by lra. apply sum_le. intros j _. unfold star.
    rewrite (sum_ext _ _ (fun _ => INR k + d)) by (intros; apply block_len).
    unfold K. rewrite sum_const, S_INR. pose proof (pos_INR k). nra.
  - intros a _. cbn [I len is_good]. destruct (good a); split; easy || lra.
Qed.

Lemma stars_cohesive t X b : (b <= m * K)%nat -> (forall i, X i = true -> fans b i = true) ->
  0 < t <= block (len I) b -> t <= card I X * d -> cohesive I t X /\ shares_exactly I (block (len I) b) X.
Proof.
  intros Hb Fans T Q. pose proof stars_valid as V. set (B := fun a => when (a / K =? b)%nat (len I a)).
  assert (Size : size I B = block (len I) b).
  { etransitivity; [apply (size_of_blocks (fun c => c =? b)%nat)|].
    rewrite (sum_single _ _ b), Nat.eqb_refl; [reflexivity|lia|]. now intros c _ ->%Nat.eqb_neq. }
  assert (W : within I B (common I X)).
  { intros a Ha. unfold B. destruct (Nat.eqb_spec (a / K) b) as [<-|]; [|now apply common_bundle].
    rewrite common_shared; [apply Rle_refl|]. intros i [_ Xi]. now apply Fans. }
  split; [split; [|split]|].
  - apply T.
  - apply enough_iff_quota; auto. pose proof (agents_pos I V). unfold quota.
    change (alpha I) with (INR (agents I) * d). apply (Rle_trans _ _ _ Q). right. field. lra.
  - apply size_le in W. lra.
  - exists B. split; auto. intros a Ha. pose proof (len_pos I a V Ha). unfold B.
    destruct (a / K =? b)%nat; cbn [when]; split; auto using len_good; lra.
Qed.

Lemma leaves_card : card I leaves = INR s.
Proof. apply sum_interval, Nat.le_add_r. Qed.

Lemma centre_card j : (j < m)%nat -> card I (centre j) * d = INR k.
Proof.
  intros L%(Nat.mul_le_mono_r _ _ (k * r)). destruct unit_facts as (_ & E & _). unfold card, total, centre.
  rewrite sum_interval, mult_INR, Rmult_assoc, E by (cbn [I agents]; lia). lra.
Qed.

Lemma leaf_not_centre j i : (i < s)%nat -> centre j i = false.
Proof. intros L. apply not_true_iff_false. intros C%interval_iff. lia. Qed.

Lemma leaf_utility i B : (i < s)%nat ->
  utility I i B = block B 0 + sum (m * K) (fun l => when (i =? l)%nat (block B (S l))).
Proof.
  intros L. rewrite utility_by_block. apply f_equal2.
  - unfold leaves. now rewrite (proj2 (interval_iff 0 s i)) by lia.
  - apply sum_ext. intros l _. cbn [fans]. now rewrite leaf_not_centre, orb_false_r.
Qed.

Lemma centre_utility j i B : (j < m)%nat -> centre j i = true -> utility I i B = star B j.
Proof.
  intros Hj C. pose proof (proj1 (interval_iff _ _ _) C) as Range.
  assert (Fans : forall h q, (h < m)%nat -> (q < K)%nat -> fans (S (h * K + q)) i = centre h i).
  { intros h q Hh Hq. pose proof (star_leaf h q Hh Hq). cbn [fans].
    now rewrite div_block, (proj2 (Nat.eqb_neq _ _)) by lia. }
  rewrite utility_by_block. destruct (leaves i) eqn:L; [apply interval_iff in L; lia|].
  rewrite Rplus_0_l, sum_blocks, (sum_single _ _ j Hj).
  - apply sum_ext. intros q Hq. now rewrite Fans, C.
  - intros h Hh N. apply sum_zero. intros q Hq. rewrite Fans by auto.
    destruct (centre h i) eqn:E; [|reflexivity]. apply interval_iff in E. clear - E Range N. nia.
Qed.

Section Outcome.
Variable A : Bundle.
Hypothesis M : EJR_M I A.

Lemma good_whole b p : (b <= m * K)%nat -> (p < K)%nat -> (b = 0 \/ p < k)%nat -> whole (A (b * K + p)%nat).
Proof.
  intros Hb Hp G. destruct M as [[HA _] _]. destruct (HA _ (block_atom b p Hb Hp)) as [_ [E|E]].
  - cbn [I is_good]. now rewrite good_in_block, orb_true_iff, Nat.eqb_eq, Nat.ltb_lt.
  - now exists O.
  - now exists 1%nat.
Qed.

Lemma centre_claim j : (j < m)%nat -> INR k <= star A j.
Proof.
  intros Hj. destruct unit_facts as (D & _). pose proof (lt_0_INR k k_pos).
  destruct (stars_cohesive (INR k) (centre j) (S (j * K + 0))) as [C _].
  - apply star_leaf, Nat.lt_0_succ; auto.
  - intros i C. cbn [fans]. now rewrite div_block, C, orb_true_r by apply Nat.lt_0_succ.
  - rewrite block_len. cbn [Nat.eqb]. lra.
  - rewrite centre_card by auto. lra.
  - destruct (proj2 M _ _ C) as (i & [_ Ci] & U); [apply shares_whole, Rge_le, C; apply stars_valid|].
    rewrite (centre_utility j) in U by auto. lra.
Qed.

Lemma leaf_claim j q : (j < m)%nat -> (q < K)%nat ->
  INR k + d <= star A j \/ INR k + d <= block A 0 + block A (S (j * K + q)).
Proof.
  intros Hj Hq. destruct unit_facts as (D & _). pose proof (pos_INR k).
  pose proof (star_leaf j q Hj Hq) as Hl. pose proof (div_block j K q Hq) as Div. set (l := (j * K + q)%nat) in *.
  assert (Leaf : (l < s)%nat) by lia.
  assert (Card : card I (fans (S l)) = 1 + card I (centre j)).
  { rewrite <- (sum_at (agents I) l 1) by (cbn [I agents]; lia). unfold card, total. rewrite <- sum_add.
    apply sum_ext. intros i _. cbn [fans]. rewrite Div.
    destruct (Nat.eqb_spec i l) as [->|]; [rewrite leaf_not_centre by auto|]; cbn [orb when]; lra. }
  pose proof (block_len (S l)) as Len. cbn [Nat.eqb] in Len. pose proof (centre_card j Hj).
  destruct (stars_cohesive (INR k + d) (fans (S l)) (S l)) as [C Sh]; auto; [lra|rewrite Card; lra|].
  rewrite Len in Sh. destruct (proj2 M _ _ C Sh) as (i & [_ F] & U). cbn [fans] in F. rewrite Div in F.
  apply orb_true_iff in F as [->%Nat.eqb_eq|F]; [right|left; rewrite (centre_utility j) in U by auto; lra].
  rewrite leaf_utility, (sum_single _ _ l Hl), Nat.eqb_refl in U; [cbn [when] in U; lra| |auto].
  now intros h _ ->%not_eq_sym%Nat.eqb_neq.
Qed.

Lemma star_cost j : (j < m)%nat -> block A 0 = INR k -> INR k + d <= star A j.
Proof.
  intros Hj E. destruct (Rle_dec (INR k + d) (star A j)) as [|Low]; auto.
  apply (goods_and_cake k d (fun q => sum k (fun p => A (S (j * K + q) * K + p)%nat))
    (fun q => A (S (j * K + q) * K + k)%nat)); [apply unit_facts| |now apply centre_claim].
  intros q Hq. pose proof (star_leaf j q Hj Hq) as Hl. split; [|split].
  - apply sum_whole. intros p P. apply good_whole; auto. now apply le_S.
  - pose proof (bundle_range I A _ (proj1 (proj1 M)) (block_atom _ k Hl (le_n _))) as Range. cbn [I len] in Range.
    now rewrite good_in_block, Nat.ltb_irrefl in Range by apply le_n.
  - change (d <= block A (S (j * K + q))). destruct (leaf_claim j q Hj Hq); lra.
Qed.

Lemma few_common_goods : block A 0 <= INR k - 1.
Proof.
  destruct M as [[_ Fits] _]. rewrite size_by_star, stars_alpha in Fits.
  destruct leaves_quota, unit_facts as (D & _). destruct (whole_gap (block A 0) k) as [|[E|]]; auto.
  - apply sum_whole. intros p P. apply good_whole; auto using Nat.le_0_l.
  - pose proof (sum_le m _ _ (fun j Hj => star_cost j Hj E)) as L. rewrite sum_const in L. fold (star A) in L. lra.
  - pose proof (sum_le m _ _ centre_claim) as L. rewrite sum_const in L. lra.
Qed.

(* Only one leaf approves each atom outside block 0. *)
Lemma leaves_total : total I leaves (fun i => utility I i A) <= INR s * (INR k - 1) + alpha I.
Proof.
  assert (E : total I leaves (fun i => utility I i A) = INR s * block A 0 + sum m (star A)).
  { unfold total. cbn [I agents]. rewrite sum_split, (sum_zero (m * (k * r))), Rplus_0_r.
    2: { intros i _. destruct (leaves _) eqn:L; [apply interval_iff in L; lia|reflexivity]. }
    erewrite sum_ext.
    2: { intros i Hi. unfold leaves. rewrite (proj2 (interval_iff 0 s i)) by lia. now apply leaf_utility. }
    rewrite sum_add, sum_const, sum_swap. f_equal. rewrite sum_blocks. apply sum_ext. intros j Hj.
    apply sum_ext. intros q Hq. apply sum_at. pose proof (star_leaf j q Hj Hq). lia. }
  destruct M as [[HA Fits] _]. rewrite size_by_star in Fits.
  assert (0 <= block A 0) by (apply sum_nonneg; intros; apply HA, block_atom; auto using Nat.le_0_l).
  pose proof (Rmult_le_compat_l _ _ _ (pos_INR s) few_common_goods). lra.
Qed.
End Outcome.

Lemma stars_average t : 0 < t <= INR s / INR r -> exists I X, valid I /\ cohesive I t X /\
  forall A, EJR_M I A -> average I X A <= INR k - 1 + INR k * (INR m / INR s) + / INR r.
Proof.
  change (INR s / INR r) with (INR s * d). fold d. intros T. exists I, leaves. split; [apply stars_valid|]. split.
  - apply (stars_cohesive t leaves 0); auto using Nat.le_0_l; [|now rewrite leaves_card].
    rewrite block_len. cbn [Nat.eqb]. pose proof leaves_quota. lra.
  - intros A M. assert (P : 0 < INR s) by (apply lt_0_INR; unfold K in *; lia).
    apply (Rmult_le_reg_r _ _ _ P). unfold average. rewrite leaves_card.
    pose proof (leaves_total A M) as L. rewrite stars_alpha in L.
    unfold Rdiv at 1. rewrite Rmult_assoc, Rinv_l, Rmult_1_r by lra. apply (Rle_trans _ _ _ L). right. field. lra.
Qed.
End Stars.

(* With t = k + z, take r large, s = ceil(t r) and m = s - k r + 1. Then m / s is near z / t. *)
Theorem ejr_m_vs_degree_proof : ejr_m_vs_degree.
Proof.
  intros t epsilon T Z E. destruct (floor_nat t) as [k F]; [lra|]. pose proof (floor_bounds t) as B. rewrite F in *.
  assert (K0 : (0 < k)%nat) by (apply INR_lt; simpl; lra). pose proof (le_INR 1 k K0) as K1. simpl in K1.
  set (z := t - INR k). set (y := z / t). assert (Y : t * y = z) by (unfold y; field; lra).
  assert (Hz : t = INR k + z) by (unfold z; lra). assert (Y0 : 0 < y) by (apply Rdiv_lt_0_compat; lra).
  replace (INR k * z / t) with (INR k * y) by (unfold y; field; lra). clearbody y z. split; [nra|].
  destruct (ceiling_nat (3 / epsilon + (INR k + 3) / (1 - z))) as (r & _ & Large).
  { apply Rplus_le_le_0_compat; apply Rle_mult_inv_pos; lra. }
  assert (0 < 3 / epsilon /\ 0 < (INR k + 3) / (1 - z)) as [] by (split; apply Rdiv_lt_0_compat; lra).
  assert (R0 : 0 < INR r) by lra.
  assert (Fine : 3 <= INR r * epsilon).
  { replace 3 with (3 / epsilon * epsilon) by (field; lra). apply Rmult_le_compat_r; lra. }
  assert (Room : INR k + 3 <= INR r * (1 - z)).
  { replace (INR k + 3) with ((INR k + 3) / (1 - z) * (1 - z)) by (field; lra). apply Rmult_le_compat_r; lra. }
  assert (ZR : 0 < z * INR r) by (apply Rmult_lt_0_compat; lra).
  destruct (ceiling_nat (z * INR r)) as [n N]; [lra|].
  set (s := (n + k * r)%nat). assert (Hs : INR s = INR n + INR k * INR r) by (unfold s; now rewrite plus_INR, mult_INR).
  assert (TR : t * INR r <= INR s) by (rewrite Hz; lra).
  assert (S0 : 0 < INR s) by (pose proof (Rmult_lt_0_compat t (INR r)); lra).
  destruct (stars_average k r s (S n)) with (t := t) as (I & X & V & C & Low); auto using Nat.lt_0_succ.
  - apply INR_lt. rewrite S_INR. lra.
  - assert (L : (n + 2 <= r)%nat) by (apply INR_le; rewrite plus_INR; simpl; lra).
    apply (Nat.mul_le_mono_l _ _ k) in L. unfold s. lia.
  - unfold s. lia.
  - split; [lra|]. apply (Rmult_le_reg_r _ _ _ R0). replace (INR s / INR r * INR r) with (INR s) by (field; lra). auto.
  - exists I, X. do 2 (split; auto). intros A M. apply (Rle_trans _ _ _ (Low A M)). rewrite S_INR.
    set (d := / INR r). assert (D : INR r * d = 1) by (apply Rinv_r; lra).
    assert (D0 : 0 < d) by now apply Rinv_0_lt_compat. assert (3 * d <= epsilon) by (clear - D D0 Fine; nra).
    enough (INR k * ((INR n + 1) / INR s) <= INR k * y + 2 * d) by lra.
    apply Rle_trans with (INR k * ((z * INR r + 2) / (t * INR r))).
    + apply Rmult_le_compat_l; [lra|]. apply Rmult_le_compat; [lra|now left; apply Rinv_0_lt_compat|lra|].
      apply Rinv_le_contravar; auto. apply Rmult_lt_0_compat; lra.
    + replace (INR k * ((z * INR r + 2) / (t * INR r))) with (INR k * y + 2 * d * (1 - y)).
      * pose proof (Rmult_lt_0_compat _ _ D0 Y0). lra.
      * replace y with (z / t) by (rewrite <- Y; field; lra). unfold d. rewrite Hz. field. lra.
Qed.

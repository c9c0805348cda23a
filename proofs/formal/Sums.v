(* Finite sums and the floor. *)
From Coq Require Export Znat Lra Lia Classical.
From Ejrm Require Export Definitions.

Lemma sum_ext k f g : (forall j, (j < k)%nat -> f j = g j) -> sum k f = sum k g.
Proof. induction k; intros E; simpl; [reflexivity|]. rewrite IHk, E; auto. Qed.

Lemma sum_le k f g : (forall j, (j < k)%nat -> f j <= g j) -> sum k f <= sum k g.
Proof. induction k; intros L; simpl; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_lt k f g j : (forall i, (i < k)%nat -> f i <= g i) -> (j < k)%nat -> f j < g j -> sum k f < sum k g.
Proof.
  induction k; intros L Hj Hlt; [lia|]. simpl. destruct (Nat.eq_dec j k) as [->|].
  - apply Rplus_le_lt_compat; auto using sum_le.
  - apply Rplus_lt_le_compat; auto. apply IHk; auto; lia.
Qed.

Lemma sum_const k c : sum k (fun _ => c) = INR k * c.
Proof. induction k; [simpl; lra|]. rewrite S_INR. simpl. lra. Qed.

Lemma sum_zero k f : (forall j, (j < k)%nat -> f j = 0) -> sum k f = 0.
Proof. intros E. rewrite (sum_ext k f (fun _ => 0) E), sum_const. lra. Qed.

Lemma sum_nonneg k f : (forall j, (j < k)%nat -> 0 <= f j) -> 0 <= sum k f.
Proof. intros L. rewrite <- (sum_zero k (fun _ => 0)) by auto. now apply sum_le. Qed.

Lemma sum_add k f g : sum k (fun j => f j + g j) = sum k f + sum k g.
Proof. induction k; simpl; lra. Qed.

Lemma sum_sub k f g : sum k (fun j => f j - g j) = sum k f - sum k g.
Proof. induction k; simpl; lra. Qed.

Lemma sum_scale k c f : sum k (fun j => c * f j) = c * sum k f.
Proof. induction k; simpl; [|rewrite IHk]; lra. Qed.

Lemma sum_swap k l (f : nat -> nat -> R) : sum k (fun i => sum l (f i)) = sum l (fun j => sum k (fun i => f i j)).
Proof. induction k; simpl; [now rewrite sum_zero|]. now rewrite sum_add, IHk. Qed.

Lemma sum_split k l f : sum (k + l) f = sum k f + sum l (fun j => f (k + j)%nat).
Proof. induction l; [rewrite Nat.add_0_r|rewrite Nat.add_succ_r]; simpl; lra. Qed.

Lemma sum_single k f j : (j < k)%nat -> (forall i, (i < k)%nat -> i <> j -> f i = 0) -> sum k f = f j.
Proof.
  induction k; intros Hj Z; [lia|]. simpl. destruct (Nat.eq_dec j k) as [->|].
  - rewrite sum_zero; [lra|]. intros; apply Z; lia.
  - rewrite IHk, (Z k); auto; try lia. lra.
Qed.

Lemma sum_at k j x : (j < k)%nat -> sum k (fun i => when (i =? j)%nat x) = x.
Proof.
  intros Hj. rewrite (sum_single k _ j Hj); [now rewrite Nat.eqb_refl|].
  intros i _ N. now apply Nat.eqb_neq in N as ->.
Qed.

Lemma term_le_sum k f j : (forall i, (i < k)%nat -> 0 <= f i) -> (j < k)%nat -> f j <= sum k f.
Proof.
  intros P Hj. rewrite <- (sum_at k j (f j) Hj). apply sum_le. intros i Hi.
  destruct (Nat.eqb_spec i j) as [->|]; simpl; auto; lra.
Qed.

Lemma sum_lt_exists k f g : sum k f < sum k g -> exists j, (j < k)%nat /\ f j < g j.
Proof.
  intros L. apply NNPP. intros N. apply (Rlt_not_le _ _ L), sum_le.
  intros j Hj. apply Rnot_lt_le. eauto.
Qed.

Lemma sum_below k c x : (c <= k)%nat -> sum k (fun i => when (i <? c)%nat x) = INR c * x.
Proof.
  intros L. replace k with (c + (k - c))%nat by lia. rewrite sum_split, (sum_zero (k - c)).
  - rewrite (sum_ext c _ (fun _ => x)), sum_const; [lra|]. intros j Hj. now apply Nat.ltb_lt in Hj as ->.
  - intros j _. destruct (Nat.ltb_spec (c + j) c); [lia|reflexivity].
Qed.

Lemma sum_blocks k r f : sum (k * r) f = sum k (fun j => sum r (fun i => f (j * r + i)%nat)).
Proof. induction k; [reflexivity|]. replace (S k * r)%nat with (k * r + r)%nat by lia. now rewrite sum_split, IHk. Qed.

Lemma floor_bounds x : floor x <= x < floor x + 1.
Proof. unfold floor. destruct (base_Int_part x). lra. Qed.

Lemma floor_greatest z x : IZR z <= x -> IZR z <= floor x.
Proof.
  intros L. apply IZR_le. assert (z < Int_part x + 1)%Z; [|lia].
  apply lt_IZR. rewrite plus_IZR. pose proof (floor_bounds x). unfold floor in *. lra.
Qed.

Lemma floor_greatest_nat k x : INR k <= x -> INR k <= floor x.
Proof. rewrite INR_IZR_INZ. apply floor_greatest. Qed.

Lemma Int_part_eq z x : IZR z <= x < IZR z + 1 -> Int_part x = z.
Proof. intros B. unfold Int_part. rewrite <- (tech_up x (z + 1)); rewrite ?plus_IZR; try lra. lia. Qed.

Lemma floor_eq k x : INR k <= x < INR k + 1 -> floor x = INR k.
Proof. rewrite INR_IZR_INZ. intros B. unfold floor. now rewrite (Int_part_eq _ _ B). Qed.

Lemma floor_nat x : 0 <= x -> exists k, floor x = INR k.
Proof.
  intros P. exists (Z.to_nat (Int_part x)). rewrite INR_IZR_INZ, Znat.Z2Nat.id; [reflexivity|].
  now apply le_IZR, floor_greatest.
Qed.

Lemma floor_monotone x y : x <= y -> floor x <= floor y.
Proof. intros L. apply floor_greatest. pose proof (floor_bounds x). unfold floor in *. lra. Qed.

Lemma ceiling_nat x : 0 <= x -> exists k, INR k - 1 < x <= INR k.
Proof.
  intros P. destruct (floor_nat x P) as [k E]. pose proof (floor_bounds x).
  destruct (Req_dec x (INR k)); [exists k|exists (S k); rewrite S_INR]; lra.
Qed.

Lemma INR_gap k l : INR k < INR l -> INR k + 1 <= INR l.
Proof. intros L. rewrite <- S_INR. now apply le_INR, INR_lt. Qed.

(* What counting says of a group in a case: bounds on its quota and on its claim. *)
From Ejrm Require Export Cases.

(* Which t count: any, the size of a common bundle, a whole number, or 1. *)
Inductive Claim := Any | Exact | Whole | One.

Section Counting.
Variable D : Data.
Let I := election D.

Definition quota (n w : Z) : Q :=
  if droop_quota D then (- qfloor (- (inject_Z w * (budget D + 1) / inject_Z n)) - 1)%Q
  else (inject_Z w * budget D / inject_Z n)%Q.

Lemma quota_sound t X w : valid I -> enough I t X -> card I X <= IZR w -> t <= Q2R (quota (voters D) w).
Proof.
  intros V E W. pose proof (voters_pos D V) as N. assert (P : 0 < Q2R (budget D)) by apply V.
  unfold enough, quota in *. change (droop I) with (droop_quota D) in E. change (alpha I) with (Q2R (budget D)) in E.
  destruct droop_quota; autorewrite with real; rewrite voters_card; fold I in N |- *; set (n := card I (copies I)) in *.
  - destruct E as [F E]. set (y := IZR w * (Q2R (budget D) + 1) / n).
    assert (t < y).
    { replace t with (t * n / (Q2R (budget D) + 1) * (Q2R (budget D) + 1) / n) by (field; lra).
      apply Rmult_lt_compat_r; [now apply Rinv_0_lt_compat|nra]. }
    pose proof (floor_bounds (- y)). unfold floor in *.
    assert (L : (Int_part t + Int_part (- y) < 0)%Z) by (apply lt_IZR; rewrite plus_IZR; lra).
    assert (M : (Int_part t + Int_part (- y) <= -1)%Z) by lia. apply IZR_le in M. rewrite plus_IZR in M. lra.
  - replace t with (t * n / Q2R (budget D) * Q2R (budget D) / n) by (field; lra).
    apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat|nra].
Qed.

(* Any set of goods has a size that is a multiple of the divisor. It is checked, so its formula needs no proof. *)
Definition divisor : Q :=
  let gcd x y := Qred (Z.gcd (Qnum x * QDen y) (Qnum y * QDen x) # Qden x * Qden y) in
  fold_right gcd (hd 1%Q (goods D)) (goods D).
Definition is_divisor (d : Q) :=
  qlt 0 d && all_below (length (goods D)) (fun a => Qeq_bool (qlen D a) (qfloor (qlen D a / d) * d)).

Lemma goods_multiple d B : is_divisor d = true -> bundle I B ->
  exists z, size I (fun a => when (qgood D a) (B a)) = IZR z * Q2R d.
Proof.
  intros [_ M]%andb_true_iff HB. rewrite all_below_iff in M. unfold size, bundle, atom in *.
  induction (atoms I) as [|k IH]; [exists 0%Z; simpl; lra|]. destruct IH as [z E]; auto. cbn [sum]. rewrite E.
  destruct (qgood D k) eqn:G; [|exists z; simpl; lra].
  destruct (proj2 (HB k (Nat.lt_succ_diag_r k)) G) as [->| ->]; [exists z; simpl; lra|].
  apply Nat.ltb_lt, M, qeq_iff in G. unfold qfloor in G. rewrite Q2R_mult, Q2R_Z in G.
  exists (z + Qfloor (qlen D k / d))%Z. rewrite plus_IZR. cbn [when]. change (len I k) with (Q2R (qlen D k)). lra.
Qed.

Context {Row : Type} (approved : Row -> list Z) (rows : list Row).
Definition possible (c : Case Row) a := negb (bit (excluded c) a).

(* No group with at most the quota q has a larger claim in this case. *)
Definition claim_bound (claim : Claim) (d : Q) (c : Case Row) : Q -> Q :=
  let goods := qsize D (fun a => possible c a && qgood D a) (qlen D) in
  let cake := qsize D (fun a => possible c a && negb (qgood D a)) (qlen D) in
  let least := qsize D (fun a => bit (taken c) a && qgood D a) (qlen D) in
  fun q => let t := qmin q (goods + cake) in
  match claim with
  | Any => t
  | Exact => if qle least q then qmin q (qmin goods (qfloor (q / d) * d) + cake) else 0%Q
  | Whole => qfloor t
  | One => qmin 1 (qfloor t)
  end.

Definition fits (claim : Claim) (t : R) (B : Bundle) :=
  t <= size I B /\ match claim with Any => True | Exact => size I B = t | Whole => t = floor t | One => t = 1 end.

Lemma claim_bound_sound claim d inside c t B q :
  is_divisor d = true -> bundle I B -> covers approved rows inside (fun a => atom I a /\ 0 < B a) c ->
  fits claim t B -> t <= Q2R q -> t <= Q2R (claim_bound claim d c q).
Proof.
  intros Hd HB (_ & T & E & _) [S F] Hq.
  set (part := fun p : nat -> bool => size I (fun a => when (p a) (B a))).
  assert (U : forall p, part p <= Q2R (qsize D (fun a => possible c a && p a) (qlen D))).
  { intros p. rewrite Q2R_size. apply sum_le. intros a Ha. destruct (HB a Ha) as [L _]. specialize (E a).
    unfold possible. destruct (bit _ a), (p a); simpl in *; try lra. apply Rnot_lt_le. intro. now apply E. }
  pose proof (U (qgood D)) as G. pose proof (U (fun a => negb (qgood D a))) as C. cbv beta in C.
  assert (P : size I B = part (qgood D) + part (fun a => negb (qgood D a))).
  { unfold part, size. rewrite <- sum_add. apply sum_ext. intros. destruct qgood; simpl; lra. }
  assert (Z : 0 <= part (fun a => negb (qgood D a))).
  { apply sum_nonneg. intros a Ha. destruct (HB a Ha). destruct qgood; simpl; lra. }
  unfold claim_bound. set (goods := qsize D (fun a => possible c a && qgood D a) _) in *.
  set (cake := qsize D (fun a => possible c a && negb _) _) in *.
  assert (M : t <= Q2R (qmin q (goods + cake))) by (autorewrite with real; apply Rmin_glb; lra).
  destruct claim; auto.
  - rewrite (proj2 (qle_iff _ q)).
    + autorewrite with real. apply Rmin_glb; auto. rewrite <- F, P. apply Rplus_le_compat; auto. apply Rmin_glb; auto.
      destruct (goods_multiple d B Hd HB) as [z Ez]. change (part (qgood D) = IZR z * Q2R d) in Ez.
      apply andb_true_iff in Hd as [Hd%qlt_iff _]. rewrite Q2R_zero in Hd.
      rewrite Ez. apply Rmult_le_compat_r, floor_greatest; [lra|].
      apply Rmult_le_reg_r with (Q2R d); auto. replace (Q2R q / Q2R d * Q2R d) with (Q2R q) by (field; lra). lra.
    + apply Rle_trans with (size I B); [|lra]. rewrite Q2R_size. apply sum_le. intros a Ha. destruct (HB a Ha) as [L W].
      specialize (T a). change (is_good I a) with (qgood D a) in W. destruct (bit _ a), (qgood D a); simpl in *; try lra.
  - rewrite Q2R_floor, F. now apply floor_monotone.
  - rewrite Q2R_min, Q2R_floor, Q2R_one. subst t. apply Rmin_glb; [lra|now apply (floor_greatest 1)].
Qed.
End Counting.

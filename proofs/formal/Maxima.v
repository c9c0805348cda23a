(* A Lipschitz function has a maximum on the bundles that meet a Lipschitz constraint. *)
From Ejrm Require Import Basics.

Definition lipschitz I (f : Bundle -> R) :=
  exists L, forall A B, bundle I A -> bundle I B -> f A - f B <= L * size I (fun a => Rabs (A a - B a)).

Lemma distance_nonneg I (A B : Bundle) : 0 <= size I (fun a => Rabs (A a - B a)).
Proof. apply sum_nonneg. intros. apply Rabs_pos. Qed.

Lemma distance_sym I (A B : Bundle) : size I (fun a => Rabs (A a - B a)) = size I (fun a => Rabs (B a - A a)).
Proof. apply sum_ext. intros. apply Rabs_minus_sym. Qed.

Lemma lipschitz_positive I f : lipschitz I f -> exists L, 0 < L /\
  forall A B, bundle I A -> bundle I B -> f A - f B <= L * size I (fun a => Rabs (A a - B a)).
Proof.
  intros [L F]. exists (Rmax 1 L). pose proof (Rmax_l 1 L). split; [lra|]. intros A B HA HB.
  apply (Rle_trans _ _ _ (F A B HA HB)), Rmult_le_compat_r; auto using distance_nonneg, Rmax_r.
Qed.

Lemma lipschitz_opp I f : lipschitz I f -> lipschitz I (fun A => - f A).
Proof. intros [L F]. exists L. intros A B HA HB. rewrite distance_sym. specialize (F B A HB HA). lra. Qed.

Lemma lipschitz_minus I f g : lipschitz I f -> lipschitz I g -> lipschitz I (fun A => f A - g A).
Proof.
  intros [L F] [M G]%lipschitz_opp. exists (L + M). intros A B HA HB.
  specialize (F A B HA HB). specialize (G A B HA HB). lra.
Qed.

Lemma lipschitz_scale I c f : lipschitz I f -> lipschitz I (fun A => c * f A).
Proof.
  intros [L F]. exists (Rabs c * L). intros A B HA HB.
  pose proof (F A B HA HB). pose proof (F B A HB HA) as Back. rewrite distance_sym in Back.
  unfold Rabs at 1. destruct Rcase_abs; nra.
Qed.

Lemma size_lipschitz I : lipschitz I (size I).
Proof.
  exists 1. intros A B _ _. rewrite Rmult_1_l. unfold size. rewrite <- sum_sub. apply sum_le. intros. apply Rle_abs.
Qed.

Lemma utility_distance I i A B : utility I i A - utility I i B <= size I (fun a => Rabs (A a - B a)).
Proof.
  unfold utility, size. rewrite <- sum_sub. apply sum_le. intros a _.
  destruct approves; simpl; [apply Rle_abs|]. pose proof (Rabs_pos (A a - B a)). lra.
Qed.

Lemma score_lipschitz I f L :
  (forall x y, 0 <= x -> 0 <= y -> Rabs (f x - f y) <= L * Rabs (x - y)) -> lipschitz I (score I f).
Proof.
  intros F. exists (INR (agents I) * Rabs L). intros A B HA HB.
  unfold score. rewrite <- sum_sub, Rmult_assoc, <- sum_const. apply sum_le. intros i _.
  eapply Rle_trans; [apply Rle_abs|]. eapply Rle_trans; [apply F; now apply utility_nonneg|].
  eapply Rle_trans; [apply Rmult_le_compat_r; [apply Rabs_pos|apply Rle_abs]|].
  apply Rmult_le_compat_l; [apply Rabs_pos|]. apply Rabs_le.
  pose proof (utility_distance I i A B). pose proof (utility_distance I i B A) as Back.
  rewrite distance_sym in Back. lra.
Qed.

Lemma below_supremum E m x : is_lub E m -> x < m -> exists y, E y /\ x < y.
Proof.
  intros [_ Least] L. apply NNPP. intros N. apply (Rlt_not_le _ _ L), Least. intros y Ey. apply Rnot_lt_le. eauto.
Qed.

(* Nonempty sets of bundles that shrink as e tends to 0. They replace sequences, which would need choice. *)
Definition shrinking (F : R -> Bundle -> Prop) :=
  (forall e, 0 < e -> exists B, F e B) /\ forall d e B, d <= e -> F d B -> F e B.

(* Bolzano-Weierstrass in one coordinate: x is the limit superior. *)
Lemma cluster_amount F a top : shrinking F -> (forall e B, F e B -> 0 <= B a <= top) ->
  exists x, forall e, 0 < e -> exists B, F e B /\ Rabs (B a - x) <= e.
Proof.
  intros [Inhabited Nested] Range. set (E y := forall e, 0 < e -> exists B, F e B /\ y <= B a).
  destruct (completeness E) as [x Sup].
  - exists top. intros y Ey. destruct (Ey 1 Rlt_0_1) as (B & FB%Range & L). lra.
  - exists 0. intros e He. destruct (Inhabited e He) as [B FB]. exists B. split; [auto|apply (Range e B FB)].
  - exists x. intros e He. destruct (below_supremum E x (x - e) Sup) as (y & Ey & Near); [lra|].
    apply NNPP. intros N. enough (x + e <= x) by lra. apply Sup. intros d Hd.
    destruct (Ey (Rmin d e)) as (B & FB & L); [now apply Rmin_pos|].
    exists B. split; [eauto using Rmin_l|]. apply Rnot_lt_le. intros Low.
    apply N. exists B. split; [eauto using Rmin_r|apply Rabs_le; lra].
Qed.

Lemma cluster_amounts I F k : shrinking F -> (forall e B, F e B -> bundle I B) -> (k <= atoms I)%nat ->
  exists P : Bundle, forall e, 0 < e -> exists B, F e B /\ forall a, (a < k)%nat -> Rabs (B a - P a) <= e.
Proof.
  intros [Inhabited Nested] Bundles. induction k; intros Hk.
  - exists (fun _ => 0). intros e [B FB]%Inhabited. exists B. split; [auto|lia].
  - destruct IHk as [P Near]; [lia|].
    destruct (cluster_amount (fun e B => F e B /\ forall a, (a < k)%nat -> Rabs (B a - P a) <= e) k (len I k))
      as [x Hx].
    + split; auto. intros d e B L [FB Close]. split; eauto using Rle_trans.
    + intros e B [FB _]. now apply (Bundles e B FB).
    + exists (fun a => if (a =? k)%nat then x else P a). intros e (B & [FB Close] & Last)%Hx.
      exists B. split; auto. intros a Ha. destruct (Nat.eqb_spec a k) as [->|]; auto. apply Close. lia.
Qed.

Lemma bundles_closed I (P : Bundle) :
  (forall e, 0 < e -> exists B, bundle I B /\ forall a, atom I a -> Rabs (B a - P a) <= e) -> bundle I P.
Proof.
  intros Near a Ha.
  assert (Close : forall e, 0 < e -> exists B, bundle I B /\ - e <= B a - P a <= e).
  { intros e (B & HB & C)%Near. exists B. split; auto. specialize (C a Ha). revert C. split_Rabs; lra. }
  split; [split; apply le_epsilon; intros e (B & HB & C)%Close; destruct (HB a Ha); lra|].
  intros Good. apply NNPP. intros [N0 N1]%not_or_and.
  destruct (Close (Rmin (Rabs (P a)) (Rabs (P a - 1)) / 2)) as (B & HB & C).
  - apply Rdiv_lt_0_compat; [apply Rmin_pos; apply Rabs_pos_lt|]; lra.
  - destruct (proj2 (HB a Ha) Good); revert C; unfold Rmin; destruct Rle_dec; split_Rabs; lra.
Qed.

(* Compactness: some bundle P inherits every bound that a Lipschitz function approaches along F. *)
Lemma limit_bundle I F : shrinking F -> (forall e B, F e B -> bundle I B) -> exists P, bundle I P /\
  forall g c, lipschitz I g -> (forall e B, 0 < e -> F e B -> g B <= c + e) -> g P <= c.
Proof.
  intros Shrinks Bundles. destruct (cluster_amounts I F (atoms I)) as [P Near]; auto.
  assert (HP : bundle I P) by (apply bundles_closed; intros e (B & FB & C)%Near; eauto).
  exists P. split; auto. intros g c (L & HL & G)%lipschitz_positive Bound. apply le_epsilon. intros e He.
  assert (K : 0 < L * INR (atoms I) + 1) by (pose proof (pos_INR (atoms I)); nra).
  set (d := e / (L * INR (atoms I) + 1)). assert (Hd : 0 < d) by now apply Rdiv_lt_0_compat.
  replace e with (d * (L * INR (atoms I) + 1)) by (unfold d; field; lra).
  destruct (Near d Hd) as (B & FB & Close). specialize (Bound d B Hd FB). specialize (G P B HP (Bundles d B FB)).
  assert (size I (fun a => Rabs (P a - B a)) <= INR (atoms I) * d); [|nra].
  rewrite distance_sym, <- sum_const. now apply sum_le.
Qed.

Lemma lipschitz_bounded I f : valid I -> lipschitz I f -> exists M, forall B, bundle I B -> f B <= M.
Proof.
  intros V (L & HL & F)%lipschitz_positive. exists (f (fun _ => 0) + L * size I (len I)). intros B HB.
  specialize (F B _ HB (empty_bundle I V)). cbv beta in F.
  assert (size I (fun a => Rabs (B a - 0)) <= size I (len I)); [|nra].
  apply size_le. intros a Ha. apply Rabs_le. destruct (HB a Ha). lra.
Qed.

Lemma maximum_exists I f g c : valid I -> lipschitz I f -> lipschitz I g -> (exists A, bundle I A /\ g A <= c) ->
  exists A, bundle I A /\ g A <= c /\ forall B, bundle I B -> g B <= c -> f B <= f A.
Proof.
  intros V Lf Lg (A & HA & GA). set (E y := exists B, bundle I B /\ g B <= c /\ y = f B).
  destruct (completeness E) as [m Sup].
  - destruct (lipschitz_bounded I f V Lf) as [M Bound]. exists M. intros y (B & HB & _ & ->). auto.
  - now exists (f A), A.
  - destruct (limit_bundle I (fun e B => bundle I B /\ g B <= c /\ m - e < f B)) as (P & HP & Limit); [|tauto|].
    + split; [|intuition lra]. intros e He.
      destruct (below_supremum E m (m - e) Sup) as (y & (B & HB & GB & ->) & L); [lra|eauto].
    + exists P. split; [auto|split]; [apply Limit; intuition lra|]. intros B HB GB.
      assert (f B <= m) by (apply Sup; now exists B).
      enough (- f P <= - m) by lra. apply (Limit (fun B => - f B)); [now apply lipschitz_opp|intuition lra].
Qed.

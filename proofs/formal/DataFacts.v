(* Computing with an instance in rational numbers. *)
From Ejrm Require Export Data.

Definition qle := Qle_bool.
Definition qlt (x y : Q) := negb (Qle_bool y x).
Definition qwhen (b : bool) (x : Q) : Q := if b then x else 0%Q.
Definition qmin (x y : Q) := if qle x y then x else y.
Definition qfloor (x : Q) := inject_Z (Qfloor x).
(* Only the terms that count are computed. *)
Fixpoint qsum (k : nat) (p : nat -> bool) (f : nat -> Q) : Q :=
  match k with O => 0%Q | S j => if p j then Qred (qsum j p f + f j) else qsum j p f end.
Definition all_below (k : nat) (p : nat -> bool) := forallb p (seq 0 k).

Lemma qle_iff x y : qle x y = true <-> Q2R x <= Q2R y.
Proof. unfold qle. rewrite Qle_bool_iff. split; [apply Qle_Rle|apply Rle_Qle]. Qed.

Lemma qle_spec x y : BoolSpec (Q2R x <= Q2R y) (Q2R y < Q2R x) (qle x y).
Proof.
  destruct (qle x y) eqn:E; constructor; [now apply qle_iff|]. apply Rnot_le_lt. rewrite <- qle_iff. congruence.
Qed.

Lemma qlt_iff x y : qlt x y = true <-> Q2R x < Q2R y.
Proof. unfold qlt. fold qle. destruct (qle_spec y x); simpl; split; easy || lra. Qed.

Lemma qeq_iff x y : Qeq_bool x y = true <-> Q2R x = Q2R y.
Proof. rewrite Qeq_bool_iff. split; [apply Qeq_eqR|apply eqR_Qeq]. Qed.

Lemma Q2R_Z z : Q2R (inject_Z z) = IZR z.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma Q2R_zero : Q2R 0 = 0.
Proof. apply (Q2R_Z 0). Qed.

Lemma Q2R_one : Q2R 1 = 1.
Proof. apply (Q2R_Z 1). Qed.

Lemma Q2R_red x : Q2R (Qred x) = Q2R x.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_divide x y : Q2R (x / y) = Q2R x / Q2R y.
Proof.
  destruct (Qeq_dec y 0) as [E|]; [|now apply Q2R_div].
  rewrite (Qeq_eqR _ _ E), (Qeq_eqR (x / y) 0), Q2R_zero; [unfold Rdiv; rewrite Rinv_0; lra|].
  rewrite E. apply Qmult_0_r.
Qed.

Lemma Q2R_when b x : Q2R (qwhen b x) = when b (Q2R x).
Proof. destruct b; auto using Q2R_zero. Qed.

Lemma Q2R_min x y : Q2R (qmin x y) = Rmin (Q2R x) (Q2R y).
Proof. unfold qmin, Rmin. destruct (qle_spec x y), Rle_dec; lra. Qed.

Lemma Q2R_floor x : Q2R (qfloor x) = floor (Q2R x).
Proof.
  unfold qfloor, floor. rewrite Q2R_Z, (Int_part_eq (Qfloor x)); auto.
  rewrite <- plus_IZR, <- !Q2R_Z. auto using Qle_Rle, Qlt_Rlt, Qfloor_le, Qlt_floor.
Qed.

Lemma Q2R_sum k p f : Q2R (qsum k p f) = sum k (fun j => when (p j) (Q2R (f j))).
Proof. induction k; cbn [qsum sum]; [apply Q2R_zero|]. destruct (p k); rewrite ?Q2R_red, ?Q2R_plus; simpl; lra. Qed.

#[export] Hint Rewrite Q2R_Z Q2R_zero Q2R_one Q2R_red Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_divide
  Q2R_when Q2R_min Q2R_floor Q2R_sum : real.

Lemma all_below_iff k p : all_below k p = true <-> forall j, (j < k)%nat -> p j = true.
Proof. unfold all_below. rewrite forallb_forall. split; intros H j Hj; apply H; rewrite in_seq in *; lia. Qed.

Lemma common_spec (I : Instance) X a :
  (forall i, member I X i -> approves I i a = true) /\ common I X a = len I a \/
  ~ (forall i, member I X i -> approves I i a = true) /\ common I X a = 0.
Proof.
  unfold common. destruct forallb eqn:E; [left|right]; split; auto.
  - intros i [Hi Xi]. apply (proj1 (all_below_iff _ _) E) in Hi. now rewrite Xi in Hi.
  - intros S. apply not_true_iff_false in E. apply E, all_below_iff. intros i Hi.
    destruct (X i) eqn:Xi; auto. now apply S.
Qed.

(* The total count of some rows of a table. *)
Definition weight {T} (count : T -> Z) (rows : list T) : Z := fold_right (fun r s => count r + s)%Z 0%Z rows.

Lemma weight_filter {T} (count : T -> Z) p rows d :
  IZR (weight count (filter p rows)) = sum (length rows) (fun i => when (p (nth i rows d)) (IZR (count (nth i rows d)))).
Proof.
  induction rows as [|r rows IH]; [reflexivity|]. change (length (r :: rows)) with (1 + length rows)%nat.
  rewrite sum_split. simpl. rewrite <- IH. destruct (p r); simpl; rewrite ?plus_IZR; lra.
Qed.

Section Facts.
Variable D : Data.
Let I := election D.
Let m := length (goods D ++ cells D).

Definition qgood (a : nat) := (a <? length (goods D))%nat.
Definition qsize := qsum m.
Definition qutility (b : Ballot) := qsize (listed (snd b)).
Definition voters := weight fst (votes D).
Definition is_valid :=
  (0 <? length (votes D))%nat && qlt 0 (budget D) && forallb (fun b => 0 <? fst b)%Z (votes D) &&
  all_below m (fun a => qlt 0 (qlen D a)).
Definition is_bundle (B : nat -> Q) := all_below m (fun a =>
  qle 0 (B a) && qle (B a) (qlen D a) && implb (qgood a) (Qeq_bool (B a) 0 || Qeq_bool (B a) (qlen D a))).
Definition is_allocation (A : nat -> Q) := is_bundle A && qle (qsize (fun _ => true) A) (budget D).

Lemma Q2R_size p B : Q2R (qsize p B) = size I (fun a => when (p a) (Q2R (B a))).
Proof. apply Q2R_sum. Qed.

Lemma Q2R_utility i B : Q2R (qutility (vote D i) B) = utility I i (fun a => Q2R (B a)).
Proof. apply Q2R_sum. Qed.

Lemma voters_card : IZR voters = card I (copies I).
Proof.
  unfold voters. replace (votes D) with (filter (fun _ => true) (votes D)) by (induction (votes D); simpl; congruence).
  apply (weight_filter fst (fun _ => true)).
Qed.

Lemma is_valid_sound : is_valid = true -> valid I.
Proof.
  unfold is_valid. rewrite !andb_true_iff, Nat.ltb_lt, qlt_iff, Q2R_zero, forallb_forall, all_below_iff.
  intros [[[N A] C] L]. repeat split; auto.
  - intros i Hi. now apply Z.ltb_lt, C, nth_In.
  - intros a Ha. rewrite <- Q2R_zero. now apply qlt_iff, L.
Qed.

Lemma is_bundle_sound B : is_bundle B = true -> bundle I (fun a => Q2R (B a)).
Proof.
  intros H a Ha. apply (proj1 (all_below_iff _ _) H) in Ha.
  rewrite !andb_true_iff, implb_true_iff, orb_true_iff, !qle_iff, !qeq_iff, Q2R_zero in Ha. exact Ha.
Qed.

Lemma is_allocation_sound A : is_allocation A = true -> allocation I (fun a => Q2R (A a)).
Proof.
  intros [B S%qle_iff]%andb_true_iff. rewrite Q2R_size in S. split; [now apply is_bundle_sound|exact S].
Qed.

Lemma voters_pos : valid I -> 0 < card I (copies I).
Proof.
  intros (N & _ & C & _). rewrite <- (sum_zero (agents I) (fun _ => 0)) by auto.
  apply (sum_lt _ _ _ O); auto; intros; [apply Rlt_le|]; now apply IZR_lt, C.
Qed.
End Facts.

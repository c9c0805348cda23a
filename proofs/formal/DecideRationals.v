(* Rationals that mirror reals, and booleans that decide statements about them. *)
From Coq Require Export QArith Qreals Qround.
From Ejrm Require Import Basics.
Open Scope R_scope.

Definition mirrors (q : Q) (x : R) := Q2R q = x.
Definition mirror_all (g : nat -> Q) (f : nat -> R) := forall j, mirrors (g j) (f j).
Definition decides (b : bool) (P : Prop) := b = true <-> P.

Fixpoint qsum (k : nat) (g : nat -> Q) : Q := match k with O => 0%Q | S j => Qred (qsum j g + g j) end.
Definition qwhen (b : bool) (q : Q) : Q := if b then q else 0%Q.
Definition qmin (p q : Q) : Q := if Qle_bool p q then p else q.
Definition qfloor (q : Q) : Q := inject_Z (Qfloor q).
Definition qnat (k : nat) : Q := inject_Z (Z.of_nat k).
Definition qless (p q : Q) : bool := negb (Qle_bool q p).
Definition qamounts (l : list Q) (j : nat) : Q := nth j l 0%Q.
Definition all_below (k : nat) (p : nat -> bool) := forallb p (seq 0 k).
Definition some_below (k : nat) (p : nat -> bool) := existsb p (seq 0 k).

Lemma mirrors_integer z : mirrors (z # 1) (IZR z).
Proof. unfold mirrors, Q2R. simpl. lra. Qed.

Lemma mirrors_fraction z d : mirrors (z # d) (IZR z / IZR (Zpos d)).
Proof. reflexivity. Qed.

Lemma mirrors_nat k : mirrors (qnat k) (INR k).
Proof. rewrite INR_IZR_INZ. apply mirrors_integer. Qed.

Section Operations.
Variables (p q : Q) (x y : R).
Hypotheses (Hp : mirrors p x) (Hq : mirrors q y).

Lemma mirrors_reduced : mirrors (Qred p) x.
Proof. rewrite <- Hp. apply Qeq_eqR, Qred_correct. Qed.

Lemma mirrors_plus : mirrors (p + q) (x + y).
Proof. rewrite <- Hp, <- Hq. apply Q2R_plus. Qed.

Lemma mirrors_minus : mirrors (p - q) (x - y).
Proof. rewrite <- Hp, <- Hq. apply Q2R_minus. Qed.

Lemma mirrors_mult : mirrors (p * q) (x * y).
Proof. rewrite <- Hp, <- Hq. apply Q2R_mult. Qed.

Lemma mirrors_div : mirrors (p / q) (x / y).
Proof.
  rewrite <- Hp, <- Hq. destruct (Qeq_dec q 0) as [Z|]; [|now apply Q2R_div].
  unfold mirrors, Qdiv, Rdiv. rewrite Q2R_mult, (Qeq_eqR _ _ (Qinv_comp _ _ Z)), (Qeq_eqR _ _ Z).
  change (/ 0)%Q with 0%Q. now rewrite (mirrors_integer 0), Rinv_0.
Qed.

Lemma mirrors_when b : mirrors (qwhen b p) (when b x).
Proof. destruct b; [exact Hp|apply mirrors_integer]. Qed.

Lemma mirrors_floor : mirrors (qfloor p) (floor x).
Proof.
  unfold floor. rewrite (Int_part_eq (Qfloor p)); [apply mirrors_integer|].
  rewrite <- Hp, <- plus_IZR, <- !mirrors_integer. split; [apply Qle_Rle, Qfloor_le|apply Qlt_Rlt, Qlt_floor].
Qed.

Lemma decides_le : decides (Qle_bool p q) (x <= y).
Proof. unfold decides. rewrite <- Hp, <- Hq, Qle_bool_iff. split; [apply Qle_Rle|apply Rle_Qle]. Qed.

Lemma decides_ge : decides (Qle_bool p q) (y >= x).
Proof. unfold decides. rewrite (decides_le : _ <-> _). lra. Qed.

Lemma decides_lt : decides (qless q p) (y < x).
Proof. unfold decides, qless. rewrite negb_true_iff, <- not_true_iff_false, (decides_le : _ <-> _). lra. Qed.

Lemma decides_eq : decides (Qeq_bool p q) (x = y).
Proof. unfold decides. rewrite <- Hp, <- Hq, Qeq_bool_iff. split; [apply Qeq_eqR|apply eqR_Qeq]. Qed.

Lemma mirrors_min : mirrors (qmin p q) (Rmin x y).
Proof. unfold qmin, Rmin. destruct decides_le. destruct Qle_bool, Rle_dec; intuition easy. Qed.
End Operations.

Lemma mirrors_sum k g f : (forall j, (j < k)%nat -> mirrors (g j) (f j)) -> mirrors (qsum k g) (sum k f).
Proof. induction k; intros M; [apply mirrors_integer|]. apply mirrors_reduced, mirrors_plus; auto. Qed.

Lemma mirrors_amounts qs xs : Forall2 mirrors qs xs -> mirror_all (qamounts qs) (amounts xs).
Proof. induction 1; intros [|j]; try apply mirrors_integer; [assumption|apply IHForall2]. Qed.

Section Connectives.
Variables (b c : bool) (P Q : Prop).
Hypotheses (Hb : decides b P) (Hc : decides c Q).

Lemma decides_and : decides (b && c) (P /\ Q).
Proof. unfold decides in *. rewrite andb_true_iff. tauto. Qed.

Lemma decides_or : decides (b || c) (P \/ Q).
Proof. unfold decides in *. rewrite orb_true_iff. tauto. Qed.

Lemma decides_implies : decides (implb b c) (P -> Q).
Proof. unfold decides in *. rewrite implb_true_iff. tauto. Qed.
End Connectives.

Lemma decides_iff b P Q : P <-> Q -> decides b Q -> decides b P.
Proof. unfold decides. tauto. Qed.

Lemma decides_all k p (P : nat -> Prop) :
  (forall j, (j < k)%nat -> decides (p j) (P j)) -> decides (all_below k p) (forall j, (j < k)%nat -> P j).
Proof.
  intros D. unfold decides, all_below. rewrite forallb_forall. setoid_rewrite in_seq.
  split; intros H j Hj; apply (D j), H; lia.
Qed.

Lemma decides_some k p (P : nat -> Prop) :
  (forall j, (j < k)%nat -> decides (p j) (P j)) -> decides (some_below k p) (exists j, (j < k)%nat /\ P j).
Proof.
  intros D. unfold decides, some_below. rewrite existsb_exists. setoid_rewrite in_seq.
  split; intros (j & Hj & H); exists j; (split; [lia|]); apply (D j); auto; lia.
Qed.

(* The 2^k groups of k agents. *)
Fixpoint groups (k : nat) : list Group :=
  match k with
  | O => everyone :: nil
  | S j => flat_map (fun Y => map (fun b i => if (i =? j)%nat then b else Y i) (true :: false :: nil)) (groups j)
  end.
Definition agree (k : nat) (Y X : Group) := forall i, (i < k)%nat -> Y i = X i.

Lemma groups_complete k X : exists Y, In Y (groups k) /\ agree k Y X.
Proof.
  induction k as [|k (Y & HY & E)]; [exists everyone; split; [now left|easy]|].
  exists (fun i => if (i =? k)%nat then X k else Y i). split.
  - apply in_flat_map. exists Y. split; auto. destruct (X k); simpl; auto.
  - intros i Hi. destruct (Nat.eqb_spec i k) as [->|]; auto. apply E. lia.
Qed.

Lemma decides_groups k p (P : Group -> Prop) :
  (forall Y X, agree k Y X -> decides (p Y) (P X)) -> decides (forallb p (groups k)) (forall X, P X).
Proof.
  intros D. unfold decides. rewrite forallb_forall. split; intros H X.
  - destruct (groups_complete k X) as (Y & HY & E). apply (D Y X E). auto.
  - intros _. now apply (D X X).
Qed.

(* Follows the shape of the computation, and looks up in the hints what is left. *)
Create HintDb mirror.
Ltac mirror_step :=
  lazymatch goal with
  | |- mirror_all _ _ => intro
  | |- mirrors (_ # 1) _ => apply mirrors_integer
  | |- mirrors (_ # _) _ => apply mirrors_fraction
  | |- mirrors (qnat _) _ => apply mirrors_nat
  | |- mirrors (Qred _) _ => apply mirrors_reduced
  | |- mirrors (_ + _) _ => apply mirrors_plus
  | |- mirrors (_ - _) _ => apply mirrors_minus
  | |- mirrors (_ * _) _ => apply mirrors_mult
  | |- mirrors (_ / _) _ => apply mirrors_div
  | |- mirrors (qwhen _ _) _ => apply mirrors_when
  | |- mirrors (qfloor _) _ => apply mirrors_floor
  | |- mirrors (qmin _ _) _ => apply mirrors_min
  | |- mirrors (qsum _ _) _ => apply mirrors_sum; intros
  | |- mirrors (qamounts _ _) (amounts _ _) => apply mirrors_amounts; repeat (apply Forall2_cons || apply Forall2_nil)
  | |- decides (Qle_bool _ _) (_ <= _) => apply decides_le
  | |- decides (Qle_bool _ _) _ => apply decides_ge
  | |- decides (qless _ _) _ => apply decides_lt
  | |- decides (Qeq_bool _ _) _ => apply decides_eq
  | |- decides (_ && _) _ => apply decides_and
  | |- decides (_ || _) _ => apply decides_or
  | |- decides (implb _ _) _ => apply decides_implies
  | |- decides (_ <? _)%nat _ => apply Nat.ltb_lt
  | |- decides (all_below _ _) _ => apply decides_all; intros
  | |- decides (some_below _ _) _ => apply decides_some; intros
  | |- decides ?b (?b = true) => apply iff_refl
  | H : mirror_all ?g _ |- mirrors (?g _) _ => apply H
  | _ => solve [auto with mirror nocore]
  end.
Ltac mirror := repeat (cbv beta; mirror_step).

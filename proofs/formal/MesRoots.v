(* The analysis that Generalized MES needs: room below finitely many bounds, and roots of continuous functions. *)
From Ejrm Require Import Basics.

Lemma room_below k (P : nat -> Prop) f m : 0 < m -> (forall j, (j < k)%nat -> P j -> 0 < f j) ->
  exists d, 0 < d <= m /\ forall j, (j < k)%nat -> P j -> d <= f j.
Proof.
  intros M. induction k as [|k IH]; intros F; [exists m; split; [lra|lia]|].
  destruct IH as (d & D & L); auto. destruct (classic (P k /\ f k < d)) as [[Pk Lk]|N].
  - exists (f k). split; [split; auto; lra|]. intros j Hj Pj.
    destruct (Nat.eq_dec j k) as [->|]; [lra|]. apply Rle_trans with d; [lra|apply L; auto; lia].
  - exists d. split; auto. intros j Hj Pj.
    destruct (Nat.eq_dec j k) as [->|]; [apply Rnot_lt_le; tauto|apply L; auto; lia].
Qed.

Lemma continuity_ext f g : (forall x, f x = g x) -> continuity f -> continuity g.
Proof. intros E C x. apply (continuity_pt_locally_ext f g 1); auto. lra. Qed.

Lemma continuity_sum k (f : R -> nat -> R) :
  (forall j, continuity (fun x => f x j)) -> continuity (fun x => sum k (f x)).
Proof. intros C. induction k; simpl; [reg|]. now apply (continuity_plus (fun x => sum k (f x))). Qed.

Lemma continuity_capped c f : continuity f -> continuity (fun x => Rmin c (f x)).
Proof.
  intros C. apply (continuity_comp f (Rmin c) C), (continuity_ext (fun y => (c + y - Rabs (c - y)) * / 2)); [|reg].
  intros y. unfold Rmin, Rabs. destruct Rle_dec, Rcase_abs; lra.
Qed.

(* The supremum of the roots is a root. *)
Lemma largest_root g u x : continuity g -> x <= u -> g x = 0 ->
  exists z, z <= u /\ g z = 0 /\ forall y, y <= u -> g y = 0 -> y <= z.
Proof.
  intros C L G. destruct (completeness (fun y => y <= u /\ g y = 0)) as (z & Above & Least).
  { exists u. now intros y []. } { now exists x. }
  exists z. split; [apply Least; now intros y []|]. split; [|intros; now apply Above].
  apply NNPP. intros N. destruct (continuous_neq_0 g z (C z) N) as ([e E] & Near). simpl in Near.
  enough (z <= z - e) by lra. apply Least. intros y [Ly Gy]. apply Rnot_lt_le. intros Close.
  pose proof (Above y (conj Ly Gy)). apply (Near (y - z)); [apply Rabs_def1; lra|now rewrite Rplus_minus].
Qed.

Lemma least_root g l x : continuity g -> l <= x -> g x = 0 ->
  exists z, l <= z /\ g z = 0 /\ forall y, l <= y -> g y = 0 -> z <= y.
Proof.
  intros C L G. destruct (largest_root (fun y => g (- y)) (- l) (- x)) as (z & Lz & Gz & Top).
  - apply (continuity_comp Ropp g); [reg|auto].
  - lra.
  - now rewrite Ropp_involutive.
  - exists (- z). repeat split; [lra|auto|]. intros y Ly Gy. enough (- y <= z) by lra.
    apply Top; [lra|now rewrite Ropp_involutive].
Qed.

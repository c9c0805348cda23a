(* What agents pay in a round of Generalized MES, and what holds after every round. *)
From Ejrm Require Import Basics MesRoots.

Section Payments.
Variable I : Instance.

Definition raised b a x rho := sum (agents I) (payment I b a x rho).
Definition no_debt (b : nat -> R) := forall i, 0 <= b i.
(* The paper's remaining agents who approve a. *)
Definition backers (b : nat -> R) a : Group := fun i => if Rlt_dec 0 (b i) then approves I i a else false.

Lemma payment_range b a x rho i : no_debt b -> 0 <= x * rho -> 0 <= payment I b a x rho i <= b i.
Proof. intros B P. specialize (B i). unfold payment, Rmin. destruct approves, Rle_dec; simpl; lra. Qed.

Lemma raised_le_backers b a x rho : raised b a x rho <= x * rho * card I (backers b a).
Proof.
  rewrite <- total_const. apply sum_le. intros i _. unfold payment, backers, Rmin.
  destruct approves, Rlt_dec, Rle_dec; simpl; lra.
Qed.

Lemma raised_equally b a x rho : no_debt b -> 0 <= x * rho ->
  (forall i, member I (backers b a) i -> x * rho <= b i) -> raised b a x rho = x * rho * card I (backers b a).
Proof.
  intros B P Rich. rewrite <- total_const. apply sum_ext. intros i Hi. specialize (B i).
  specialize (fun E => Rich i (conj Hi E)). revert Rich. unfold payment, backers, Rmin.
  destruct approves, Rlt_dec, Rle_dec; simpl; intros Rich; try specialize (Rich eq_refl); lra.
Qed.

(* How much the payments exceed the cost, as the amount and the price vary. *)
Lemma surplus_continuous b a x rho :
  continuity x -> continuity rho -> continuity (fun s => raised b a (x s) (rho s) - x s).
Proof.
  intros Cx Cr. apply (continuity_minus (fun s => raised b a (x s) (rho s))); auto.
  apply (continuity_sum _ (fun s => payment I b a (x s) (rho s))). intros i. unfold payment.
  destruct approves; simpl; [|reg]. now apply continuity_capped, (continuity_mult x rho).
Qed.

Lemma price_at_most b a x rho : 0 < x -> 0 <= rho -> x <= raised b a x rho ->
  exists r, 0 <= r <= rho /\ raised b a x r = x.
Proof.
  intros X P Enough. pose proof (raised_le_backers b a x 0).
  destruct (IVT_cor (fun r => raised b a x r - x) 0 rho) as (r & L & E); [|auto|nra|exists r; lra].
  apply (surplus_continuous b a (fun _ => x) (fun r => r)); reg.
Qed.

Lemma price_ge_equal_share A b a x rho : affordable I A b a x rho -> 1 <= rho * card I (backers b a).
Proof. intros (_ & [X _] & _ & _ & E). pose proof (raised_le_backers b a x rho). unfold raised in *. nra. Qed.

Lemma mes_invariant whole k A b : valid I -> mes_state I whole k A b ->
  bundle I A /\ no_debt b /\ size I A + sum (agents I) b = alpha I.
Proof.
  intros V. induction 1 as [|k A b a x rho _ (HA & B & Money) (Ha & X & G & P & E) _ _].
  - pose proof (agents_pos I V). split; [now apply empty_bundle|]. split.
    + intros _. apply Rlt_le, Rdiv_lt_0_compat; auto using alpha_pos.
    + rewrite size_empty, sum_const. field. lra.
  - split; [|split].
    + intros c Hc. destruct (HA c Hc) as [Range Good].
      destruct (Nat.eqb_spec c a) as [->|]; simpl; [|now rewrite Rplus_0_r].
      split; [lra|]. intros Ga. specialize (G Ga). pose proof (len_good I a V Ha Ga). lra.
    + intros i. destruct (payment_range b a x rho i B); [nra|lra].
    + unfold size in *. rewrite sum_add, sum_sub, sum_at, E by auto. lra.
Qed.
End Payments.

(* Checking a listed run of GreedyEJR-M or of Generalized MES, on an instance with rational numbers. *)
From Ejrm Require Import Basics ClaimsLargest DecideRationals Decide.

#[local] Hint Resolve mirrors_length mirrors_alpha mirrors_size mirrors_card mirrors_common : mirror.
#[local] Hint Resolve mirrors_exact_claim decides_within decides_bundle : mirror.

Section Runs.
Context {I : Instance} (N : Rational I).
Hypothesis V : valid I.
Variables (out : nat -> Q) (Out : Bundle).
Hypothesis mirrors_out : mirror_all out Out.

Definition real (g : nat -> Q) : Bundle := fun a => Q2R (g a).

Lemma mirrors_real g a : mirrors (g a) (real g a).
Proof. easy. Qed.

Hint Resolve mirrors_real : mirror.
Hint Extern 1 (mirror_all _ _) => mirror : mirror.

Definition is_output g := is_within I g out && is_within I out g.

Lemma decides_output g A : mirror_all g A -> decides (is_output g) (within I A Out /\ within I Out A).
Proof. intros. unfold is_output. mirror. Qed.

Definition is_subgroup (Y Left : Group) := all_below (agents I) (fun i => implb (Y i) (Left i)).

Lemma decides_subgroup Y X Left :
  agree (agents I) Y X -> decides (is_subgroup Y Left) (forall i, member I X i -> Left i = true).
Proof.
  intros E. apply decides_iff with (forall i, (i < agents I)%nat -> X i = true -> Left i = true).
  - unfold member. intuition.
  - apply decides_all. intros i Hi. rewrite E by auto. mirror.
Qed.

Definition is_largest_claim Left X g :=
  some_below (agents I) X && (is_subgroup X Left && (is_bundle N g && (is_within I g (qcommon N X) &&
  Qle_bool (qsize I g * qnat (agents I) / qalpha N) (qcard I X)))) &&
  forallb (fun Y => implb (is_subgroup Y Left) (Qle_bool (qexact_claim N Y) (qsize I g))) (groups (agents I)).

Lemma largest_claim_checked Left X g : is_largest_claim Left X g = true -> largest_claim I Left X (real g).
Proof.
  assert (D : decides (is_largest_claim Left X g) (claims I Left X (real g) /\
    forall Y, (forall i, member I Y i -> Left i = true) -> exact_claim I Y <= size I (real g))).
  { assert (agree (agents I) X X) by easy. pose proof decides_subgroup. unfold is_largest_claim. mirror.
    apply decides_groups. intros. mirror. }
  intros [C L]%D. split; auto. intros Y B (_ & S & HB & W & Q%enough_iff_quota); auto.
  apply Rle_trans with (exact_claim I Y); auto. apply exact_claim_greatest; auto. now exists B.
Qed.

(* A round lists the group, its bundle, and all that is selected afterwards. *)
Fixpoint is_greedy_run (Left : Group) g (rounds : list (Group * (nat -> Q) * (nat -> Q))) :=
  match rounds with
  | nil => negb (some_below (agents I) Left) && is_output g
  | (X, b, u) :: rest =>
    is_largest_claim Left X b &&
    (is_bundle N u && (is_within I g u && (is_within I b u && is_within I u (fun a => g a + b a)%Q))) &&
    is_greedy_run (fun i => Left i && negb (X i)) u rest
  end.

Lemma greedy_checked rounds : is_greedy_run everyone (fun _ => 0%Q) rounds = true -> greedy I Out.
Proof.
  enough (G : forall Left g A, mirror_all g A -> greedy_state I Left A ->
    is_greedy_run Left g rounds = true -> greedy I Out) by (apply G with (2 := greedy_start I); mirror).
  induction rounds as [|[[X b] u] rest IH]; intros Left g A M S; cbn [is_greedy_run].
  - intros [Z O%(decides_output g A M)]%andb_true_iff. exists Left, A. split; [|split]; auto. intros i Hi.
    rewrite (proj2 (decides_some _ Left _ (fun _ _ => iff_refl _))) in Z; [easy|now exists i].
  - intros [[C%largest_claim_checked U]%andb_true_iff Rest]%andb_true_iff.
    apply (IH _ u (real u)) with (3 := Rest); [easy|].
    apply (greedy_round I Left A X (real b)); auto. apply (verdict _ true) with (2 := U). mirror.
Qed.

(* For MES: what the approvers of a would pay, what they own, and how many of them own anything. *)
Definition paid b a x rho := sum (agents I) (payment I b a x rho).
Definition wealth b a := sum (agents I) (fun i => when (approves I i a) (b i)).
Definition payers (b : nat -> R) a :=
  sum (agents I) (fun i => when (approves I i a) (if Rlt_dec 0 (b i) then 1 else 0)).

Lemma paid_le_wealth b a x rho : paid b a x rho <= wealth b a.
Proof. apply sum_le. intros. apply when_le. intros. apply Rmin_l. Qed.

Lemma price_floor A b a x rho : affordable I A b a x rho -> 1 <= rho * payers b a.
Proof.
  intros (_ & [Hx _] & _ & _ & P). apply (Rmult_le_reg_l x); auto. rewrite Rmult_1_r, <- Rmult_assoc, <- P at 1.
  unfold payers. rewrite <- sum_scale. apply sum_le. intros i _. unfold payment, Rmin.
  destruct approves, Rlt_dec, Rle_dec; simpl; lra.
Qed.

(* Reasons why atom a cannot be bought below the price rho, and why it cannot be bought at all. *)
Definition no_cheaper (A : Bundle) b rho a :=
  len I a <= A a \/ rho * payers b a <= 1 \/ is_good I a = true /\ (paid b a 1 rho < 1 \/
    paid b a 1 rho <= 1 /\ exists i, (i < agents I)%nat /\ approves I i a = true /\ rho <= b i).
Definition out_of_reach (A : Bundle) b a := len I a <= A a \/ payers b a <= 0 \/ is_good I a = true /\ wealth b a < 1.

Lemma no_cheaper_sound A b rho a x rho' : no_cheaper A b rho a -> affordable I A b a x rho' -> rho <= rho'.
Proof.
  intros C F. pose proof (price_floor _ _ _ _ _ F) as L. destruct F as (_ & Hx & G & P & E).
  apply Rnot_lt_le. intros Less.
  destruct C as [C|[C|[->%G C]]]; [lra|clear - L C P Less; destruct (Rle_dec (payers b a) 0); nra|].
  assert (Le : forall i, (i < agents I)%nat -> payment I b a 1 rho' i <= payment I b a 1 rho i).
  { intros. apply when_le. intros. apply Rle_min_compat_l. lra. }
  unfold paid in C. destruct C as [C|(C & i & Hi & Ap & Rich)]; [apply sum_le in Le; lra|].
  apply (sum_lt _ _ _ i) in Le; auto; [lra|]. unfold payment, Rmin. rewrite Ap. simpl. repeat destruct Rle_dec; lra.
Qed.

Lemma out_of_reach_sound A b a x rho : out_of_reach A b a -> ~ affordable I A b a x rho.
Proof.
  intros C F. pose proof (price_floor _ _ _ _ _ F) as L. destruct F as (_ & Hx & G & P & E).
  pose proof (paid_le_wealth b a x rho). unfold paid in *. destruct C as [C|[C|[G'%G C]]]; [lra|clear - L C P; nra|lra].
Qed.

Definition qpayment (m : nat -> Q) a x rho i := qwhen (approves I i a) (qmin (m i) (x * rho)).
Definition qpaid m a x rho := qsum (agents I) (qpayment m a x rho).
Definition qwealth m a := qsum (agents I) (fun i => qwhen (approves I i a) (m i)).
Definition qpayers m a := qsum (agents I) (fun i => qwhen (approves I i a) (if qless 0 (m i) then 1 else 0)%Q).

Lemma mirrors_payers m b a : mirror_all m b -> mirrors (qpayers m a) (payers b a).
Proof.
  intros M. unfold qpayers. mirror. destruct (decides_lt _ _ _ _ (M j) (mirrors_integer 0)).
  destruct qless, Rlt_dec; mirror; intuition easy.
Qed.

Hint Resolve mirrors_payers : mirror.

Definition is_purchase g m a x rho :=
  (a <? atoms I)%nat && (qless 0 x && Qle_bool x (qlen N a - g a) &&
    (implb (is_good I a) (Qeq_bool x 1) && (Qle_bool 0 rho && Qeq_bool (qpaid m a x rho) x))) &&
  all_below (atoms I) (fun c =>
    Qle_bool (qlen N c) (g c) || (Qle_bool (rho * qpayers m c) 1 || is_good I c && (qless (qpaid m c 1 rho) 1 ||
      Qle_bool (qpaid m c 1 rho) 1 && some_below (agents I) (fun i => approves I i c && Qle_bool rho (m i))))).
Definition is_finished g m := all_below (atoms I) (fun c =>
  Qle_bool (qlen N c) (g c) || (Qle_bool (qpayers m c) 0 || is_good I c && qless (qwealth m c) 1)).

(* A round lists the atom, the amount and the price. *)
Fixpoint is_mes_run g m (rounds : list (nat * Q * Q)) :=
  match rounds with
  | nil => is_finished g m && is_output g
  | (a, x, rho) :: rest => is_purchase g m a x rho &&
    is_mes_run (fun c => g c + qwhen (c =? a)%nat x)%Q (fun i => Qred (m i - qpayment m a x rho i)) rest
  end.

Lemma mes_checked rounds : is_mes_run (fun _ => 0%Q) (fun _ => qalpha N / qnat (agents I))%Q rounds = true -> mes I Out.
Proof.
  enough (G : forall k g m A b, mirror_all g A -> mirror_all m b -> mes_state I false k A b ->
    is_mes_run g m rounds = true -> mes I Out) by (apply G with (3 := mes_start I false); mirror).
  induction rounds as [|[[a x] rho] rest IH]; intros k g m A b Mg Mm S [C Rest]%andb_true_iff.
  - assert (D : decides (is_finished g m) (forall a, atom I a -> out_of_reach A b a)).
    { unfold is_finished, qwealth. mirror. }
    exists k, A, b. split; [|split]; [auto| |now apply (decides_output g)].
    intros a x rho F. apply out_of_reach_sound with (2 := F), D, F; auto.
  - assert (mirrors x (Q2R x)) by easy. assert (mirrors rho (Q2R rho)) by easy.
    assert (D : decides (is_purchase g m a x rho)
      (affordable I A b a (Q2R x) (Q2R rho) /\ forall c, atom I c -> no_cheaper A b (Q2R rho) c)).
    { unfold is_purchase, qpaid, qpayment. mirror. }
    apply D in C as [F C]. eapply IH; [| |apply mes_round with (1 := S) (2 := F)|exact Rest].
    + mirror.
    + unfold qpayment. mirror.
    + intros c y price F'. apply no_cheaper_sound with (2 := F'), C, F'.
    + easy.
Qed.
End Runs.

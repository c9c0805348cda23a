(* A decision procedure for the axioms on instances with rational numbers. It tries every group's largest claim. *)
From Ejrm Require Import Basics ClaimsLargest DecideRationals.

(* An instance with its lengths and its alpha as rationals. *)
Record Rational (I : Instance) := {
  qlen : nat -> Q;
  qalpha : Q;
  mirrors_len : mirror_all qlen (len I);
  mirrors_alpha : mirrors qalpha (alpha I)
}.
Arguments qlen {I}.
Arguments qalpha {I}.

Section Procedure.
Context {I : Instance} (N : Rational I).

Definition qsize g := qsum (atoms I) g.
Definition qutility i g := qsize (fun a => qwhen (approves I i a) (g a)).
Definition qcard (Y : Group) := qsum (agents I) (fun i => qwhen (Y i) 1).
Definition qcommon (Y : Group) a := qwhen (all_below (agents I) (fun i => implb (Y i) (approves I i a))) (qlen N a).
Definition qcommon_cake Y a := qwhen (negb (is_good I a)) (qcommon Y a).
Definition qpooled (Y : Group) g :=
  qsize (fun a => qwhen (some_below (agents I) (fun i => Y i && approves I i a)) (g a)).
Definition qquota Y := (qcard Y * qalpha N / qnat (agents I))%Q.
Definition qany_claim Y := qmin (qquota Y) (qsize (qcommon Y)).
Definition qexact_claim Y := let cake := qsize (qcommon_cake Y) in
  qmin (qquota Y) (qmin (qsize (qcommon Y) - cake) (qfloor (qquota Y)) + cake).

Definition is_valid := (0 <? agents I)%nat && ((qless 0 (qalpha N) && Qle_bool (qalpha N) (qsize (qlen N))) &&
  all_below (atoms I) (fun a => qless 0 (qlen N a) && implb (is_good I a) (Qeq_bool (qlen N a) 1))).
Definition is_bundle g := all_below (atoms I) (fun a =>
  Qle_bool 0 (g a) && Qle_bool (g a) (qlen N a) && implb (is_good I a) (Qeq_bool (g a) 0 || Qeq_bool (g a) 1)).
Definition is_within g g' := all_below (atoms I) (fun a => Qle_bool (g a) (g' a)).
Definition is_allocation g := is_bundle g && Qle_bool (qsize g) (qalpha N).
Definition has_someone (Y : Group) g (p : Q -> bool) := some_below (agents I) (fun i => Y i && p (qutility i g)).
Definition is_met g (claim : Group -> Q) (enough : Group -> Q -> bool) :=
  is_allocation g && forallb (fun Y => implb (qless 0 (claim Y)) (enough Y (claim Y))) (groups (agents I)).

Definition is_EJR_M g := is_met g qexact_claim (fun Y t => has_someone Y g (fun u => Qle_bool t u)).
Definition is_cake_EJR g := is_met g qany_claim (fun Y t => has_someone Y g (fun u => Qle_bool t u)).
Definition is_EJR g := is_met g (fun Y => qfloor (qany_claim Y)) (fun Y t => has_someone Y g (fun u => Qle_bool t u)).
Definition is_EJR_beta b g := is_met g qany_claim (fun Y t => has_someone Y g (fun u => qless (t - b) u)).
Definition is_weak_EJR_beta b g := is_met g qany_claim (fun Y t => has_someone Y g (fun u => Qle_bool (t - b) u)).
Definition is_strong_EJR_1 g := is_met g qany_claim (fun Y t =>
  has_someone Y g (fun u => Qle_bool t u) ||
  is_within (qcommon_cake Y) g && has_someone Y g (fun u => qless (t - 1) u)).
Definition is_PJR_M g := is_met g qexact_claim (fun Y t => Qle_bool t (qpooled Y g)).
Definition is_PJR_1 g := is_met g qany_claim (fun Y t => qless (t - 1) (qpooled Y g)).

Lemma mirrors_length a : mirrors (qlen N a) (len I a).
Proof. apply mirrors_len. Qed.

Lemma mirrors_size g B : mirror_all g B -> mirrors (qsize g) (size I B).
Proof. intros. now apply mirrors_sum. Qed.

Lemma mirrors_utility i g B : mirror_all g B -> mirrors (qutility i g) (utility I i B).
Proof. intros. apply mirrors_size. mirror. Qed.

Lemma decides_within g g' B C : mirror_all g B -> mirror_all g' C -> decides (is_within g g') (within I B C).
Proof. intros. apply decides_all. intros. now apply decides_le. Qed.

Hint Resolve mirrors_length mirrors_alpha mirrors_len mirrors_size mirrors_utility decides_within : mirror.

Lemma decides_valid : decides is_valid (valid I).
Proof. unfold is_valid. mirror. Qed.

Lemma decides_bundle g B : mirror_all g B -> decides (is_bundle g) (bundle I B).
Proof. intros. unfold is_bundle. mirror. Qed.

Lemma decides_allocation g B : mirror_all g B -> decides (is_allocation g) (allocation I B).
Proof. intros. apply decides_and; [now apply decides_bundle|mirror]. Qed.

Section Group.
Variables Y X : Group.
Hypothesis E : agree (agents I) Y X.

Lemma mirrors_card : mirrors (qcard Y) (card I X).
Proof. apply mirrors_sum. intros i Hi. rewrite E by auto. mirror. Qed.

Lemma mirrors_common : mirror_all (qcommon Y) (common I X).
Proof.
  intros a. unfold qcommon, common.
  replace (all_below _ _) with (all_below (agents I) (fun i => implb (X i) (approves I i a))).
  - mirror.
  - apply eq_true_iff_eq. rewrite !(decides_all _ _ _ (fun _ _ => iff_refl _) : _ <-> _).
    split; intros H i Hi; [rewrite E|rewrite <- E]; auto.
Qed.

Lemma mirrors_common_cake : mirror_all (qcommon_cake Y) (common_cake I X).
Proof. intros a. apply mirrors_when, mirrors_common. Qed.

Lemma mirrors_pooled g B : mirror_all g B -> mirrors (qpooled Y g) (pooled I X B).
Proof.
  intros M. apply mirrors_size. intros a.
  replace (some_below _ _) with (some_below (agents I) (fun i => X i && approves I i a)); [mirror|].
  apply eq_true_iff_eq. rewrite !(decides_some _ _ _ (fun _ _ => iff_refl _) : _ <-> _).
  split; intros (i & Hi & H); exists i; [rewrite E|rewrite <- E]; auto.
Qed.

Hint Resolve mirrors_card mirrors_common mirrors_common_cake : mirror.

Lemma mirrors_any_claim : mirrors (qany_claim Y) (any_claim I X).
Proof. unfold qany_claim, qquota. mirror. Qed.

Lemma mirrors_exact_claim : mirrors (qexact_claim Y) (exact_claim I X).
Proof. unfold qexact_claim, qquota. mirror. Qed.

Lemma decides_someone g B p P :
  mirror_all g B -> (forall q u, mirrors q u -> decides (p q) (P u)) -> decides (has_someone Y g p) (someone I X B P).
Proof.
  intros M D. apply decides_iff with (exists i, (i < agents I)%nat /\ X i = true /\ P (utility I i B)).
  - unfold someone, member. now setoid_rewrite and_assoc.
  - apply decides_some. intros i Hi. rewrite E by auto. mirror.
Qed.
End Group.

Hint Resolve mirrors_common_cake mirrors_pooled mirrors_any_claim mirrors_exact_claim : mirror.

Section Axioms.
Variables (g : nat -> Q) (A : Bundle).
Hypotheses (V : valid I) (M : mirror_all g A).

Lemma decides_meets qclaim claim p P :
  (forall Y X, agree (agents I) Y X -> mirrors (qclaim Y) (claim X)) ->
  (forall Y X q t, agree (agents I) Y X -> mirrors q t -> decides (p Y q) (P X t)) ->
  decides (is_met g qclaim p) (meets I A claim P).
Proof. intros C D. apply decides_and; [now apply decides_allocation|]. apply decides_groups. intros. mirror. Qed.

Ltac by_largest_claims :=
  eapply decides_iff; [now apply largest_claims_proof|];
  apply decides_meets; intros; mirror; apply decides_someone; auto; intros; mirror.

Lemma decides_EJR_M : decides (is_EJR_M g) (EJR_M I A).
Proof. by_largest_claims. Qed.

Lemma decides_cake_EJR : decides (is_cake_EJR g) (cake_EJR I A).
Proof. by_largest_claims. Qed.

Lemma decides_EJR : decides (is_EJR g) (EJR I A).
Proof. by_largest_claims. Qed.

Lemma decides_EJR_beta b beta : mirrors b beta -> decides (is_EJR_beta b g) (EJR_beta I beta A).
Proof. intros Hb. by_largest_claims. Qed.

Lemma decides_weak_EJR_beta b beta : mirrors b beta -> decides (is_weak_EJR_beta b g) (weak_EJR_beta I beta A).
Proof. intros Hb. by_largest_claims. Qed.

Lemma decides_EJR_1 : decides (is_EJR_beta 1 g) (EJR_1 I A).
Proof. apply decides_EJR_beta, mirrors_integer. Qed.

Lemma decides_strong_EJR_1 : decides (is_strong_EJR_1 g) (strong_EJR_1 I A).
Proof. by_largest_claims. Qed.

Lemma decides_PJR_M : decides (is_PJR_M g) (PJR_M I A).
Proof. by_largest_claims. Qed.

Lemma decides_PJR_1 : decides (is_PJR_1 g) (PJR_1 I A).
Proof. by_largest_claims. Qed.
End Axioms.
End Procedure.
Arguments qsize : clear implicits.
Arguments qcard : clear implicits.
Arguments is_within : clear implicits.

(* The rational for a real numeral or fraction, and the same for a list. *)
Ltac quote x :=
  lazymatch x with
  | IZR ?z => constr:(z # 1)
  | IZR ?z / IZR (Zpos ?d) => constr:(z # d)
  | nil => constr:(@nil Q)
  | ?y :: ?l => let q := quote y in let qs := quote l in constr:(q :: qs)
  end.

Lemma verdict b v P : decides b P -> b = v -> if v then P else ~ P.
Proof. intros [] <-. destruct b; intuition easy. Qed.

(* Proves that I is valid, or that a bundle listed by [amounts] is an allocation or meets an axiom, or the negation.
   The axioms need [valid I] among the hypotheses. *)
Ltac decide_with N :=
  lazymatch goal with
  | |- ~ ?P => eapply (verdict _ false P)
  | |- ?P => eapply (verdict _ true P)
  end;
  [ lazymatch goal with
    | |- decides _ (valid _) => apply (decides_valid N)
    | |- decides _ (?axiom (amounts ?l)) =>
      let qs := quote l in
      let g := constr:(qamounts qs) in
      lazymatch axiom with
      | allocation _ => apply (decides_allocation N g)
      | EJR_M _ => apply (decides_EJR_M N g)
      | cake_EJR _ => apply (decides_cake_EJR N g)
      | EJR _ => apply (decides_EJR N g)
      | EJR_beta _ ?beta => let q := quote beta in apply (decides_EJR_beta N g) with (b := q)
      | weak_EJR_beta _ ?beta => let q := quote beta in apply (decides_weak_EJR_beta N g) with (b := q)
      | EJR_1 _ => apply (decides_EJR_1 N g)
      | strong_EJR_1 _ => apply (decides_strong_EJR_1 N g)
      | PJR_M _ => apply (decides_PJR_M N g)
      | PJR_1 _ => apply (decides_PJR_1 N g)
      end; (assumption || mirror)
    end
  | vm_compute; reflexivity ].

(* Builds [Rational I] for an instance whose lengths are listed by [amounts]. *)
Ltac rational I :=
  lazymatch eval hnf in I with
  | {| len := amounts ?l; alpha := ?x |} =>
    let qs := quote l in let q := quote x in apply (Build_Rational I (qamounts qs) q); cbv [I len alpha]; mirror
  end.

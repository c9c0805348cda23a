(* The axioms about cohesive groups differ only in which claims count, and in what it is to fall short. *)
From Ejrm Require Export Counting.

Record Form := { claim : Claim; slack : Q; strict : bool; pools : bool }.
Definition short (beta : Q) (strict : bool) (gap : R) := if strict then Q2R beta <= gap else Q2R beta < gap.
Definition is_short (beta : Q) (strict : bool) (gap : Q) := if strict then qle beta gap else qlt beta gap.

Lemma is_short_iff beta s gap : is_short beta s gap = true <-> short beta s (Q2R gap).
Proof. destruct s; [apply qle_iff|apply qlt_iff]. Qed.

Lemma short_le beta s x y : short beta s x -> x <= y -> short beta s y.
Proof. destruct s; simpl; lra. Qed.

(* The names of the axioms in a certificate. *)
Inductive Name := Jr | Ejr | CakeEjr | EjrM | Ejr1 | EjrBeta (beta : Q) | WeakEjrBeta (beta : Q) | Pjr | PjrM | Pjr1.
Definition meaning (name : Name) (I : Election) :=
  match name with
  | Jr => JR I | Ejr => EJR I | CakeEjr => cake_EJR I | EjrM => EJR_M I | Ejr1 => EJR_1 I
  | EjrBeta beta => EJR_beta I (Q2R beta) | WeakEjrBeta beta => weak_EJR_beta I (Q2R beta)
  | Pjr => PJR I | PjrM => PJR_M I | Pjr1 => PJR_1 I
  end.
Definition form (name : Name) :=
  match name with
  | Jr => Build_Form One 0 false false | Ejr => Build_Form Whole 0 false false
  | CakeEjr => Build_Form Any 0 false false | EjrM => Build_Form Exact 0 false false
  | Ejr1 => Build_Form Any 1 true false
  | EjrBeta beta => Build_Form Any beta true false | WeakEjrBeta beta => Build_Form Any beta false false
  | Pjr => Build_Form Whole 0 false true | PjrM => Build_Form Exact 0 false true | Pjr1 => Build_Form Any 1 true true
  end.

Section Shortfall.
Variables (D : Data) (A : Bundle).
Let I := election D.
Hypothesis V : valid I.

Definition all_short beta s X t := forall i, member I (support X) i -> short beta s (t - utility I i A).
Definition falls_short (f : Form) X t :=
  if pools f then short (slack f) (strict f) (t - pooled I (support X) A) else all_short (slack f) (strict f) X t.
Definition demands (c : Claim) X t B :=
  0 < t /\ group I X /\ enough I t X /\ bundle I B /\ within I B (common I (support X)) /\ fits D c t B.

Lemma common_is_bundle X : bundle I (common I X).
Proof. intros a Ha. apply V in Ha. destruct (common_spec I X a) as [[_ ->]|[_ ->]]; split; auto; lra. Qed.

Lemma demands_cohesive c X t B : demands c X t B -> cohesive I t X.
Proof.
  intros (T & G & E & _ & W & S & _). apply sum_le in W. repeat (split; auto). unfold size in *. fold I in S. lra.
Qed.

Lemma cohesive_demands c X t : cohesive I t X ->
  match c with Any => True | Exact => False | Whole => t = floor t | One => t = 1 end ->
  demands c X t (common I (support X)).
Proof.
  intros (T & G & E & S) F. do 3 (split; auto). split; [apply common_is_bundle|]. split; [intros a _; lra|].
  split; [now apply Rge_le|now destruct c].
Qed.

Lemma exact_demands X t : cohesive I t X -> shares_exactly I t X -> exists B, demands Exact X t B.
Proof. intros (T & G & E & _) (B & HB & W & S). exists B. do 6 (split; auto). now apply Req_le. Qed.

Lemma someone_or_short beta s X t (P : R -> Prop) :
  (forall u, ~ P u -> short beta s (t - u)) -> ~ all_short beta s X t -> someone I X A P.
Proof. intros H N. apply NNPP. intros M. apply N. intros i Hi. apply H. intros Pu. apply M. now exists i. Qed.

Lemma unless_short name :
  allocation I A -> (forall X t B, demands (claim (form name)) X t B -> ~ falls_short (form name) X t) -> meaning name I A.
Proof.
  intros HA H. assert (W : forall k, INR k = floor (INR k)) by (intros; symmetry; apply floor_eq; lra).
  destruct name; (split; [exact HA|]); intros; cbn [form claim] in H;
    match goal with
    | C : cohesive _ _ _, S : shares_exactly _ _ _ |- _ => destruct (exact_demands _ _ C S) as [B C']; apply H in C'
    | C : cohesive _ _ _, H : context [demands ?c] |- _ => apply (cohesive_demands c) in C as C'; [apply H in C'|auto]
    end; cbn [falls_short pools slack strict] in C';
    try (eapply someone_or_short; [intros u|exact C']); unfold short in *; rewrite ?Q2R_zero, ?Q2R_one in *; lra.
Qed.

Lemma if_short name X t B : demands (claim (form name)) X t B -> falls_short (form name) X t -> ~ meaning name I A.
Proof.
  intros Dm F M. pose proof (demands_cohesive _ _ _ _ Dm) as C. destruct Dm as (T & _ & _ & HB & W & _ & K).
  assert (S : size I B = t -> shares_exactly I t X) by (now exists B).
  destruct (floor_nat t) as [k E]; [lra|].
  destruct name; destruct M as [_ M]; cbn [form claim falls_short pools slack strict] in K, F;
    try (rewrite E in K); try (match type of K with t = _ => subst t end);
    first [specialize (M _ _ C (S K))|specialize (M _ _ C)|specialize (M _ C)];
    try (destruct M as (j & Hj & M); specialize (F j Hj));
    unfold short in *; rewrite ?Q2R_zero, ?Q2R_one in *; lra.
Qed.

Lemma approves_common X i a : member I X i -> 0 < common I X a -> approves I i a = true.
Proof. intros Hi P. destruct (common_spec I X a) as [[S _]|[_ E]]; auto; lra. Qed.

Lemma pooled_atom X a :
  existsb (fun i => X i && approves I i a) (seq 0 (agents I)) = true <-> exists i, member I X i /\ approves I i a = true.
Proof.
  rewrite existsb_exists. unfold member. split; intros [i H]; exists i; rewrite in_seq, andb_true_iff in *; intuition lia.
Qed.

Lemma below_pooled X (p : nat -> bool) : bundle I A ->
  (forall a, p a = true -> exists i, member I X i /\ approves I i a = true) ->
  size I (fun a => when (p a) (A a)) <= pooled I X A.
Proof.
  intros HA H. apply sum_le. intros a Ha. destruct (HA a Ha) as [L _]. destruct (p a) eqn:P.
  - apply H, pooled_atom in P as ->. lra.
  - destruct existsb; simpl; lra.
Qed.
End Shortfall.

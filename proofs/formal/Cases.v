(* A certificate's tree of cases covers every group and every claim, whatever the test at its leaves. *)
From Coq Require Export NArith.
From Ejrm Require Export DataFacts.

Inductive Tree :=
| Leaf
| About (a : Z) (yes no : Tree)  (* Is the claim about atom a? *)
| Approved (a : Z) (yes no : Tree).  (* Does some member approve it? *)

(* A set of atoms is a binary number. *)
Definition bit (s : N) (a : nat) := N.testbit s (N.of_nat a).
Definition add (s : N) (a : nat) := N.setbit s (N.of_nat a).

Lemma bit_add s a c : bit (add s a) c = true -> c = a \/ bit s c = true.
Proof. intros [E%Nat2N.inj|]%N.setbit_iff; auto. Qed.

Section Cases.
(* A row stands for a ballot, with whatever else the test needs. *)
Context {Row : Type} (approved : Row -> list Z) (rows : list Row).
Record Case := { members : list Row; taken : N; excluded : N; counted : N }.
Definition root := Build_Case rows 0 0 0.

Fixpoint follow (closed : Case -> bool) (tree : Tree) (c : Case) : bool :=
  let (l, t, e, k) := c in
  match tree with
  | Leaf => closed c
  | About z yes no => let a := Z.to_nat z in let z := Z.of_nat a in
      follow closed yes (Build_Case (filter (fun r => existsb (Z.eqb z) (approved r)) l) (add t a) e k) &&
      follow closed no (Build_Case l t (add e a) k)
  | Approved z yes no => let a := Z.to_nat z in
      follow closed yes (Build_Case l t e (add k a)) &&
      follow closed no (Build_Case (filter (fun r => negb (listed (approved r) a)) l) t e k)
  end.

(* The rows of a group, and the atoms that its claim is about. *)
Variables (inside : Row -> Prop) (about : nat -> Prop).
Definition includes (l : list Row) := exists p, l = filter p rows /\ forall r, inside r -> p r = true.
Definition covers (c : Case) :=
  includes (members c) /\ (forall a, bit (taken c) a = true -> about a) /\
  (forall a, bit (excluded c) a = true -> ~ about a) /\
  forall a, bit (counted c) a = true -> exists r, inside r /\ listed (approved r) a = true.

Lemma includes_all : includes rows.
Proof. exists (fun _ => true). split; auto. induction rows; simpl; congruence. Qed.

Lemma includes_filter l q : includes l -> (forall r, inside r -> q r = true) -> includes (filter q l).
Proof.
  intros (p & -> & P) Hq. exists (fun r => p r && q r). split; [|intros; now rewrite P, Hq].
  induction rows as [|r l IH]; simpl; auto. destruct (p r); simpl; now rewrite IH.
Qed.

Theorem follow_sound closed tree :
  (forall a r, about a -> inside r -> listed (approved r) a = true) ->
  follow closed tree root = true -> exists c, covers c /\ closed c = true.
Proof.
  intros S. assert (C : covers root) by (split; [apply includes_all|easy]). revert C. generalize root.
  induction tree as [|z yes Y no N|z yes Y no N]; intros [l t e k] C; simpl; eauto;
    intros [Fy Fn]%andb_true_iff; destruct C as (M & T & E & K); simpl in *; set (a := Z.to_nat z) in *.
  - destruct (classic (about a)) as [H|H]; [eapply Y, Fy|eapply N, Fn]; repeat split; simpl; auto.
    + apply includes_filter; auto. intros r. now apply S.
    + intros c [->|]%bit_add; auto.
    + intros c [->|]%bit_add; auto.
  - destruct (classic (exists r, inside r /\ listed (approved r) a = true)); [eapply Y, Fy|eapply N, Fn];
      repeat split; simpl; auto.
    + intros c [->|]%bit_add; auto.
    + apply includes_filter; auto. intros r Hr. destruct listed eqn:L; auto. exfalso. eauto.
Qed.
End Cases.
Arguments Case : clear implicits.

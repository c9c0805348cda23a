(* What the checkers of runs share: how the allocation is compared with the outcome. *)
From Ejrm Require Export DataFacts.

Definition chosen_by (I : Instance) (completed : bool) (rule : Bundle -> Prop) (A : Bundle) :=
  if completed then exists Out, rule Out /\ within I Out A else rule A.

Section Runs.
Variable D : Data.
Let I := election D.

Definition is_within (g h : nat -> Q) := all_below (atoms I) (fun a => qle (g a) (h a)).
Definition is_outcome (completed : bool) g out := is_within g (entry out) && (completed || is_within (entry out) g).

Lemma is_within_sound g h a : is_within g h = true -> atom I a -> Q2R (g a) <= Q2R (h a).
Proof. intros W Ha. now apply qle_iff, (proj1 (all_below_iff _ _) W). Qed.

Lemma is_outcome_sound completed g out (rule : Bundle -> Prop) :
  (forall Out, (forall a, atom I a -> Out a = Q2R (g a)) -> rule Out) ->
  is_outcome completed g out = true -> chosen_by I completed rule (selection out).
Proof.
  intros H [L U]%andb_true_iff. destruct completed.
  - exists (fun a => Q2R (g a)). split; auto. intros a. now apply is_within_sound.
  - apply H. intros a Ha. apply Rle_antisym; now apply is_within_sound.
Qed.
End Runs.

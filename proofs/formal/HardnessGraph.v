(* Counting the edges within a set of vertices: k vertices span k (k - 1) / 2 edges exactly if they are a clique. *)
From Ejrm Require Import Basics.

Definition among (D : list nat) (v : nat) := existsb (Nat.eqb v) D.
Definition inside (D : list nat) (e : nat * nat) := among D (fst e) && among D (snd e).
Definition choose_2 (k : nat) := INR k * (INR k - 1) / 2.

Lemma among_spec D v : reflect (In v D) (among D v).
Proof.
  apply iff_reflect. unfold among. rewrite existsb_exists. split.
  - exists v. auto using Nat.eqb_refl.
  - intros (u & Hu & E). now apply Nat.eqb_eq in E as ->.
Qed.

Lemma inside_iff D u v : inside D (u, v) = true <-> In u D /\ In v D.
Proof. unfold inside. simpl. destruct (among_spec D u), (among_spec D v); simpl; intuition discriminate. Qed.

Lemma sum_among n D c :
  NoDup D -> (forall v, In v D -> (v < n)%nat) -> sum n (fun v => when (among D v) c) = INR (length D) * c.
Proof.
  induction 1 as [|u D New _ IH]; intros Range; [simpl; rewrite sum_const; lra|].
  rewrite (sum_ext _ _ (fun v => when (v =? u)%nat c + when (among D v) c)).
  - cbn [length]. rewrite sum_add, sum_at, IH, S_INR by auto with datatypes. lra.
  - intros v _. simpl. destruct (Nat.eqb_spec v u) as [->|]; [destruct (among_spec D u)|]; simpl; tauto || lra.
Qed.

Lemma sum_filter {T} (f : T -> bool) l d c :
  sum (length l) (fun e => when (f (nth e l d)) c) = INR (length (filter f l)) * c.
Proof.
  induction l as [|x l IH]; [simpl; lra|]. change (length (x :: l)) with (1 + length l)%nat.
  rewrite sum_split. cbn [sum Nat.add nth filter]. rewrite IH.
  destruct (f x); cbn [when length]; rewrite ?S_INR; lra.
Qed.

(* All edges that D could span, the lower end first. *)
Fixpoint pairs (D : list nat) :=
  match D with nil => nil | u :: Rest => map (fun v => (Nat.min u v, Nat.max u v)) Rest ++ pairs Rest end.

Lemma pairs_length D : INR (length (pairs D)) = choose_2 (length D).
Proof.
  unfold choose_2. induction D as [|u D IH]; [simpl; lra|].
  cbn [pairs length]. rewrite app_length, map_length, plus_INR, IH, S_INR. lra.
Qed.

Lemma in_pairs D u v : NoDup D -> In (u, v) (pairs D) <-> In u D /\ In v D /\ (u < v)%nat.
Proof.
  induction 1 as [|x D New _ IH]; simpl; [tauto|]. rewrite in_app_iff, in_map_iff, IH. split.
  - intros [(y & [= <- <-] & Hy)|]; [|tauto]. assert (x <> y) by congruence. destruct (Nat.lt_ge_cases x y).
    + rewrite Nat.min_l, Nat.max_r by lia. auto.
    + rewrite Nat.min_r, Nat.max_l by lia. repeat split; auto; lia.
  - intros ([->|Hu] & [->|Hv] & L); [lia|left; exists v|left; exists u|auto]; split; auto; f_equal; lia.
Qed.

Lemma pairs_distinct D : NoDup D -> NoDup (pairs D).
Proof.
  induction 1 as [|x D New Distinct IH]; simpl; [constructor|].
  enough (forall L, NoDup L -> NoDup (map (fun v => (Nat.min x v, Nat.max x v)) L ++ pairs D)) by auto.
  induction 1 as [|y L Fresh _ IHL]; simpl; [exact IH|]. constructor; [|exact IHL].
  rewrite in_app_iff, in_map_iff, in_pairs by auto. intros [(z & [= Low High] & Hz)|(Low & High & _)].
  - apply Fresh. now replace y with z by lia.
  - apply New. destruct (Nat.le_ge_cases x y); [rewrite Nat.min_l in Low|rewrite Nat.max_l in High]; auto.
Qed.

Section Graph.
Variables (p k : nat) (edges : list (nat * nat)).
Hypothesis G : graph p edges.

Lemma spanned_in_pairs D : NoDup D -> incl (filter (inside D) edges) (pairs D).
Proof.
  intros Distinct [u v]. rewrite filter_In, inside_iff, in_pairs by auto.
  intros (E & Hu & Hv). apply G in E. tauto.
Qed.

Lemma spanned_at_most D : NoDup D -> INR (length (filter (inside D) edges)) <= choose_2 (length D).
Proof.
  intros Distinct. rewrite <- pairs_length.
  apply le_INR, NoDup_incl_length; [apply NoDup_filter, G|now apply spanned_in_pairs].
Qed.

Lemma clique_spans D : clique p k edges D -> INR (length (filter (inside D) edges)) = choose_2 k.
Proof.
  intros (Distinct & <- & _ & Adjacent). apply Rle_antisym; [now apply spanned_at_most|].
  rewrite <- pairs_length. apply le_INR, NoDup_incl_length; [now apply pairs_distinct|].
  intros [u v]. rewrite filter_In, inside_iff, in_pairs by auto. intros (Hu & Hv & L). auto.
Qed.

Lemma dense_is_clique D :
  (2 <= k)%nat -> NoDup D -> (forall v, In v D -> (1 <= v <= p)%nat) -> (length D <= k)%nat ->
  choose_2 k - 1 < INR (length (filter (inside D) edges)) -> clique p k edges D.
Proof.
  intros Two Distinct Range Few Dense. assert (Size : length D = k).
  { apply Nat.le_antisymm, Nat.nlt_ge; auto. intros Less. apply lt_INR, INR_gap in Less. apply le_INR in Two.
    pose proof (spanned_at_most D Distinct). pose proof (pos_INR (length D)). unfold choose_2 in *. simpl in Two. nra. }
  repeat (split; [assumption|]). intros u v Hu Hv L. apply (filter_In (inside D)).
  apply (NoDup_length_incl (l' := pairs D)); [apply NoDup_filter, G| |now apply spanned_in_pairs|now apply in_pairs].
  apply Nat.lt_succ_r, INR_lt. rewrite S_INR, pairs_length, Size. lra.
Qed.
End Graph.

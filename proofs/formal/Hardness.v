(* Every EJR-M allocation of the reduction decides CLIQUE, and shows a clique. Model-derived and not peer-reviewed. *)
From Coq Require Import Compare_dec.
From Ejrm Require Import Basics HardnessGraph HardnessInstance.

Section Decoding.
Variables (p k : nat) (edges : list (nat * nat)) (A : Bundle).
Notation I := (reduction p k edges).
Notation r := (INR (block_size p)).
Notation share := (share p k).
Notation piece := (piece p).
Notation cell := (cell p).
Notation cell_length := (cell_length p k).
Notation in_cells := (in_cells p edges).
Notation away_from := (away_from p edges).
Hypotheses (Range : (2 <= k < p)%nat) (G : graph p edges) (Fair : EJR_M I A).

Lemma good_amount j : (j <= p)%nat -> A j = 0 \/ A j = 1.
Proof. intros L. apply Fair; [now apply good_atom|now apply Nat.leb_le]. Qed.

Lemma piece_amount j : (j <= p)%nat -> 0 <= A (piece j) <= 1 - share j.
Proof. intros L. rewrite <- (piece_len p k edges) by auto. apply Fair. now apply piece_atom. Qed.

Lemma cell_amount e : (e < length edges)%nat -> 0 <= A (cell e) <= cell_length.
Proof. intros L. rewrite <- (cell_len p k edges Range e). apply Fair. now apply cell_atom. Qed.

Lemma away_from_le j : away_from j A <= in_cells A.
Proof. apply sum_le. intros e He%cell_amount. destruct avoids; simpl; lra. Qed.

(* The cells get only what the blocks leave of their 1 each. *)
Lemma cells_within_savings saving :
  (forall j, (j <= p)%nat -> 1 - A j - A (piece j) <= saving j) -> in_cells A <= sum (p + 1) saving.
Proof.
  intros L. destruct Fair as [[_ Fits] _]. rewrite size_by_kind in Fits by auto.
  apply Rle_trans with (sum (p + 1) (fun j => 1 - A j - A (piece j))); [|apply sum_le; intros; apply L; lia].
  rewrite !sum_sub, sum_const. change (alpha I) with (INR (p + 1)) in Fits. lra.
Qed.

(* The linked agents outside a clique claim its cells, of length 1 + 1/r. *)
Lemma clique_claim D : clique p k edges D -> exists j, (j <= p)%nat /\ 1 + 1 / r <= A j + away_from j A.
Proof.
  intros C. pose proof (inverse_block_size_pos p k Range).
  destruct (owed p k edges Range A (fun j linked => linked && negb (among D j))
    (fun a => (cell 0 <=? a)%nat && inside D (edge edges (a - cell 0))) (1 + 1 / r) Fair)
    as (j & [|] & L & F & U); [| | |now exists j|discriminate].
  - destruct C as (Distinct & Size & Vertices & _). split; [lra|]. unfold chosen_quota.
    rewrite (sum_ext _ _ (fun j => share j - when (among D j) (2 / r))).
    + rewrite sum_sub, share_total, sum_among, Size; auto; [lra|]. intros v Hv%Vertices. lia.
    + intros j _. destruct (among_spec D j) as [Hj%Vertices|]; simpl; [rewrite share_vertex by lia|]; lra.
  - rewrite size_by_kind, !(sum_zero (p + 1)); auto.
    2, 3: intros j Hj; now rewrite leb_correct_conv by (unfold HardnessInstance.piece, HardnessInstance.cell; lia).
    unfold HardnessInstance.in_cells. rewrite (sum_ext _ _ (fun e => when (inside D (edge edges e)) cell_length)).
    + unfold edge. rewrite sum_filter, (clique_spans p k), clique_cells_length by auto. lra.
    + intros e _. rewrite cell_len, leb_correct by (auto; unfold HardnessInstance.cell; lia).
      now replace (cell e - cell 0)%nat with e by (unfold HardnessInstance.cell; lia).
  - intros j linked a [-> Out]%andb_prop [Cell%Nat.leb_le [Hu Hv]%andb_prop]%andb_prop.
    replace a with (cell (a - cell 0)) by (unfold HardnessInstance.cell in *; lia).
    rewrite (ballot_cell p k) by auto. apply negb_true_iff in Out.
    apply andb_true_intro. split; [reflexivity|].
    apply andb_true_intro. split; apply negb_true_iff, Nat.eqb_neq; congruence.
Qed.

Lemma clique_omits_a_good D : clique p k edges D -> exists j, (j <= p)%nat /\ A j = 0.
Proof.
  intros (j & L & U)%clique_claim. apply NNPP. intros None.
  assert (All : forall i, (i <= p)%nat -> A i = 1) by (intros i Hi; destruct (good_amount i Hi); [elim None|]; eauto).
  assert (NoRoom : in_cells A <= sum (p + 1) (fun _ => 0)).
  { apply cells_within_savings. intros i Hi. pose proof (piece_amount i Hi). rewrite All by auto. lra. }
  rewrite sum_const in NoRoom. rewrite All in U by auto.
  pose proof (away_from_le j). pose proof (inverse_block_size_pos p k Range). lra.
Qed.

(* EJR-M, for some kinds of agent in block j, who claim one atom. *)
Lemma block_claim j (kinds : bool -> bool) a :
  (j <= p)%nat -> atom I a -> len I a <= when (kinds true) (share j) + when (kinds false) (1 - share j) ->
  (forall linked, kinds linked = true -> ballot p edges j linked a = true) ->
  exists linked, kinds linked = true /\ len I a <= A j + if linked then away_from j A else A (piece j).
Proof.
  intros L Ha Quota Approved.
  destruct (owed p k edges Range A (fun i linked => (i =? j)%nat && kinds linked) (fun c => (c =? a)%nat) (len I a))
    as (i & linked & _ & [->%Nat.eqb_eq F]%andb_prop & U); [exact Fair| | | |now exists linked].
  - split; [now apply reduction_len_pos|]. unfold chosen_quota. rewrite (sum_single _ _ j); [|lia|].
    + now rewrite Nat.eqb_refl.
    + intros i _ ->%Nat.eqb_neq. simpl. lra.
  - unfold size. rewrite (sum_single _ _ a Ha); [now rewrite Nat.eqb_refl|]. now intros c _ ->%Nat.eqb_neq.
  - intros i linked c [->%Nat.eqb_eq F]%andb_prop ->%Nat.eqb_eq. auto.
Qed.

(* Step 1: the approvers of a private piece claim all of it. *)
Lemma omitted_piece j : (j <= p)%nat -> A j = 0 -> 1 - share j <= A (piece j).
Proof.
  intros L Omitted. destruct (block_claim j negb (piece j)) as ([|] & F & U); try discriminate; auto using piece_atom.
  - rewrite piece_len by auto. simpl. lra.
  - intros linked F. now rewrite (ballot_piece p k), F, Nat.eqb_refl.
  - rewrite piece_len in U by auto. lra.
Qed.

(* Step 2: the whole block claims 1, which only a linked agent can have. *)
Lemma omitted_away j : (j <= p)%nat -> A j = 0 -> 1 <= away_from j A.
Proof.
  intros L Omitted. destruct (block_claim j (fun _ => true) j) as (linked & _ & U); auto using good_atom.
  - rewrite good_len by auto. simpl. lra.
  - intros linked _. now rewrite ballot_good, Nat.eqb_refl.
  - rewrite good_len in U by auto. pose proof (piece_amount j L). pose proof (share_range p k Range j).
    destruct linked; lra.
Qed.

Definition held := filter (fun v => if Req_EM_T (A v) 1 then true else false) (seq 1 p).

Lemma in_held v : In v held <-> (1 <= v <= p)%nat /\ A v = 1.
Proof. unfold held. rewrite filter_In, in_seq. destruct Req_EM_T; intuition (lia || discriminate). Qed.

Lemma held_distinct : NoDup held.
Proof. apply NoDup_filter, seq_NoDup. Qed.

(* Step 3: a block saves at most its share, and nothing if its good is held. *)
Lemma cells_at_most : in_cells A <= 1 + (2 * INR k + 1) / r - INR (length held) * (2 / r).
Proof.
  rewrite <- share_total, <- (sum_among (p + 1)), <- sum_sub;
    [|apply held_distinct|intros v Hv%in_held; lia|exact Range].
  apply cells_within_savings. intros j L. pose proof (piece_amount j L).
  destruct (among_spec held j) as [[Vertex Held]%in_held|_]; simpl.
  - rewrite share_vertex by lia. lra.
  - pose proof (share_range p k Range j). destruct (good_amount j L) as [E|E]; [pose proof (omitted_piece j L E)|]; lra.
Qed.

(* Step 4. *)
Lemma held_few : 1 <= in_cells A -> (length held <= k)%nat.
Proof.
  intros Full. apply Nat.nlt_ge. intros Many%lt_INR%INR_gap.
  pose proof cells_at_most. pose proof (inverse_block_size_pos p k Range). nra.
Qed.

(* What is selected in the cell of edge e, if v is one of its ends and is not held. *)
Definition lost v e := when (negb (among held v) && negb (avoids edges v e)) (A (cell e)).

Lemma lost_at_vertex v : (1 <= v <= p)%nat -> sum (length edges) (lost v) <= (2 * INR k + 1) / r.
Proof.
  intros Vertex. pose proof (inverse_block_size_pos p k Range). unfold lost.
  destruct (among_spec held v) as [_|Out]; cbn [negb andb when].
  - rewrite sum_const. pose proof (pos_INR k). nra.
  - rewrite in_held in Out. assert (1 <= away_from v A) by (apply omitted_away; destruct (good_amount v); tauto).
    apply Rle_trans with (in_cells A - away_from v A).
    + unfold HardnessInstance.in_cells, HardnessInstance.away_from. rewrite <- sum_sub.
      apply sum_le. intros e _. destruct avoids; simpl; lra.
    + pose proof cells_at_most. pose proof (pos_INR (length held)). nra.
Qed.

Lemma inside_or_lost e : (e < length edges)%nat ->
  A (cell e) <= when (inside held (edge edges e)) cell_length + sum p (fun v => lost (S v) e).
Proof.
  intros He. pose proof (cell_amount e He).
  assert (Nonneg : forall v, (v < p)%nat -> 0 <= lost (S v) e) by (intros; now apply when_nonneg).
  destruct inside eqn:Inside; cbn [when]; [apply sum_nonneg in Nonneg; lra|].
  assert (exists v, (1 <= v <= p)%nat /\ among held v = false /\ avoids edges v e = false) as ([|v] & L & Out & End).
  { pose proof (nth_In edges (O, O) He) as Ends. unfold avoids, edge in *. destruct nth as [u v]. apply G in Ends.
    apply andb_false_iff in Inside as [Out|Out]; [exists u|exists v]; simpl;
      rewrite Nat.eqb_refl, ?andb_false_r; repeat split; auto; lia. }
  - lia.
  - pose proof (term_le_sum p _ v Nonneg (proj2 L)) as Term. unfold lost at 1 in Term.
    rewrite Out, End in Term. simpl in Term. lra.
Qed.

(* Step 5: so little is lost that the rest needs more than k (k - 1) / 2 - 1 cells. *)
Lemma held_dense : 1 <= in_cells A -> choose_2 k - 1 < INR (length (filter (inside held) edges)).
Proof.
  intros Full. pose proof (sum_le _ _ _ inside_or_lost) as Split. unfold edge in Split.
  rewrite sum_add, sum_filter, sum_swap in Split. fold (in_cells A) in Split.
  assert (Lost : sum p (fun v => sum (length edges) (fun e => lost (S v) e)) <= INR p * ((2 * INR k + 1) / r)).
  { rewrite <- sum_const. apply sum_le. intros v Hv. apply lost_at_vertex. lia. }
  assert (choose_2 k * cell_length = 1 + 1 / r) by now apply clique_cells_length.
  pose proof (slack_below_cell p k Range).
  apply (Rmult_lt_reg_r cell_length); [now apply cell_length_pos|lra].
Qed.

Lemma held_clique : (exists j, (j <= p)%nat /\ A j = 0) -> clique p k edges held.
Proof.
  intros (j & L & Omitted). pose proof (Rle_trans _ _ _ (omitted_away j L Omitted) (away_from_le j)) as Full.
  apply dense_is_clique; auto using held_distinct, held_few, held_dense; [lia|]. now intros v Hv%in_held.
Qed.
End Decoding.

Theorem ejr_m_hardness_proof : ejr_m_hardness.
Proof.
  intros p k edges Range G I. split; [now apply reduction_valid|]. intros A Fair omits. split; [split|].
  - intros [D C]. now apply (clique_omits_a_good p k edges A Range G Fair D).
  - exists (held p A). now apply held_clique.
  - exists (held p A). split; [now apply held_clique|]. intros v Vertex. rewrite (in_held p k) by auto. tauto.
Qed.

Theorem reduction_shape_proof : reduction_shape.
Proof.
  intros p k edges I. do 2 (split; [reflexivity|]). intros i [Hi _]. unfold atom. subst I. cbn -[Nat.pow] in *.
  assert (Block : (i / p ^ 4 < p + 1)%nat) by (apply Nat.div_lt_upper_bound; nia).
  exists (i / p ^ 4)%nat. split.
  - rewrite (proj2 (Nat.leb_le _ p)), Nat.eqb_refl by lia. split; [lia|auto].
  - intros a (_ & -> & Same). symmetry. now apply Nat.eqb_eq.
Qed.

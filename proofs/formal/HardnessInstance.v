(* The instance of the reduction from CLIQUE, in terms of its blocks: sizes, utilities, and what EJR-M owes. *)
From Coq Require Import Compare_dec.
From Ejrm Require Import Basics HardnessGraph.

Section Instance.
Variables (p k : nat) (edges : list (nat * nat)).
Hypothesis Range : (2 <= k < p)%nat.

(* Names for the parts of [reduction]. An agent is known by its block j, and by whether it is linked. *)
Definition block_size := (p ^ 4)%nat.
Definition weight j := if (j =? 0)%nat then (block_size + 1 - 2 * (p - k))%nat else 2%nat.
Definition piece j := (p + 1 + j)%nat.
Definition cell e := (2 * (p + 1) + e)%nat.
Definition edge e := nth e edges (O, O).
Definition avoids j e := negb (fst (edge e) =? j)%nat && negb (snd (edge e) =? j)%nat.
Definition ballot j linked a :=
  if (a <=? p)%nat then (a =? j)%nat
  else if (a <? 2 * (p + 1))%nat then negb linked && (a =? piece j)%nat
  else linked && avoids j (a - 2 * (p + 1)).

Notation I := (reduction p k edges).
Notation r := (INR block_size).

Definition share j := INR (weight j) / r.
Definition cell_length := (1 + 1 / r) / choose_2 k.
Definition in_cells (B : Bundle) := sum (length edges) (fun e => B (cell e)).
Definition away_from j (B : Bundle) := sum (length edges) (fun e => when (avoids j e) (B (cell e))).

Lemma block_size_large : (2 * p < block_size)%nat.
Proof. apply Nat.lt_le_trans with (p ^ 2)%nat; [simpl; nia|apply Nat.pow_le_mono_r; lia]. Qed.

Lemma block_size_pos : 0 < r.
Proof. apply lt_0_INR. pose proof block_size_large. lia. Qed.

Lemma weight_range j : (0 < weight j < block_size)%nat.
Proof. pose proof block_size_large. unfold weight. destruct (j =? 0)%nat; lia. Qed.

Lemma share_range j : 0 < share j < 1.
Proof.
  destruct (weight_range j) as [Low%lt_0_INR High%lt_INR].
  assert (share j * r = INR (weight j)) by (unfold share; field; lra). nra.
Qed.

Lemma share_vertex v : (1 <= v)%nat -> share v = 2 / r.
Proof. destruct v; [lia|reflexivity]. Qed.

Lemma share_total : sum (p + 1) share = 1 + (2 * INR k + 1) / r.
Proof.
  pose proof block_size_large. pose proof block_size_pos.
  rewrite Nat.add_comm, sum_split, (sum_ext p _ (fun _ => 2 / r)), sum_const by reflexivity.
  unfold sum, share, weight. cbn [Nat.eqb]. rewrite minus_INR, plus_INR, mult_INR, minus_INR by lia.
  simpl (INR 1). simpl (INR 2). field. lra.
Qed.

Lemma choose_2_pos : 0 < choose_2 k.
Proof. destruct Range as [Two%le_INR _]. simpl in Two. unfold choose_2. nra. Qed.

Lemma inverse_block_size_pos : 0 < 1 / r.
Proof. apply Rdiv_lt_0_compat; [lra|apply block_size_pos]. Qed.

Lemma cell_length_pos : 0 < cell_length.
Proof. pose proof inverse_block_size_pos. apply Rdiv_lt_0_compat; [lra|apply choose_2_pos]. Qed.

Lemma clique_cells_length : choose_2 k * cell_length = 1 + 1 / r.
Proof. pose proof choose_2_pos. pose proof block_size_pos. unfold cell_length. field. lra. Qed.

(* Inequality (1), the reason for r = p^4. *)
Lemma slack_below_cell : (INR p * (2 * INR k + 1) + 1) / r < cell_length.
Proof.
  pose proof block_size_pos. pose proof choose_2_pos. pose proof inverse_block_size_pos.
  assert (Small : (INR p * (2 * INR k + 1) + 1) * choose_2 k < r).
  { destruct Range as [Two%le_INR Less%lt_INR%INR_gap]. simpl in Two. unfold block_size. rewrite pow_INR.
    replace (INR p ^ 4) with (2 * INR p ^ 2 * (INR p ^ 2 / 2)) by field.
    clear - Two Less. unfold choose_2. apply Rmult_le_0_lt_compat; nra. }
  apply (Rmult_lt_reg_r (r * choose_2 k)); [nra|]. unfold cell_length. field_simplify; lra.
Qed.

Lemma good_atom j : (j <= p)%nat -> atom I j.
Proof. unfold atom. cbn [reduction atoms]. lia. Qed.

Lemma piece_atom j : (j <= p)%nat -> atom I (piece j).
Proof. unfold atom, piece. cbn [reduction atoms]. lia. Qed.

Lemma cell_atom e : (e < length edges)%nat -> atom I (cell e).
Proof. unfold atom, cell. cbn [reduction atoms]. lia. Qed.

Lemma good_len j : (j <= p)%nat -> len I j = 1.
Proof. intros L. cbn [reduction len]. now apply Nat.leb_le in L as ->. Qed.

Lemma piece_len j : (j <= p)%nat -> len I (piece j) = 1 - share j.
Proof.
  intros L. unfold piece. cbn [reduction len]. rewrite leb_correct_conv, (proj2 (Nat.ltb_lt _ _)) by lia.
  now replace (p + 1 + j - (p + 1))%nat with j by lia.
Qed.

Lemma cell_len e : len I (cell e) = cell_length.
Proof. unfold cell. cbn [reduction len]. now rewrite leb_correct_conv, (proj2 (Nat.ltb_ge _ _)) by lia. Qed.

Lemma ballot_good j linked a : (a <= p)%nat -> ballot j linked a = (a =? j)%nat.
Proof. intros L. unfold ballot. now apply Nat.leb_le in L as ->. Qed.

Lemma ballot_piece j linked a : (a <= p)%nat -> ballot j linked (piece a) = negb linked && (a =? j)%nat.
Proof.
  intros L. unfold ballot, piece. rewrite leb_correct_conv, (proj2 (Nat.ltb_lt _ _)) by lia.
  f_equal. apply eq_true_iff_eq. rewrite !Nat.eqb_eq. lia.
Qed.

Lemma ballot_cell j linked e : ballot j linked (cell e) = linked && avoids j e.
Proof.
  unfold ballot, cell. rewrite leb_correct_conv, (proj2 (Nat.ltb_ge _ _)) by lia. do 2 f_equal. lia.
Qed.

Lemma size_by_kind B : size I B = sum (p + 1) B + sum (p + 1) (fun j => B (piece j)) + in_cells B.
Proof.
  unfold size. cbn [reduction atoms]. rewrite sum_split. f_equal.
  replace (2 * (p + 1))%nat with ((p + 1) + (p + 1))%nat by lia. apply sum_split.
Qed.

Lemma reduction_len_pos a : 0 < len I a.
Proof.
  cbn [reduction len]. destruct (a <=? p)%nat; [lra|]. destruct (a <? _)%nat; [|apply cell_length_pos].
  apply Rlt_Rminus, (share_range (a - (p + 1))).
Qed.

Lemma reduction_valid : valid I.
Proof.
  assert (Nonneg : forall a, 0 <= len I a) by (left; apply reduction_len_pos).
  repeat split.
  - change (0 < (p + 1) * block_size)%nat. pose proof block_size_large. nia.
  - apply lt_0_INR. lia.
  - rewrite size_by_kind, (sum_ext _ (len I) (fun _ => 1)), sum_const by (intros; apply good_len; lia).
    assert (0 <= sum (p + 1) (fun j => len I (piece j))) by now apply sum_nonneg.
    assert (0 <= in_cells (len I)) by now apply sum_nonneg.
    change (alpha I) with (INR (p + 1)). lra.
  - apply reduction_len_pos.
  - intros Good. now apply good_len, Nat.leb_le.
Qed.

Definition block_of i := (i / block_size)%nat.
Definition is_linked i := (i mod block_size <? weight (block_of i))%nat.

Lemma block_of_range i : (i < agents I)%nat -> (block_of i <= p)%nat.
Proof.
  change (agents I) with ((p + 1) * block_size)%nat. intros L. pose proof block_size_large.
  apply Nat.lt_succ_r, Nat.div_lt_upper_bound; lia.
Qed.

Lemma approves_ballot i a : approves I i a = ballot (block_of i) (is_linked i) a.
Proof.
  unfold ballot, avoids, edge. cbn [reduction approves]. destruct (nth _ edges _). now rewrite andb_assoc.
Qed.

Lemma utility_by_block i B : (i < agents I)%nat ->
  let j := block_of i in utility I i B = B j + if is_linked i then away_from j B else B (piece j).
Proof.
  intros L%block_of_range j. fold j in L. unfold utility. rewrite size_by_kind, Rplus_assoc. f_equal.
  - rewrite <- (sum_at (p + 1) j (B j)) by lia. apply sum_ext. intros a Ha.
    rewrite approves_ballot, ballot_good by lia. fold j. now destruct (Nat.eqb_spec a j) as [->|].
  - rewrite (sum_ext _ _ (fun a => when (a =? j)%nat (when (negb (is_linked i)) (B (piece j))))), sum_at; [|lia|].
    + unfold in_cells. erewrite sum_ext by (intros; rewrite approves_ballot, ballot_cell; reflexivity).
      destruct (is_linked i); cbn [negb andb when]; [apply Rplus_0_l|rewrite sum_const; lra].
    + intros a Ha. rewrite approves_ballot, ballot_piece by lia. fold j.
      now destruct (Nat.eqb_spec a j) as [->|], (is_linked i).
Qed.

(* F chooses, from each block, the linked agents, the others, both or neither. *)
Definition chosen (F : nat -> bool -> bool) : Group := fun i => F (block_of i) (is_linked i).
Definition chosen_quota (F : nat -> bool -> bool) :=
  sum (p + 1) (fun j => when (F j true) (share j) + when (F j false) (1 - share j)).

Lemma card_chosen F : card I (chosen F) = r * chosen_quota F.
Proof.
  unfold card, total, chosen_quota. change (agents I) with ((p + 1) * block_size)%nat.
  rewrite sum_blocks, <- sum_scale. apply sum_ext. intros j _.
  pose proof (weight_range j). pose proof block_size_pos.
  rewrite (sum_ext _ _
    (fun i => when (F j false) 1 + when (i <? weight j)%nat (when (F j true) 1 - when (F j false) 1))).
  - rewrite sum_add, sum_const, sum_below by lia. unfold share. destruct (F j true), (F j false); simpl; field; lra.
  - intros i Hi. unfold chosen, is_linked, block_of.
    rewrite <- (Nat.div_unique _ _ j i), <- (Nat.mod_unique _ _ j i) by lia.
    destruct (i <? weight j)%nat; simpl; lra.
Qed.

(* EJR-M, for chosen agents who claim the whole of the atoms in T. *)
Lemma owed A F (T : nat -> bool) t :
  EJR_M I A -> 0 < t <= chosen_quota F -> size I (fun a => when (T a) (len I a)) = t ->
  (forall j linked a, F j linked = true -> T a = true -> ballot j linked a = true) ->
  exists j linked, (j <= p)%nat /\ F j linked = true /\ t <= A j + if linked then away_from j A else A (piece j).
Proof.
  intros [_ Fair] Quota Size Approved. pose proof reduction_valid as V. pose proof block_size_pos.
  assert (Common : within I (fun a => when (T a) (len I a)) (common I (chosen F))).
  { intros a Ha. destruct (T a) eqn:Ta; [|now apply common_bundle]. rewrite common_shared; [apply Rle_refl|].
    intros i [_ Fi]. rewrite approves_ballot. auto. }
  destruct (Fair t (chosen F)) as (i & [Hi Fi] & U).
  - apply size_le in Common. repeat split; try lra. rewrite card_chosen.
    change (agents I) with ((p + 1) * block_size)%nat. change (alpha I) with (INR (p + 1)).
    replace (t * _ / _) with (r * t); [nra|]. rewrite mult_INR. field. apply not_0_INR. lia.
  - eexists. split; [|eauto]. intros a Ha. pose proof (reduction_len_pos a).
    destruct (T a); cbn [when]; split; auto using len_good; lra.
  - exists (block_of i), (is_linked i). rewrite utility_by_block in U by auto. auto using block_of_range, Rge_le.
Qed.
End Instance.

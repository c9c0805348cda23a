(* Checking a certificate's evidence that an axiom holds. *)
From Ejrm Require Export Shortfall.

Section Holds.
Variables (D : Data) (amounts : list Q).
Let I := election D.
Let A := selection amounts.

(* A row is a ballot with its utility. *)
Definition row (b : Ballot) := (b, qutility D b (entry amounts)).
Definition table := map row (votes D).
Definition approved (r : Ballot * Q) := snd (fst r).
Definition count := weight (fun r : Ballot * Q => fst (fst r)).
Definition is_empty {T} (l : list T) := match l with nil => true | _ => false end.
Definition unselected a := qlt (entry amounts a) (qlen D a).

(* Whoever meets the whole group's claim is in no part of it that falls short. Drop those, and repeat. *)
Fixpoint short_of (fuel : nat) (bound : Z -> Q) beta s (l : list (Ballot * Q)) :=
  match fuel with O => l | S fuel =>
    let t := Qred (bound (count l)) in
    if qlt 0 t then
      let rest := filter (fun r => is_short beta s (t - snd r)) l in
      if (length rest =? length l)%nat then l else short_of fuel bound beta s rest
    else nil
  end.

Definition closed (n : Z) (d : Q) (f : Form) (c : Case (Ballot * Q)) :=
  let is_short := is_short (slack f) (strict f) in
  (* Each member has all that is selected of the claim's atoms, so t - u is at most the rest. *)
  if is_short (qsize D (possible c) (fun a => qlen D a - entry amounts a)%Q) then
    let largest := claim_bound D (claim f) d c in
    let bound w := largest (quota D n w) in
    let l := short_of (length (members c)) bound (slack f) (strict f) (members c) in
    is_empty l ||
    pools f && negb (is_short (bound (count l) - qsize D (fun a => bit (taken c) a || bit (counted c) a) (entry amounts))%Q)
  else true.

Definition is_input := is_valid D && is_allocation D (entry amounts).
Definition check_tree (form_at : Case (Ballot * Q) -> Form) (tree : Tree) :=
  let n := voters D in let d := divisor D in
  is_input && is_divisor D d && follow approved (fun c => closed n d (form_at c) c) tree (root table).
Definition check_holds name := check_tree (fun _ => form name).

Definition lacks_cake (c : Case (Ballot * Q)) :=
  existsb (fun a => possible c a && negb (qgood D a) && unselected a) (seq 0 (length (goods D ++ cells D))).
Definition check_strong_holds := check_tree (fun c => form (if lacks_cake c then CakeEjr else Ejr1)).

Definition check_plus_holds :=
  let n := voters D in let rows := table in
  is_input && all_below (length (goods D ++ cells D)) (fun a =>
    if unselected a then
      let l := filter (fun r => listed (approved r) a) rows in
      is_empty (short_of (length l) (quota D n) (qwhen (qgood D a) (qlen D a)) (qgood D a) l)
    else true).

Lemma is_input_sound : is_input = true -> valid I /\ allocation I A.
Proof. intros [V%is_valid_sound H%is_allocation_sound]%andb_true_iff. now split. Qed.

Definition inside X r := exists i, member I (support X) i /\ r = row (vote D i).

Lemma includes_count X l : group I X -> includes table (inside X) l -> card I X <= IZR (count l).
Proof.
  intros [G _] (p & -> & P). unfold count, table. rewrite (weight_filter _ _ _ (row (0%Z, nil))), map_length.
  apply sum_le. intros i Hi. rewrite map_nth. fold (vote D i). specialize (G i Hi). cbn in G.
  destruct (p _) eqn:E; apply IZR_le; [apply G|]. destruct (Z.ltb_spec 0 (X i)) as [L%Z.ltb_lt|]; auto.
  rewrite P in E; [easy|now exists i].
Qed.

Lemma includes_someone X l : group I X -> includes table (inside X) l -> is_empty l = false.
Proof.
  intros [_ [i Hi]] (p & E & P). assert (H : In (row (vote D i)) l); [|now destruct l].
  subst l. apply filter_In. split; [apply in_map, nth_In, Hi|apply P; now exists i].
Qed.

Lemma short_of_sound X t bound beta s fuel : group I X -> 0 < t -> all_short D A beta s X t ->
  (forall w, card I X <= IZR w -> t <= Q2R (bound w)) ->
  forall l, includes table (inside X) l -> includes table (inside X) (short_of fuel bound beta s l).
Proof.
  intros G T S B. induction fuel as [|fuel IH]; intros l L; auto. cbn [short_of].
  pose proof (B _ (includes_count X l G L)). rewrite (proj2 (qlt_iff _ _)) by (autorewrite with real; lra).
  destruct (_ =? _)%nat; auto. apply IH, includes_filter; auto. intros r (i & Hi & ->).
  apply is_short_iff, (short_le _ _ _ _ (S i Hi)). cbn [row snd]. rewrite Q2R_minus, Q2R_red, Q2R_utility.
  now apply Rplus_le_compat_r.
Qed.

Definition covered X (B : Bundle) := covers approved table (inside X) (fun a => atom I a /\ 0 < B a).

Lemma closed_sound d f c X t B : valid I -> bundle I A -> is_divisor D d = true ->
  demands D (claim f) X t B -> covered X B c -> closed (voters D) d f c = true -> ~ falls_short D A f X t.
Proof.
  intros V HA Hd (T & G & E & HB & W & F) C Cl Sh. pose proof C as (L & Tk & Ex & Ct).
  assert (Ap : forall i a, member I (support X) i -> atom I a -> 0 < B a -> approves I i a = true).
  { intros i a Hi Ha P. apply (approves_common D _ i a Hi). specialize (W a Ha). lra. }
  assert (S : all_short D A (slack f) (strict f) X t).
  { unfold falls_short in Sh. destruct pools; auto. intros i Hi. apply (short_le _ _ _ _ Sh).
    apply Rplus_le_compat_l, Ropp_le_contravar, below_pooled; eauto. }
  destruct (proj2 G) as [j Hj]. unfold closed in Cl. rewrite (proj2 (is_short_iff _ _ (qsize _ _ _))) in Cl.
  - set (bound := fun w => claim_bound D (claim f) d c (quota D (voters D) w)) in Cl.
    assert (Bd : forall w, card I X <= IZR w -> t <= Q2R (bound w)).
    { intros w Hw. eapply claim_bound_sound; eauto. eapply quota_sound; eauto. }
    apply (short_of_sound X t bound _ _ (length (members c)) G T S Bd) in L.
    rewrite (includes_someone X _ G L) in Cl. apply andb_true_iff in Cl as [P N%negb_true_iff].
    unfold falls_short in Sh. rewrite P in Sh. apply not_true_iff_false in N. apply N, is_short_iff, (short_le _ _ _ _ Sh).
    rewrite Q2R_minus, Q2R_size. apply Rplus_le_compat; [now apply Bd, includes_count|].
    apply Ropp_le_contravar, (below_pooled D A); auto.
    intros a [[]%Tk|(r & (i & Hi & ->) & H)%Ct]%orb_true_iff; eauto.
  - apply (short_le _ _ _ _ (S j Hj)), Rle_trans with (size I B - utility I j A); [apply Rplus_le_compat_r, F|].
    rewrite Q2R_size. unfold utility, size. rewrite <- sum_sub. apply sum_le. intros a Ha.
    destruct (HA a Ha) as [RA _], (HB a Ha) as [RB _]. specialize (Ex a). rewrite Q2R_minus. unfold possible.
    change (Q2R (qlen D a)) with (len I a). change (Q2R (entry amounts a)) with (A a). fold I in RB.
    destruct (Rlt_dec 0 (B a)); [rewrite (Ap j a) by auto|destruct approves]; destruct bit; cbn [when negb]; try lra.
    now destruct Ex.
Qed.

Lemma check_tree_sound form_at tree : check_tree form_at tree = true ->
  valid I /\ allocation I A /\ forall X B, within I B (common I (support X)) -> exists c, covered X B c /\
    forall t, demands D (claim (form_at c)) X t B -> ~ falls_short D A (form_at c) X t.
Proof.
  intros [[[V HA]%is_input_sound Hd]%andb_true_iff F]%andb_true_iff. do 2 (split; auto). intros X B W.
  edestruct (follow_sound approved table (inside X) (fun a => atom I a /\ 0 < B a)) as (c & C & Cl); [|exact F|].
  - intros a r [Ha P] (i & Hi & ->). apply (approves_common D _ i a Hi). specialize (W a Ha). fold I. lra.
  - exists c. split; auto. intros t Dm. eapply closed_sound; eauto. apply HA.
Qed.

Theorem holds_sound name tree : check_holds name tree = true -> meaning name I A.
Proof.
  intros (V & HA & H)%check_tree_sound. apply unless_short; auto. intros X t B Dm.
  destruct (H X B) as (c & _ & N); auto. apply Dm.
Qed.

Theorem strong_holds_sound tree : check_strong_holds tree = true -> strong_EJR_1 I A.
Proof.
  intros (V & HA & H)%check_tree_sound. split; auto. intros t X C. apply (cohesive_demands D V Any) in C; auto.
  destruct (H X (common I (support X))) as (c & (_ & _ & Ex & _) & N); [apply C|].
  destruct (lacks_cake c) eqn:L; specialize (N t C); [right|left; split];
    try (eapply someone_or_short; [intros u|exact N]; cbn [form slack strict short]; autorewrite with real; lra).
  intros a Ha. destruct (proj1 HA a Ha) as [RA _]. apply Rnot_lt_le. intros Lt. unfold common_cake in Lt.
  destruct (is_good I a) eqn:Gd; cbn [negb when] in Lt; [lra|].
  apply not_true_iff_false in L. apply L, existsb_exists. exists a. split; [apply in_seq; split; [lia|exact Ha]|].
  change (qgood D a) with (is_good I a). rewrite Gd. unfold possible. specialize (Ex a).
  destruct bit; [destruct Ex; auto; split; auto; lra|]. apply qlt_iff, (Rlt_le_trans _ _ _ Lt).
  now apply (common_is_bundle D V).
Qed.

Theorem plus_holds_sound : check_plus_holds = true -> EJR_plus I A.
Proof.
  intros [[V HA]%is_input_sound H]%andb_true_iff. split; auto. intros t X a T G E Ha Lt.
  rewrite all_below_iff in H. specialize (H a Ha). unfold unselected in H.
  rewrite (proj2 (qlt_iff _ _)) in H by (apply (Rlt_le_trans _ _ _ Lt); now apply (common_is_bundle D V)).
  apply (someone_or_short D A (qwhen (qgood D a) (qlen D a)) (qgood D a) X t).
  - intros u. change (is_good I a) with (qgood D a). destruct qgood; simpl; rewrite ?Q2R_zero; lra.
  - intros S. rewrite (includes_someone X) in H; [easy|auto|].
    apply (short_of_sound X t); auto; [intros; eapply quota_sound; eauto|].
    apply includes_filter; [apply includes_all|]. intros r (i & Hi & ->). apply (approves_common D _ i a Hi).
    destruct (proj1 HA a Ha). fold I. lra.
Qed.
End Holds.

(* Checking a certificate's lowest average satisfaction of a t-cohesive group. *)
From Ejrm Require Export Holds.

Definition qtotal {T} (f : T -> Q) (l : list T) := fold_right (fun r s => Qred (f r + s)) 0%Q l.

Lemma qtotal_filter {T} (f : T -> Q) p l d :
  Q2R (qtotal f (filter p l)) = sum (length l) (fun i => when (p (nth i l d)) (Q2R (f (nth i l d)))).
Proof.
  induction l as [|r l IH]; [apply Q2R_zero|]. change (length (r :: l)) with (1 + length l)%nat.
  rewrite sum_split. cbn [sum nth Nat.add filter]. rewrite <- IH.
  destruct (p r); cbn [when qtotal fold_right]; rewrite ?Q2R_red, ?Q2R_plus; unfold qtotal; lra.
Qed.

(* The utility of the k-th worst-off agent. Any level gives a sound bound, so this needs no proof. *)
Fixpoint level (fuel : nat) (k : Z) (l : list (Ballot * Q)) : Q :=
  match fuel, l with
  | S fuel, (_, u) :: _ =>
    let lower := filter (fun r => qlt (snd r) u) l in
    let higher := filter (fun r => qlt u (snd r)) l in
    let rest := (k - count l + count higher)%Z in
    if (k <=? count lower)%Z then level fuel k lower else if (rest <=? 0)%Z then u else level fuel rest higher
  | _, _ => 0%Q
  end.

Section Average.
Variables (D : Data) (amounts : list Q) (t : Q).
Let I := election D.
Let A := selection amounts.

(* With k agents or more, a group's total is at least k times any level, less all that its members lack of that. *)
Definition has_average (k : Z) (d : Q) (x : option Q) (c : Case (Ballot * Q)) :=
  let l := members c in
  if qlt (claim_bound D Any d c t) t || (count l <? k)%Z then true else
  match x with None => false | Some x =>
    let u := level (length l) k l in
    qle x u && qle 0 (inject_Z k * (u - x) + qtotal (fun r => inject_Z (fst (fst r)) * qmin 0 (snd r - u)) l)%Q
  end.
Definition least_size := (- Qfloor (- (t * inject_Z (voters D) / budget D)))%Z.
Definition check_no_lower x tree :=
  let k := least_size in let d := divisor D in
  is_input D amounts && negb (droop_quota D) && is_divisor D d &&
  follow approved (has_average k d x) tree (root (table D amounts)).

(* The worst group is given as the number of copies of each ballot. *)
Definition check_average x (group : list Z) tree :=
  let X i := nth i group 0%Z in let n := length (votes D) in
  let inside := filter (support X) (seq 0 n) in let size := qsum n (fun _ => true) (fun i => inject_Z (X i)) in
  check_no_lower (Some x) tree && qlt 0 t &&
  all_below n (fun i => (0 <=? X i) && (X i <=? fst (vote D i)))%Z && negb (is_empty inside) &&
  qle (t * inject_Z (voters D) / budget D) size &&
  qle t (qsize D (fun a => all_below n (fun i => if support X i then listed (snd (vote D i)) a else true)) (qlen D)) &&
  Qeq_bool (qsum n (fun _ => true) (fun i => inject_Z (X i) * qutility D (vote D i) (entry amounts)) / size)%Q x.

Lemma least_size_sound X : droop I = false -> enough I (Q2R t) X -> IZR least_size <= card I X.
Proof.
  unfold enough. intros -> E. assert (exists z, card I X = IZR z) as [z Z].
  { unfold card. induction (agents I) as [|n [z IH]]; [now exists 0%Z|exists (z + X n)%Z]. simpl. now rewrite plus_IZR, IH. }
  unfold least_size. rewrite opp_IZR, <- Q2R_Z. fold (qfloor (- (t * inject_Z (voters D) / budget D))).
  autorewrite with real. rewrite voters_card. apply Ropp_le_cancel. rewrite Ropp_involutive, Z, <- opp_IZR.
  apply floor_greatest. rewrite opp_IZR, <- Z. now apply Ropp_le_contravar, Rge_le.
Qed.

Lemma lacking X l u : group I X -> includes (table D amounts) (inside D amounts X) l ->
  Q2R (qtotal (fun r => inject_Z (fst (fst r)) * qmin 0 (snd r - u))%Q l) <=
  sum (agents I) (fun i => IZR (X i) * utility I i A) - Q2R u * card I X.
Proof.
  intros [G _] (p & -> & P). unfold table, card.
  rewrite (qtotal_filter _ _ _ (row D amounts (0%Z, nil))), map_length, <- sum_scale, <- sum_sub.
  apply sum_le. intros i Hi. rewrite map_nth. fold (vote D i). destruct (G i Hi) as [L%IZR_le U%IZR_le].
  destruct (p _) eqn:E; cbn [when].
  - cbn [row fst snd]. autorewrite with real. rewrite Q2R_utility. change (fst (vote D i)) with (copies I i).
    change (utility (election D) i _) with (utility I i A). unfold Rmin. destruct Rle_dec; nra.
  - destruct (Z.ltb_spec 0 (X i)) as [M%Z.ltb_lt|M%IZR_le]; [rewrite P in E; [easy|now exists i]|].
    replace (IZR (X i)) with 0; lra.
Qed.

Lemma no_lower_sound x tree X : check_no_lower x tree = true -> cohesive I (Q2R t) X ->
  match x with Some x => Q2R x <= average I X A | None => False end.
Proof.
  unfold check_no_lower. rewrite !andb_true_iff, negb_true_iff. intros [[[[V _]%is_input_sound H] Hd] F] C.
  apply (cohesive_demands D V Any) in C as (T & G & E & HB & _ & Fit); auto. pose proof (least_size_sound X H E) as K.
  edestruct (follow_sound approved (table D amounts) (inside D amounts X)
    (fun a => atom I a /\ 0 < common I (support X) a)) as (c & C & Cl); [|exact F|].
  { intros a r [Ha P] (i & Hi & ->). exact (approves_common D _ i a Hi P). }
  unfold has_average in Cl. destruct orb eqn:O.
  - exfalso. apply orb_true_iff in O as [L%qlt_iff|L%Z.ltb_lt%IZR_lt].
    + apply (Rlt_not_le _ _ L). eapply claim_bound_sound; eauto using Rle_refl.
    + pose proof (includes_count D amounts X _ G (proj1 C)) as M. fold I in M. lra.
  - destruct x as [x|]; [|easy]. set (u := level _ _ _) in Cl. apply andb_true_iff in Cl as [L%qle_iff S%qle_iff].
    pose proof (lacking X _ u G (proj1 C)). rewrite Q2R_zero, Q2R_plus, Q2R_mult, Q2R_Z, Q2R_minus in S.
    assert (P : 0 < card I X).
    { destruct G as [G (j & Hj & Xj%Z.ltb_lt%IZR_lt)]. apply (Rlt_le_trans _ _ _ Xj).
      apply (term_le_sum _ (fun i => IZR (X i))); auto. intros. now apply IZR_le, G. }
    apply Rmult_le_reg_r with (card I X); auto. unfold average, Rdiv. rewrite Rmult_assoc, Rinv_l by lra. nra.
Qed.

Theorem no_group_sound tree : check_no_lower None tree = true -> forall X, ~ cohesive I (Q2R t) X.
Proof. intros H X. exact (no_lower_sound None tree X H). Qed.

Theorem average_sound x copies tree : check_average x copies tree = true -> lowest_average I (Q2R t) A (Q2R x).
Proof.
  unfold check_average. do 6 rewrite andb_true_iff. intros [[[[[[H T%qlt_iff] G] N] E%qle_iff] S%qle_iff] M%qeq_iff].
  split; [|intros X; exact (no_lower_sound _ tree X H)]. set (X := fun i => nth i copies 0%Z) in *. exists X.
  assert (K : Q2R (qsum (length (votes D)) (fun _ => true) (fun i => inject_Z (nth i copies 0%Z))) = card I X).
  { rewrite Q2R_sum. apply sum_ext. intros. apply Q2R_Z. }
  split; [split; [now rewrite <- Q2R_zero|split; split]|].
  - intros i Hi. apply (proj1 (all_below_iff _ _) G) in Hi. now rewrite andb_true_iff, !Z.leb_le in Hi.
  - destruct filter as [|i l] eqn:L in N; [easy|]. exists i. pose proof (in_eq i l) as Hi.
    rewrite <- L, filter_In, in_seq in Hi. split; apply Hi.
  - unfold check_no_lower in H. unfold enough. change (droop I) with (droop_quota D).
    destruct droop_quota; [now rewrite andb_false_r in H|].
    rewrite K, Q2R_divide, Q2R_mult, Q2R_Z, voters_card in E. now apply Rle_ge.
  - rewrite Q2R_size in S. now apply Rle_ge.
  - rewrite <- M, Q2R_divide, K, Q2R_sum. unfold average. f_equal. apply sum_ext. intros i _.
    now rewrite Q2R_mult, Q2R_Z, Q2R_utility.
Qed.
End Average.

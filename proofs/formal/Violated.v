(* Checking a certificate's witness that an axiom is violated. *)
From Ejrm Require Export Holds.

Section Violated.
(* The witness's group has all copies of the ballots that it lists. *)
Variables (D : Data) (amounts : list Q) (numbers : list Z).
Let I := election D.
Let A := selection amounts.
Let X : Copies := fun i => if listed numbers i then copies I i else 0%Z.

Definition cast := map (vote D) (filter (listed numbers) (seq 0 (length (votes D)))).
Definition is_enough (t : Q) :=
  let w := qsum (length (votes D)) (listed numbers) (fun i => inject_Z (fst (vote D i))) in
  let n := inject_Z (voters D) in
  negb (is_empty cast) &&
  if droop_quota D then Qeq_bool t (qfloor t) && qlt (t * n / (budget D + 1)) w else qle (t * n / budget D) w.
Definition are_short beta s t := forallb (fun b => is_short beta s (t - qutility D b (entry amounts))) cast.
Definition is_demand (c : Claim) (t : Q) (B : list Q) :=
  let l := cast in let total := qsize D (fun _ => true) (entry B) in
  qlt 0 t && is_enough t && is_bundle D (entry B) &&
  all_below (length (goods D ++ cells D)) (fun a =>
    if qle (entry B a) 0 then true else forallb (fun b => listed (snd b) a) l) &&
  qle t total &&
  match c with Any => true | Exact => Qeq_bool total t | Whole => Qeq_bool t (qfloor t) | One => Qeq_bool t 1 end.
(* All members approve the atom, and it is not fully selected. *)
Definition is_missed (a : nat) :=
  (a <? length (goods D ++ cells D))%nat && unselected D amounts a && forallb (fun b => listed (snd b) a) cast.

Definition check_violated name t B :=
  let f := form name in let l := cast in
  is_input D amounts && (is_demand (claim f) t B &&
  if pools f
  then is_short (slack f) (strict f) (t - qsize D (fun a => existsb (fun b => listed (snd b) a) l) (entry amounts))
  else are_short (slack f) (strict f) t).
Definition check_strong_violated t B (cell : option nat) :=
  is_input D amounts && (is_demand Any t B &&
  match cell with None => are_short 1 true t | Some a => is_missed a && negb (qgood D a) && are_short 0 false t end).
Definition check_plus_violated t a :=
  is_input D amounts &&
  (qlt 0 t && is_enough t && is_missed a && are_short (qwhen (qgood D a) (qlen D a)) (qgood D a) t).
Definition is_deviation (B : list Q) (gains : Q -> Q -> bool) :=
  is_input D amounts && (is_bundle D (entry B) && is_enough (qsize D (fun _ => true) (entry B)) &&
  forallb (fun b => gains (qutility D b (entry amounts)) (qutility D b (entry B))) cast).
Definition check_core_violated B := is_deviation B qlt.
Definition check_fjr_violated B beta := is_deviation B (fun old new => qlt old beta && qle beta new).

Section Valid.
Hypothesis V : valid I.

Lemma in_cast b : In b cast <-> exists i, member I (support X) i /\ b = vote D i.
Proof.
  unfold cast, member, support, X. rewrite in_map_iff. destruct V as (_ & _ & C & _).
  split; intros [i H]; exists i; rewrite filter_In, in_seq, Z.ltb_lt in *; specialize (C i);
    change (agents I) with (length (votes D)) in *; destruct listed; intuition (auto; lia).
Qed.

Lemma all_cast p : forallb p cast = true -> forall i, member I (support X) i -> p (vote D i) = true.
Proof. rewrite forallb_forall. intros H i Hi. apply H, in_cast. eauto. Qed.

Lemma is_enough_sound t : is_enough t = true -> group I X /\ enough I (Q2R t) X.
Proof.
  intros [N E]%andb_true_iff. split; [split|].
  - intros i Hi. apply V in Hi. unfold X. destruct listed; lia.
  - pose proof in_cast as H. destruct cast as [|b l]; [easy|]. destruct (proj1 (H b)) as (i & Hi & _); simpl; eauto.
  - set (w := qsum _ _ _) in E. unfold enough. replace (card I X) with (Q2R w).
    + clearbody w. change (droop I) with (droop_quota D). unfold I. rewrite <- voters_card. cbn [alpha ballots election].
      destruct droop_quota; rewrite ?andb_true_iff, ?qeq_iff, ?qlt_iff, ?qle_iff in E; autorewrite with real in E; lra.
    + unfold w, X. rewrite Q2R_sum. apply sum_ext. intros i _. rewrite Q2R_Z. now destruct listed.
Qed.

Lemma are_short_sound beta s t : are_short beta s t = true -> all_short D A beta s X (Q2R t).
Proof. intros H i Hi. apply (all_cast _ H), is_short_iff in Hi. now rewrite Q2R_minus, Q2R_utility in Hi. Qed.

Lemma all_approve a : forallb (fun b => listed (snd b) a) cast = true -> common I (support X) a = len I a.
Proof. intros H. destruct (common_spec I (support X) a) as [[_ E]|[[] _]]; auto. apply (all_cast _ H). Qed.

Lemma is_demand_sound c t B : is_demand c t B = true -> demands D c X (Q2R t) (selection B).
Proof.
  unfold is_demand. rewrite !andb_true_iff, qlt_iff, qle_iff, Q2R_zero, Q2R_size, all_below_iff.
  intros [[[[[T [G E]%is_enough_sound] HB%is_bundle_sound] W] S] F]. do 5 (split; auto); [|split; auto].
  - intros a Ha. specialize (W a Ha). unfold selection. destruct (qle_spec (entry B a) 0) as [L|].
    + rewrite Q2R_zero in L. destruct (common_is_bundle D V (support X) a Ha). lra.
    + fold I. rewrite all_approve by auto. now apply HB.
  - destruct c; auto; apply qeq_iff in F; now rewrite ?Q2R_size, ?Q2R_floor, ?Q2R_one in F.
Qed.

Lemma is_missed_sound a : is_missed a = true -> atom I a /\ A a < common I (support X) a.
Proof. intros [[Ha%Nat.ltb_lt U%qlt_iff]%andb_true_iff ->%all_approve]%andb_true_iff. now split. Qed.

Lemma Q2R_pooled :
  Q2R (qsize D (fun a => existsb (fun b => listed (snd b) a) cast) (entry amounts)) = pooled I (support X) A.
Proof.
  rewrite Q2R_size. apply sum_ext. intros a _. f_equal. apply eq_true_iff_eq.
  unfold I. rewrite (pooled_atom D), existsb_exists. split.
  - intros (b & (i & Hi & ->)%in_cast & H). eauto.
  - intros (i & Hi & H). exists (vote D i). rewrite in_cast. eauto.
Qed.
End Valid.

Theorem violated_sound name t B : check_violated name t B = true -> ~ meaning name I A.
Proof.
  intros [[V _]%is_input_sound [Dm%(is_demand_sound V) S]%andb_true_iff]%andb_true_iff.
  apply (if_short D A _ _ _ _ Dm). unfold falls_short. destruct pools; [|now apply are_short_sound].
  now rewrite is_short_iff, Q2R_minus, Q2R_pooled in S.
Qed.

Theorem strong_violated_sound t B cell : check_strong_violated t B cell = true -> ~ strong_EJR_1 I A.
Proof.
  intros [[V _]%is_input_sound [C%(is_demand_sound V)%demands_cohesive S]%andb_true_iff]%andb_true_iff [_ M].
  specialize (M _ _ C). destruct cell as [a|].
  - apply andb_true_iff in S as [[[Ha Lt]%(is_missed_sound V) G]%andb_true_iff S]. destruct M as [[W _]|(j & Hj & M)].
    + specialize (W a Ha). unfold common_cake in W. change (is_good I a) with (qgood D a) in W. rewrite G in W.
      cbn [when] in W. lra.
    + apply (are_short_sound V _ _ _ S) in Hj. unfold short in Hj. rewrite Q2R_zero in Hj. fold I in Hj. lra.
  - destruct M as [[_ (j & Hj & M)]|(j & Hj & M)]; apply (are_short_sound V _ _ _ S) in Hj;
      unfold short in Hj; rewrite Q2R_one in Hj; fold I in Hj; lra.
Qed.

Theorem plus_violated_sound t a : check_plus_violated t a = true -> ~ EJR_plus I A.
Proof.
  intros [[V _]%is_input_sound H]%andb_true_iff [_ M]. rewrite !andb_true_iff, qlt_iff, Q2R_zero in H.
  destruct H as [[[T [G E]%(is_enough_sound V)] [Ha Lt]%(is_missed_sound V)] S].
  destruct (M _ _ a T G E Ha Lt) as (j & Hj%(are_short_sound V _ _ _ S) & U). fold I in Hj.
  change (is_good I a) with (qgood D a) in U. change (len I a) with (Q2R (qlen D a)) in U.
  destruct qgood; cbn [short qwhen] in Hj; rewrite ?Q2R_zero in Hj; lra.
Qed.

Lemma is_deviation_sound B gains : is_deviation B gains = true ->
  group I X /\ bundle I (selection B) /\ enough I (size I (selection B)) X /\ forall i, member I (support X) i ->
    exists old new, gains old new = true /\ Q2R old = utility I i A /\ Q2R new = utility I i (selection B).
Proof.
  intros [[V _]%is_input_sound H]%andb_true_iff. rewrite !andb_true_iff in H.
  destruct H as [[HB%is_bundle_sound [G E]%(is_enough_sound V)] H]. rewrite Q2R_size in E. do 3 (split; auto).
  intros i Hi%(all_cast V _ H). do 2 eexists. split; [exact Hi|split; apply Q2R_utility].
Qed.

Theorem core_violated_sound B : check_core_violated B = true -> ~ core I A.
Proof.
  intros (G & HB & E & H)%is_deviation_sound [_ M].
  destruct (M _ _ G HB E) as (j & (old & new & L%qlt_iff & O & N)%H & U). lra.
Qed.

Theorem fjr_violated_sound B beta : check_fjr_violated B beta = true -> ~ FJR I A.
Proof.
  intros (G & HB & E & H)%is_deviation_sound [_ M].
  destruct (M _ _ (Q2R beta) G HB E) as (j & (old & new & [L%qlt_iff _]%andb_true_iff & O & _)%H & U); [|lra].
  intros i (old & new & [_ L%qle_iff]%andb_true_iff & _ & N)%H. lra.
Qed.
End Violated.

(* First facts about bundles, utilities and groups. *)
From Ejrm Require Export Statements Sums.

Lemma when_nonneg b x : 0 <= x -> 0 <= when b x.
Proof. destruct b; simpl; lra. Qed.

Lemma when_le b x y : (b = true -> x <= y) -> when b x <= when b y.
Proof. destruct b; simpl; auto; lra. Qed.

Section Basics.
Variable I : Instance.

Lemma agents_pos : valid I -> 0 < INR (agents I).
Proof. intros V. apply lt_0_INR, V. Qed.

Lemma alpha_pos : valid I -> 0 < alpha I.
Proof. intros V. apply V. Qed.

Lemma len_pos a : valid I -> atom I a -> 0 < len I a.
Proof. intros V. apply V. Qed.

Lemma len_good a : valid I -> atom I a -> is_good I a = true -> len I a = 1.
Proof. intros V. apply V. Qed.

Lemma bundle_range B a : bundle I B -> atom I a -> 0 <= B a <= len I a.
Proof. intros HB. apply HB. Qed.

Lemma empty_bundle : valid I -> bundle I (fun _ => 0).
Proof. intros V a Ha. pose proof (len_pos a V Ha). split; [lra|auto]. Qed.

Lemma size_empty : size I (fun _ => 0) = 0.
Proof. now apply sum_zero. Qed.

Lemma size_le B C : within I B C -> size I B <= size I C.
Proof. apply sum_le. Qed.

Lemma size_nonneg B : bundle I B -> 0 <= size I B.
Proof. intros HB. apply sum_nonneg. apply HB. Qed.

Lemma utility_nonneg i B : bundle I B -> 0 <= utility I i B.
Proof. intros HB. apply sum_nonneg. intros a Ha. now apply when_nonneg, HB. Qed.

Lemma utility_le i B C : within I B C -> utility I i B <= utility I i C.
Proof. intros W. apply sum_le. intros a Ha. apply when_le. intros _. now apply W. Qed.

Lemma utility_plus i B C : utility I i (fun a => B a + C a) = utility I i B + utility I i C.
Proof. unfold utility, size. rewrite <- sum_add. apply sum_ext. intros. destruct approves; simpl; lra. Qed.

Lemma utility_at i a x : atom I a -> utility I i (fun c => when (c =? a)%nat x) = when (approves I i a) x.
Proof.
  intros Ha. unfold utility, size. rewrite (sum_single _ _ a Ha); [now rewrite Nat.eqb_refl|].
  intros c _ N. apply Nat.eqb_neq in N as ->. now destruct approves.
Qed.

Definition shared (X : Group) a := forall i, member I X i -> approves I i a = true.

Lemma common_cases X a : shared X a /\ common I X a = len I a \/ ~ shared X a /\ common I X a = 0.
Proof.
  unfold common. destruct forallb eqn:E; [left|right]; split; auto.
  - intros i [Hi Xi]. rewrite forallb_forall in E. specialize (E i). rewrite Xi, in_seq in E. apply E. lia.
  - intros S. rewrite <- not_true_iff_false, forallb_forall in E. apply E. intros i Hi. apply in_seq in Hi.
    destruct (X i) eqn:Xi; auto. apply S. split; [lia|auto].
Qed.

Lemma common_shared X a : shared X a -> common I X a = len I a.
Proof. destruct (common_cases X a); tauto. Qed.

Lemma common_bundle X : valid I -> bundle I (common I X).
Proof.
  intros V a Ha. pose proof (len_pos a V Ha).
  destruct (common_cases X a) as [[_ ->]|[_ ->]]; split; auto using len_good; lra.
Qed.

Lemma common_antitone X Y : valid I -> (forall i, member I Y i -> member I X i) -> within I (common I X) (common I Y).
Proof.
  intros V S a Ha. destruct (common_cases X a) as [[Sh ->]|[_ ->]].
  - rewrite common_shared; [lra|]. intros i Hi. auto.
  - now apply common_bundle.
Qed.

Lemma utility_of_common X i B : member I X i -> bundle I B -> within I B (common I X) -> utility I i B = size I B.
Proof.
  intros Hi HB W. apply sum_ext. intros a Ha. specialize (W a Ha). pose proof (bundle_range B a HB Ha).
  destruct (common_cases X a) as [[S _]|[_ E]]; [now rewrite (S i Hi)|]. destruct approves; simpl; lra.
Qed.

Lemma total_le X f g : (forall i, member I X i -> f i <= g i) -> total I X f <= total I X g.
Proof. intros L. apply sum_le. intros i Hi. apply when_le. intros. now apply L. Qed.

Lemma total_lt X f g j :
  (forall i, member I X i -> f i <= g i) -> member I X j -> f j < g j -> total I X f < total I X g.
Proof.
  intros L [Hj Xj] Hlt. apply (sum_lt _ _ _ j); auto; [|now rewrite Xj].
  intros i Hi. apply when_le. intros. now apply L.
Qed.

Lemma total_const X c : total I X (fun _ => c) = c * card I X.
Proof. unfold card, total. rewrite <- sum_scale. apply sum_ext. intros. destruct X; simpl; lra. Qed.

Lemma total_plus X f g : total I X (fun i => f i + g i) = total I X f + total I X g.
Proof. unfold total. rewrite <- sum_add. apply sum_ext. intros. destruct X; simpl; lra. Qed.

Lemma total_scale X c f : total I X (fun i => c * f i) = c * total I X f.
Proof. unfold total. rewrite <- sum_scale. apply sum_ext. intros. destruct X; simpl; lra. Qed.

Lemma card_nat X : exists k, card I X = INR k /\ (k <= agents I)%nat.
Proof.
  unfold card, total. induction (agents I) as [|n (k & E & L)]; [now exists O|].
  cbn [sum]. rewrite E. destruct (X n); [exists (S k); rewrite S_INR|exists k]; split; simpl; lra || lia.
Qed.

Lemma card_range X : 0 <= card I X <= INR (agents I).
Proof. destruct (card_nat X) as (k & -> & L). auto using pos_INR, le_INR. Qed.

Lemma card_everyone : card I everyone = INR (agents I).
Proof. unfold card, total. simpl. rewrite sum_const. lra. Qed.

Lemma card_member X i : member I X i -> 1 <= card I X.
Proof.
  intros [Hi Xi]. replace 1 with (when (X i) 1) by now rewrite Xi.
  apply (term_le_sum _ (fun i => when (X i) 1)); auto. intros. apply when_nonneg. lra.
Qed.

Lemma card_pos_member X : 0 < card I X -> exists i, member I X i.
Proof.
  intros P. rewrite <- (sum_zero (agents I) (fun _ => 0)) in P by auto.
  apply sum_lt_exists in P as (i & Hi & P). exists i. split; auto. destruct (X i); simpl in P; auto; lra.
Qed.

Lemma enough_iff_quota t X : valid I -> card I X >= t * INR (agents I) / alpha I <-> t <= quota I X.
Proof.
  intros V. pose proof (agents_pos V). pose proof (alpha_pos V).
  assert (P : 0 < INR (agents I) / alpha I) by now apply Rdiv_lt_0_compat.
  replace (card I X) with (quota I X * (INR (agents I) / alpha I)) by (unfold quota; field; lra).
  replace (t * INR (agents I) / alpha I) with (t * (INR (agents I) / alpha I)) by (field; lra).
  split; nra.
Qed.

Lemma cohesive_card_pos t X : valid I -> cohesive I t X -> 0 < card I X.
Proof.
  intros V (T & C & _). pose proof (agents_pos V). pose proof (alpha_pos V).
  assert (0 < t * INR (agents I) / alpha I) by (apply Rdiv_lt_0_compat; nra). lra.
Qed.

Lemma cohesive_member t X : valid I -> cohesive I t X -> exists i, member I X i.
Proof. eauto using card_pos_member, cohesive_card_pos. Qed.

Lemma cohesive_lower s t X : valid I -> 0 < s <= t -> cohesive I t X -> cohesive I s X.
Proof. intros V L (T & C & S). unfold cohesive. rewrite enough_iff_quota in * by auto. lra. Qed.

Lemma nobody X A P : ~ someone I X A P -> forall i, member I X i -> ~ P (utility I i A).
Proof. intros N i Hi HP. apply N. now exists i. Qed.

(* If all that a group shares is selected, each member has that much. *)
Lemma common_selected X i A : valid I -> member I X i -> within I (common I X) A -> size I (common I X) <= utility I i A.
Proof.
  intros V Hi W. rewrite <- (utility_of_common X i (common I X)); auto using utility_le, common_bundle.
  intros a _. lra.
Qed.

Lemma not_within B C : ~ within I B C -> exists a, atom I a /\ C a < B a.
Proof. intros N. apply NNPP. intros M. apply N. intros a Ha. apply Rnot_lt_le. eauto. Qed.
End Basics.

(* Checking a certificate's run of GreedyEJR-M, with sizes, cake and counts. *)
From Ejrm Require Export CheckRuns Cases.

Section Check.
(* The size of each good is a multiple of [divisor]. *)
Variables (D : Data) (divisor : Q) (completed : bool) (out : list Q).
Let I := election D.

Definition round_down (x : Q) := (qfloor (x / divisor) * divisor)%Q.
Definition divides_goods :=
  qlt 0 divisor && all_below (atoms I) (fun a => implb (qgood D a) (Qeq_bool (qlen D a) (round_down (qlen D a)))).

(* A row is a ballot's atoms, and how many of its copies are left. *)
Definition rows_left (Left : Copies) := map (fun i => (snd (vote D i), Left i)) (seq 0 (agents I)).
Definition share := Qred (budget D / inject_Z (voters D)).
Definition no_larger_claim (share t : Q) (c : Case (list Z * Z)) :=
  let quota := (inject_Z (weight snd (members c)) * share)%Q in
  if qle quota t then true else
  let possible good := qsize D (fun a => eqb (qgood D a) good && negb (bit (excluded c) a)) (qlen D) in
  qle (qmin (possible true) (round_down quota) + possible false) t ||
  qlt quota (qsize D (fun a => qgood D a && bit (taken c) a) (qlen D)).

Definition is_claim (Left X : Copies) (B : nat -> Q) :=
  let group := filter (support X) (seq 0 (agents I)) in
  existsb (fun _ => true) group && all_below (agents I) (fun i => (0 <=? X i) && (X i <=? Left i))%Z && is_bundle D B &&
  all_below (atoms I) (fun a => if qle (B a) 0 then true else forallb (fun i => approves I i a) group) &&
  qle (qsize D (fun _ => true) B) (inject_Z (weight X (seq 0 (agents I))) * share).

(* Pairs of a number and its value. Other numbers have the default. *)
Definition look_up {T} (default : T) (pairs : list (Z * T)) (i : nat) : T :=
  let z := Z.of_nat i in match find (fun p => fst p =? z)%Z pairs with Some p => snd p | None => default end.

(* A round lists the copies in the group, the bundle, and the cases that rule out a larger claim.
   Pieces of one cell overlap only as far as the allocation forces them to. *)
Fixpoint is_greedy_from (Left : Copies) (g : nat -> Q) (rounds : list (list (Z * Z) * list (Z * Q) * Tree)) :=
  match rounds with
  | nil => all_below (agents I) (fun i => negb (support Left i)) && is_outcome D completed g out
  | (group, amounts, tree) :: rest =>
    let X := look_up 0%Z group in let B := look_up 0%Q amounts in
    let U := entry (map (fun a => Qred (qmin (entry out a) (g a + B a))) (seq 0 (atoms I))) in
    let remaining := map (fun i => Left i - X i)%Z (seq 0 (agents I)) in
    is_claim Left X B && follow fst (no_larger_claim share (qsize D (fun _ => true) B)) tree (root (rows_left Left)) &&
    (is_bundle D U && is_within D g U && is_within D B U && is_within D U (fun a => g a + B a)%Q) &&
    is_greedy_from (fun i => nth i remaining 0%Z) U rest
  end.
Definition is_greedy_run rounds := is_valid D && divides_goods && is_greedy_from (copies I) (fun _ => 0%Q) rounds.

Lemma nth_table {T} (f : nat -> T) k d i : (i < k)%nat -> nth i (map f (seq 0 k)) d = f i.
Proof. intros L. rewrite (nth_indep _ d (f O)), map_nth, seq_nth; auto. now rewrite map_length, seq_length. Qed.

Lemma weight_card X : IZR (weight X (seq 0 (agents I))) = card I X.
Proof.
  replace (seq 0 (agents I)) with (filter (fun _ => true) (seq 0 (agents I))) by (induction seq; simpl; congruence).
  rewrite (weight_filter _ _ _ O), seq_length. apply sum_ext. intros. now rewrite seq_nth.
Qed.

Section Valid.
Hypotheses (V : valid I) (Divides : divides_goods = true).

Lemma share_enough t x : x >= t * card I (copies I) / alpha I <-> t <= x * Q2R share.
Proof.
  pose proof (voters_pos D V) as N. assert (P : 0 < alpha I) by apply V.
  unfold share. rewrite Q2R_red, Q2R_divide, Q2R_Z, voters_card. fold I in N |- *. change (Q2R (budget D)) with (alpha I).
  pose proof (Rdiv_lt_0_compat _ _ P N). set (y := t * _ / _).
  replace t with (y * (alpha I / card I (copies I))) by (unfold y; field; lra). split; nra.
Qed.

Lemma share_pos : 0 < Q2R share.
Proof. unfold share. rewrite Q2R_red, Q2R_divide, Q2R_Z, voters_card. apply Rdiv_lt_0_compat, voters_pos; apply V. Qed.

Lemma goods_round_down C q : bundle I C ->
  let G := size I (fun a => when (is_good I a) (C a)) in G <= Q2R q -> G <= Q2R (round_down q).
Proof.
  intros HC G. apply andb_true_iff in Divides as [P%qlt_iff M]. rewrite Q2R_zero in P. rewrite all_below_iff in M.
  assert (W : forall k, (k <= atoms I)%nat -> exists z, sum k (fun a => when (is_good I a) (C a)) = IZR z * Q2R divisor).
  { induction k as [|k IH]; intros L; [exists 0%Z; simpl; lra|]. destruct IH as [z E]; [lia|]. cbn [sum]. rewrite E.
    specialize (M k L). change (qgood D k) with (is_good I k) in M. destruct (HC k L) as [_ Whole].
    destruct (is_good I k); [destruct Whole as [-> | ->]; auto|]; try (exists z; simpl; lra).
    apply qeq_iff in M. unfold round_down, qfloor in M. rewrite Q2R_mult, Q2R_Z in M.
    exists (z + Qfloor (qlen D k / divisor))%Z. rewrite plus_IZR.
    change (when true (len I k)) with (Q2R (qlen D k)). lra. }
  destruct (W _ (le_n _)) as [z E]. unfold G, size, round_down. rewrite E, Q2R_mult, Q2R_floor, Q2R_divide. intros L.
  apply Rmult_le_compat_r, floor_greatest, (Rmult_le_reg_r (Q2R divisor)); try lra.
  now replace (Q2R q / _ * _) with (Q2R q) by (field; lra).
Qed.

Lemma no_larger_claim_sound left Left t tree Y C : (forall i, (i < agents I)%nat -> left i = Left i) ->
  follow fst (no_larger_claim share t) tree (root (rows_left left)) = true -> claims I Left Y C -> size I C <= Q2R t.
Proof.
  intros E F (_ & Part & HC & W & Enough%share_enough).
  apply (follow_sound _ _ (fun r => exists i, member I (support Y) i /\ r = (snd (vote D i), left i))
    (fun a => atom I a /\ 0 < C a)) in F as (c & ((p & Mem & In) & Taken & Excluded & _) & Closed).
  2:{ intros a r [Ha P] (i & Hi & ->). specialize (W a Ha).
      destruct (common_spec I (support Y) a) as [[S _]|[_ Z]]; [exact (S i Hi)|lra]. }
  unfold no_larger_claim in Closed. cbv zeta in Closed. set (q := (inject_Z _ * share)%Q) in Closed.
  assert (Quota : size I C <= Q2R q).
  { apply (Rle_trans _ _ _ Enough). unfold q. rewrite Q2R_mult, Q2R_Z, Mem, (weight_filter _ _ _ (nil, 0%Z)).
    apply Rmult_le_compat_r; [apply Rlt_le, share_pos|]. unfold rows_left. rewrite map_length, seq_length.
    apply sum_le. intros i Hi. rewrite nth_table by auto. specialize (Part i Hi). rewrite <- E in Part by auto.
    destruct (p _) eqn:P; apply IZR_le; [apply Part|]. apply Z.ltb_ge, not_true_iff_false. intros Yi.
    rewrite In in P; [easy|now exists i]. }
  set (part good := size I (fun a => when (eqb (is_good I a) good) (C a))).
  assert (Split : size I C = part true + part false).
  { unfold part, size. rewrite <- sum_add. apply sum_ext. intros. destruct is_good; simpl; lra. }
  assert (Cake : 0 <= part false).
  { apply sum_nonneg. intros a Ha. destruct eqb; simpl; [now apply HC|lra]. }
  assert (Possible : forall good,
    part good <= Q2R (qsize D (fun a => eqb (qgood D a) good && negb (bit (excluded c) a)) (qlen D))).
  { intros good. rewrite Q2R_size. apply sum_le. intros a Ha. change (qgood D a) with (is_good I a).
    destruct (HC a Ha) as [R _]. destruct eqb; [|simpl; lra]. destruct bit eqn:B; [|apply R].
    apply Rnot_lt_le. intros P. now apply (Excluded a B). }
  assert (Fits : Q2R (qsize D (fun a => qgood D a && bit (taken c) a) (qlen D)) <= part true).
  { rewrite Q2R_size. apply sum_le. intros a Ha. change (qgood D a) with (is_good I a).
    destruct (HC a Ha) as [R Whole]. destruct is_good; [|simpl; lra]. destruct bit eqn:B; [|apply R].
    apply Taken in B as [_ P]. destruct Whole as [| ->]; auto; simpl; lra. }
  assert (Rounded : part true <= Q2R (round_down q)).
  { assert (G : part true = size I (fun a => when (is_good I a) (C a))) by (apply sum_ext; intros; now destruct is_good).
    rewrite G. apply goods_round_down; auto. lra. }
  destruct (qle_spec q t); [lra|]. apply orb_true_iff in Closed as [L%qle_iff|L%qlt_iff]; [|lra].
  rewrite Q2R_plus, Q2R_min in L. pose proof (Rmin_glb _ _ _ (Possible true) Rounded). specialize (Possible false). lra.
Qed.

Lemma is_claim_sound left Left X B : (forall i, (i < agents I)%nat -> left i = Left i) ->
  is_claim left X B = true -> claims I Left X (fun a => Q2R (B a)).
Proof.
  intros E. unfold is_claim. cbv zeta. rewrite !andb_true_iff, !all_below_iff, existsb_exists, qle_iff.
  rewrite Q2R_size, Q2R_mult, Q2R_Z, weight_card. intros [[[[(j & Hj & _) Part] HB%is_bundle_sound] Shared] Enough].
  assert (G : forall i, In i (filter (support X) (seq 0 (agents I))) <-> member I (support X) i).
  { intros i. unfold member. rewrite filter_In, in_seq. intuition lia. }
  split; [exists j; now apply G|]. split; [|split; [exact HB|split; [|now apply share_enough]]].
  - intros i Hi. rewrite <- E, <- !Z.leb_le by auto. now apply andb_true_iff, Part.
  - intros a Ha. specialize (Shared a Ha). destruct (common_spec I (support X) a) as [[_ ->]|[N ->]]; [now apply HB|].
    destruct (qle_spec (B a) 0); [now rewrite <- Q2R_zero|]. destruct N. intros i Hi%G.
    now apply (proj1 (forallb_forall _ _) Shared).
Qed.
End Valid.

Theorem greedy_run_sound rounds : is_greedy_run rounds = true -> chosen_by I completed (greedy I) (selection out).
Proof.
  intros [[V%is_valid_sound Divides]%andb_true_iff Run]%andb_true_iff.
  enough (G : forall left g Left A, greedy_state I Left A -> (forall i, (i < agents I)%nat -> left i = Left i) ->
    (forall a, Q2R (g a) = A a) -> is_greedy_from left g rounds = true -> chosen_by I completed (greedy I) (selection out)).
  { apply G with (1 := greedy_start I) (4 := Run); auto using Q2R_zero. }
  clear Run. induction rounds as [|[[group amounts] tree] rest IH]; intros left g Left A St E Hg [C Rest]%andb_true_iff.
  - apply is_outcome_sound with (2 := Rest). intros Out O. exists Left, A. split; auto. split.
    + intros i [Hi L]. rewrite all_below_iff in C. specialize (C i Hi). unfold support in *. now rewrite E, L in C.
    + split; intros a Ha; rewrite O, Hg by auto; lra.
  - set (U := entry (map _ _)) in *. rewrite !andb_true_iff in C.
    destruct C as [[Claim Largest] [[[HU%is_bundle_sound Old] New] Sum]].
    apply (is_claim_sound V _ _ _ _ E) in Claim.
    apply (IH _ U (fun i => Left i - look_up 0 group i)%Z (fun a => Q2R (U a))) with (4 := Rest); auto.
    + apply (greedy_round I Left A _ (fun a => Q2R (look_up 0%Q amounts a))); auto; split; auto.
      * intros Y C L. apply (no_larger_claim_sound V Divides _ _ _ _ _ _ E Largest) in L. now rewrite Q2R_size in L.
      * repeat split; intros a Ha; rewrite <- ?Hg, <- ?Q2R_plus; [| |apply (is_within_sound D _ _ a Sum Ha)];
          now apply (is_within_sound D).
    + intros i Hi. now rewrite nth_table, E.
Qed.
End Check.

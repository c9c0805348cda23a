(* What is proved. Each statement S has a theorem S_proof in another file. *)
From Ejrm Require Export Definitions.
Import ListNotations.

(* The largest claim that a group can make, by which the checker decides each axiom. *)
Definition quota I X := card I X * alpha I / INR (agents I).
Definition any_claim I X := Rmin (quota I X) (size I (common I X)).
Definition exact_claim I X :=
  let cake := size I (common_cake I X) in
  Rmin (quota I X) (Rmin (size I (common I X) - cake) (floor (quota I X)) + cake).
Definition meets I A (claim : Group -> R) (enough : Group -> R -> Prop) :=
  allocation I A /\ forall X, 0 < claim X -> enough X (claim X).

Definition largest_claims := forall I A, valid I ->
  (EJR_M I A <-> meets I A (exact_claim I) (fun X t => someone I X A (fun u => u >= t))) /\
  (cake_EJR I A <-> meets I A (any_claim I) (fun X t => someone I X A (fun u => u >= t))) /\
  (EJR I A <-> meets I A (fun X => floor (any_claim I X)) (fun X t => someone I X A (fun u => u >= t))) /\
  (forall b, EJR_beta I b A <-> meets I A (any_claim I) (fun X t => someone I X A (fun u => u > t - b))) /\
  (forall b, weak_EJR_beta I b A <-> meets I A (any_claim I) (fun X t => someone I X A (fun u => u >= t - b))) /\
  (strong_EJR_1 I A <-> meets I A (any_claim I) (fun X t =>
     someone I X A (fun u => u >= t) \/ (within I (common_cake I X) A /\ someone I X A (fun u => u > t - 1)))) /\
  (PJR_M I A <-> meets I A (exact_claim I) (fun X t => pooled I X A >= t)) /\
  (PJR_1 I A <-> meets I A (any_claim I) (fun X t => pooled I X A > t - 1)).

(* Section 3. *)
Definition prop_3_2 := forall beta, 0 <= beta < 1 -> exists I, valid I /\ goods_only I /\
  forall A, ~ EJR_beta I beta A /\ ~ weak_EJR_beta I beta A.

Definition reductions := forall I A, valid I ->
  (goods_only I -> (EJR_M I A <-> EJR I A) /\ (EJR_1 I A <-> EJR I A) /\ (strong_EJR_1 I A <-> EJR I A)) /\
  (cake_only I -> (EJR_M I A <-> cake_EJR I A) /\ (strong_EJR_1 I A <-> cake_EJR I A)).

Definition ejr_1_weaker_on_cake :=
  (forall I A, cake_EJR I A -> EJR_1 I A) /\ exists I A, valid I /\ cake_only I /\ EJR_1 I A /\ ~ cake_EJR I A.

Definition pjr := forall I A, (EJR_M I A -> PJR_M I A) /\ (EJR_1 I A -> PJR_1 I A).

Definition prop_3_4 := forall I A t X, valid I ->
  EJR_M I A -> cohesive I t X -> someone I X A (fun u => u >= floor t).

Definition cor_3_5 := forall I A, valid I -> EJR_M I A -> EJR_1 I A.

Definition prop_3_6 := forall beta, 0 <= beta -> exists I, valid I /\ goods_only I /\
  (exists A, mnw I A) /\ forall A, mnw I A -> ~ EJR_beta I beta A.

Definition thm_3_8 := forall I, valid I ->
  (forall Left A, greedy_state I Left A -> (exists i, member I Left i) ->
     exists X B U, largest_claim I Left X B /\ union I A B U) /\
  (exists A, greedy I A) /\
  (forall A, greedy I A -> size I A <= alpha I /\ EJR_M I A /\ EJR_1 I A).

Definition strong_implies_ejr_1 := forall I A, strong_EJR_1 I A -> EJR_1 I A.

Definition thm_3_13 := forall I, valid I ->
  (forall A, mes I A -> size I A <= alpha I /\ strong_EJR_1 I A) /\
  (forall k A b, mes_state I true k A b -> (k <= atoms I + agents I)%nat) /\
  (exists A, mes_ends I true A /\ mes I A).

Definition cor_3_14 := forall I A, valid I -> cake_only I -> mes I A -> cake_EJR I A.

Definition harmonic_numbers := (exists H, harmonic H) /\ forall H, harmonic H ->
  H 0 = 0 /\ (forall x, 0 <= x -> H (x + 1) - H x = 1 / (x + 1)) /\ (forall x y, 0 <= y < x -> H y < H x).

(* With x = 0 too, which Theorem 3.18 needs (erratum 5). *)
Definition lem_3_17 := forall H x y, harmonic H ->
  0 <= x -> 0 <= y <= 1 -> 0 < x + y -> H (x + y) - H x <= y / (x + y).

Definition thm_3_18 := forall H I, harmonic H -> valid I ->
  (exists A, pav I H A) /\ forall A, pav I H A -> EJR_1 I A.

(* Section 4. *)
Definition remark_t_below_1 := forall t, 0 < t < 1 -> exists I A X, valid I /\
  EJR_M I A /\ EJR_1 I A /\ cohesive I t X /\ average I X A = 0.

Definition thm_4_3 := forall I A t X, valid I -> 1 <= t ->
  EJR_M I A -> cohesive I t X -> average I X A >= ejr_m_bound t.

Definition thm_4_4 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  EJR_M I A /\ cohesive I t X /\ average I X A <= ejr_m_bound t + epsilon.

(* The sequence s has N = ceil(t r) terms. With c = ceil(r), terms 1 to N - c are the arithmetic part. *)
Definition claim_1 := forall r t (N c : nat) (s : nat -> R), 0 < r -> 1 <= t ->
  INR N - 1 < t * r <= INR N -> INR c - 1 < r <= INR c ->
  (forall j, (j < N)%nat -> 0 <= s j) -> (forall j, (S j < N)%nat -> s (S j) <= s j) ->
  s O = t - 1 -> (forall j, (1 <= j < N - c)%nat -> s (S j) = s j - 1 / r) ->
  ((1 <= N - c)%nat -> t - 1 - s 1%nat <= 1 / r) ->
  sum N s / INR N >= ejr_1_bound t.

Definition thm_4_5 := forall I A t X, valid I -> 1 <= t ->
  EJR_1 I A -> cohesive I t X -> average I X A > ejr_1_bound t.

Definition thm_4_6 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  EJR_1 I A /\ cohesive I t X /\ average I X A <= ejr_1_bound t + epsilon.

Definition thm_4_7 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\ goods_only I /\
  greedy I A /\ cohesive I t X /\ average I X A <= ejr_m_bound t + epsilon.

Definition thm_4_8 := forall H I A t X, harmonic H -> valid I -> 1 <= t ->
  pav I H A -> cohesive I t X -> average I X A > t - 1.

(* Appendix B. *)
Definition thm_b_1 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I, valid I /\ goods_only I /\
  forall A, allocation I A -> exists X, cohesive I t X /\ average I X A < optimal_bound t + epsilon.

Definition thm_b_2 := forall I t, valid I -> 1 <= t -> exists A, allocation I A /\
  forall X, cohesive I t X -> average I X A >= optimal_bound t.

(* Past the paper: model-derived and not peer-reviewed. *)
Definition priced_pav_optimal := forall I, valid I ->
  (exists A, priced_pav I A) /\
  forall A, priced_pav I A -> size I A <= alpha I /\ EJR_1 I A /\
    forall t X, 1 <= t -> cohesive I t X -> average I X A > optimal_bound t.

Definition reduction_shape := forall p k edges, let I := reduction p k edges in
  agents I = ((p + 1) * p ^ 4)%nat /\ atoms I = (2 * (p + 1) + length edges)%nat /\
  forall i, member I everyone i -> exists! a, atom I a /\ is_good I a = true /\ approves I i a = true.

Definition ejr_m_hardness := forall p k edges, (2 <= k < p)%nat -> graph p edges ->
  let I := reduction p k edges in valid I /\ forall A, EJR_M I A ->
    let omits_a_good := exists j, (j <= p)%nat /\ A j = 0 in
    ((exists D, clique p k edges D) <-> omits_a_good) /\
    (omits_a_good -> exists D, clique p k edges D /\ forall v, (1 <= v <= p)%nat -> (In v D <-> A v = 1)).

Definition mes_degree_lower := forall I A t X, valid I -> 1 <= t ->
  mes I A -> cohesive I t X -> average I X A > mes_bound t.

Definition mes_degree_upper := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  mes I A /\ cohesive I t X /\ average I X A <= mes_bound t + epsilon.

Definition ejr_m_vs_strong_ejr_1 := exists I, valid I /\ forall A, ~ (EJR_M I A /\ strong_EJR_1 I A).

Definition ejr_m_vs_degree := forall t epsilon, 1 <= t -> floor t < t -> 0 < epsilon ->
  let bound := floor t - 1 + floor t * (t - floor t) / t in bound < t - 1 /\
  exists I X, valid I /\ cohesive I t X /\ forall A, EJR_M I A -> average I X A <= bound + epsilon.

(* Sizes and counts under Hare's quota; and the paper's instance as such an election. *)
Definition hare (E : Counted.Election) := Counted.valid E /\ Counted.droop E = false.
Definition one_each (I : Instance) := Counted.Build_Election I (fun _ => 1%Z) false.

Definition fjr_exists := forall E, hare E ->
  (exists A, Counted.greedy_cohesive E A) /\ forall A, Counted.greedy_cohesive E A -> Counted.FJR E A.

Definition priced_pav_core := forall I A X T, valid I -> priced_pav I A ->
  (exists i, member I X i) -> bundle I T -> size I T <= quota I X ->
  exists j, member I X j /\ utility I j T < 2 * utility I j A + 1.

Definition mnw_not_in_core := exists I, valid I /\ cake_only I /\
  (exists A, mnw I A) /\ forall A, mnw I A -> ~ Counted.core (one_each I) A.

Definition empty_core := exists I, valid I /\ agents I = 3%nat /\ forall A, ~ Counted.core (one_each I) A.

Definition sized_mes := forall E A, hare E -> Counted.mes E A -> Counted.EJR_plus E A.

Definition sized_greedy := forall E A, hare E -> Counted.greedy E A -> Counted.EJR_M E A.

(* No definition is empty or trivial: in Figure 1, each accepts one allocation and rejects another. *)
Definition separates (P : Bundle -> Prop) (yes no : list R) :=
  P (amounts yes) /\ allocation figure_1 (amounts no) /\ ~ P (amounts no).

Definition figure_1_axioms := let F := figure_1 in valid F /\
  separates (EJR_M F) [1; 1; 0] [1; 0; 9/10] /\ separates (EJR F) [1; 1; 0] [1; 0; 9/10] /\
  separates (cake_EJR F) [1; 1; 0] [1; 0; 9/10] /\ separates (EJR_1 F) [0; 0; 1/2] [1; 0; 0] /\
  separates (strong_EJR_1 F) [0; 0; 9/10] [0; 0; 1/2] /\
  separates (weak_EJR_beta F (1/2)) [0; 0; 1/2] [0; 0; 1/3] /\
  separates (EJR_beta F (1/2)) [0; 0; 9/10] [0; 0; 1/2] /\
  separates (PJR_M F) [1; 1; 0] [1; 0; 9/10] /\ separates (PJR_1 F) [0; 0; 1/2] [1; 0; 0].

Definition ex_3_7 := separates (greedy figure_1) [1; 1; 0] [0; 0; 9/10].

Definition ex_3_9 := separates (mes figure_1) [0; 0; 9/10] [1; 1; 0].

Definition prop_3_10 := exists I A, valid I /\ mes I A /\ ~ EJR_M I A.

Definition prop_3_12 :=
  (exists I A, valid I /\ strong_EJR_1 I A /\ ~ EJR_M I A) /\
  (exists I A, valid I /\ greedy I A /\ EJR_M I A /\ ~ strong_EJR_1 I A).

Definition prop_3_16 := forall H, harmonic H ->
  separates (pav figure_1 H) [1; 0; 9/10] [1; 1; 0] /\ forall A, pav figure_1 H A -> ~ EJR_M figure_1 A.

Definition prop_3_19 := forall H, harmonic H -> exists I A, valid I /\ cake_only I /\ pav I H A /\ ~ cake_EJR I A.

Definition figure_1_mnw := separates (mnw figure_1) [1; 0; 9/10] [1; 1; 0].

Definition figure_1_priced_pav := separates (priced_pav figure_1) [0; 0; 9/10] [1; 1; 0].

(* The definitions for sizes and counts extend the paper's. In [expansion], agent j < k casts the ballot [cast j]. *)
Definition expansion (I : Instance) (k : nat) (cast : nat -> nat) := {|
  agents := k; atoms := atoms I; is_good := is_good I; len := len I; alpha := alpha I;
  approves := fun j => approves I (cast j) |}.
Definition same_definitions (E : Counted.Election) (I : Instance) := forall A beta,
  (Counted.EJR E A <-> EJR I A) /\ (Counted.cake_EJR E A <-> cake_EJR I A) /\
  (Counted.EJR_beta E beta A <-> EJR_beta I beta A) /\ (Counted.weak_EJR_beta E beta A <-> weak_EJR_beta I beta A) /\
  (Counted.EJR_1 E A <-> EJR_1 I A) /\ (Counted.strong_EJR_1 E A <-> strong_EJR_1 I A) /\
  (Counted.EJR_M E A <-> EJR_M I A) /\ (Counted.PJR_M E A <-> PJR_M I A) /\ (Counted.PJR_1 E A <-> PJR_1 I A) /\
  (Counted.greedy E A <-> greedy I A) /\ (Counted.mes E A <-> mes I A).

Definition counts_are_agents := forall E k cast, let J := expansion (Counted.ballots E) k cast in
  valid J -> Counted.droop E = false -> (forall j, (j < k)%nat -> (cast j < agents (Counted.ballots E))%nat) ->
  (forall i, (i < agents (Counted.ballots E))%nat -> IZR (Counted.copies E i) = card J (fun j => (cast j =? i)%nat)) ->
  same_definitions E J.

Definition special_case := forall I, valid I ->
  let E := Counted.Build_Election I (fun _ => 1%Z) false in Counted.valid E /\ same_definitions E I.

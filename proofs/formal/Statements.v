(* What is proved. Each statement S has a theorem S_proof in another file.
   A comment that starts with Claim names the statements that prove a claim. Its second line is the claim's title,
   and the rest its words: all that ejrm labels proved. One that starts with Part names statements that support a
   claim, but do not prove it. *)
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

(* Part of def-3.1, by largest_claims, figure_1_axioms. *)
(* Part of def-3.3, by largest_claims, figure_1_axioms, special_case, counts_are_agents. *)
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

(* Claim prop-3.2, by prop_3_2:
   For 0 <= beta < 1, EJR-beta can be impossible.
   For each beta in [0, 1), some instance without cake has no EJR-beta allocation, even with >= in place of >. *)
Definition prop_3_2 := forall beta, 0 <= beta < 1 -> exists I, valid I /\ goods_only I /\
  forall A, ~ EJR_beta I beta A /\ ~ weak_EJR_beta I beta A.

(* Claim reduction-goods, by reductions:
   Without cake, EJR-M, EJR-1 and strong EJR-1 are EJR.
   Without cake, EJR-M, EJR-1 and strong EJR-1 are all the same as EJR. *)
(* Claim reduction-cake, by reductions, ejr_1_weaker_on_cake:
   Without goods, EJR-M and strong EJR-1 are cake EJR.
   Without goods, EJR-M and strong EJR-1 are the same as cake EJR, while EJR-1 is weaker. *)
Definition reductions := forall I A, valid I ->
  (goods_only I -> (EJR_M I A <-> EJR I A) /\ (EJR_1 I A <-> EJR I A) /\ (strong_EJR_1 I A <-> EJR I A)) /\
  (cake_only I -> (EJR_M I A <-> cake_EJR I A) /\ (strong_EJR_1 I A <-> cake_EJR I A)).

Definition ejr_1_weaker_on_cake :=
  (forall I A, cake_EJR I A -> EJR_1 I A) /\ exists I A, valid I /\ cake_only I /\ EJR_1 I A /\ ~ cake_EJR I A.

(* Claim pjr, by pjr:
   EJR-M and EJR-1 imply their PJR forms.
   EJR-M implies PJR-M, and EJR-1 implies PJR-1. *)
Definition pjr := forall I A, (EJR_M I A -> PJR_M I A) /\ (EJR_1 I A -> PJR_1 I A).

(* Claim prop-3.4, by prop_3_4:
   EJR-M gives some member floor(t).
   Under EJR-M, someone in every t-cohesive group has utility at least floor(t). *)
Definition prop_3_4 := forall I A t X, valid I ->
  EJR_M I A -> cohesive I t X -> someone I X A (fun u => u >= floor t).

(* Claim cor-3.5, by cor_3_5:
   EJR-M implies EJR-1.
   EJR-M implies EJR-1. *)
Definition cor_3_5 := forall I A, valid I -> EJR_M I A -> EJR_1 I A.

(* Claim prop-3.6, by prop_3_6, figure_1_mnw:
   MNW can violate EJR-beta, for every beta >= 0.
   For each beta >= 0, some instance without cake has MNW allocations, and none of them satisfies EJR-beta. *)
Definition prop_3_6 := forall beta, 0 <= beta -> exists I, valid I /\ goods_only I /\
  (exists A, mnw I A) /\ forall A, mnw I A -> ~ EJR_beta I beta A.

(* Claim thm-3.8, by thm_3_8:
   GreedyEJR-M satisfies EJR-M.
   GreedyEJR-M has an outcome, and each one satisfies EJR-M and EJR-1. *)
Definition thm_3_8 := forall I, valid I ->
  (forall Left A, greedy_state I Left A -> (exists i, member I Left i) ->
     exists X B U, largest_claim I Left X B /\ union I A B U) /\
  (exists A, greedy I A) /\
  (forall A, greedy I A -> size I A <= alpha I /\ EJR_M I A /\ EJR_1 I A).

(* Part of def-3.11, by strong_implies_ejr_1, largest_claims, figure_1_axioms. *)
Definition strong_implies_ejr_1 := forall I A, strong_EJR_1 I A -> EJR_1 I A.

(* Claim thm-3.13, by thm_3_13:
   MES satisfies strong EJR-1.
   Generalized MES has an outcome, and each one satisfies strong EJR-1. If each round buys all that is affordable of
   its cell of cake at its price, there is at most one round for each good, cell and agent. *)
Definition thm_3_13 := forall I, valid I ->
  (forall A, mes I A -> size I A <= alpha I /\ strong_EJR_1 I A) /\
  (forall k A b, mes_state I true k A b -> (k <= atoms I + agents I)%nat) /\
  (exists A, mes_ends I true A /\ mes I A).

(* Claim cor-3.14, by cor_3_14:
   Without goods, MES satisfies cake EJR.
   Without goods, Generalized MES satisfies cake EJR. *)
Definition cor_3_14 := forall I A, valid I -> cake_only I -> mes I A -> cake_EJR I A.

(* Part of harmonic-identities, by harmonic_numbers. *)
Definition harmonic_numbers := (exists H, harmonic H) /\ forall H, harmonic H ->
  H 0 = 0 /\ (forall x, 0 <= x -> H (x + 1) - H x = 1 / (x + 1)) /\ (forall x y, 0 <= y < x -> H y < H x).

(* With x = 0 too, which Theorem 3.18 needs (erratum 5). *)
(* Claim lem-3.17, by lem_3_17:
   A bound on the growth of the harmonic function.
   For x > 0 and y in [0, 1], H(x + y) - H(x) is at most y / (x + y). *)
Definition lem_3_17 := forall H x y, harmonic H ->
  0 <= x -> 0 <= y <= 1 -> 0 < x + y -> H (x + y) - H x <= y / (x + y).

(* Claim thm-3.18, by thm_3_18:
   PAV satisfies EJR-1.
   Generalized PAV has an outcome, and each one satisfies EJR-1. *)
Definition thm_3_18 := forall H I, harmonic H -> valid I ->
  (exists A, pav I H A) /\ forall A, pav I H A -> EJR_1 I A.

(* Section 4. *)

(* Claim remark-t-below-1, by remark_t_below_1:
   For 0 < t < 1, a t-cohesive group can get nothing.
   For 0 < t < 1, a t-cohesive group can get nothing in an allocation that satisfies EJR-M and EJR-1. *)
Definition remark_t_below_1 := forall t, 0 < t < 1 -> exists I A X, valid I /\
  EJR_M I A /\ EJR_1 I A /\ cohesive I t X /\ average I X A = 0.

(* Claim thm-4.3, by thm_4_3:
   The degree that EJR-M implies.
   Under EJR-M, a t-cohesive group averages at least floor(t) (1 - (floor(t) + 1) / (2 t)), for t >= 1. *)
Definition thm_4_3 := forall I A t X, valid I -> 1 <= t ->
  EJR_M I A -> cohesive I t X -> average I X A >= ejr_m_bound t.

(* Claim thm-4.4, by thm_4_4:
   The bound for EJR-M is tight.
   For all t >= 1 and epsilon > 0, some EJR-M allocation gives a t-cohesive group an average of at most floor(t) (1
   - (floor(t) + 1) / (2 t)) + epsilon. *)
Definition thm_4_4 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  EJR_M I A /\ cohesive I t X /\ average I X A <= ejr_m_bound t + epsilon.

(* The sequence s has N = ceil(t r) terms. With c = ceil(r), terms 1 to N - c are the arithmetic part. *)
(* Claim claim-1, by claim_1:
   The average of a falling sequence.
   Let r > 0 and t >= 1. A non-increasing sequence of ceil(t r) terms >= 0 that starts at t - 1, drops by at most
   1/r and then by 1/r until its last ceil(r) - 1 terms, averages at least (t - 2 + 1/t) / 2. *)
Definition claim_1 := forall r t (N c : nat) (s : nat -> R), 0 < r -> 1 <= t ->
  INR N - 1 < t * r <= INR N -> INR c - 1 < r <= INR c ->
  (forall j, (j < N)%nat -> 0 <= s j) -> (forall j, (S j < N)%nat -> s (S j) <= s j) ->
  s O = t - 1 -> (forall j, (1 <= j < N - c)%nat -> s (S j) = s j - 1 / r) ->
  ((1 <= N - c)%nat -> t - 1 - s 1%nat <= 1 / r) ->
  sum N s / INR N >= ejr_1_bound t.

(* Claim thm-4.5, by thm_4_5:
   The degree that EJR-1 implies.
   Under EJR-1, a t-cohesive group averages more than (t - 2 + 1/t) / 2, for t >= 1. *)
Definition thm_4_5 := forall I A t X, valid I -> 1 <= t ->
  EJR_1 I A -> cohesive I t X -> average I X A > ejr_1_bound t.

(* Claim thm-4.6, by thm_4_6:
   The bound for EJR-1 is tight.
   For all t >= 1 and epsilon > 0, some EJR-1 allocation gives a t-cohesive group an average of at most (t - 2 +
   1/t) / 2 + epsilon. *)
Definition thm_4_6 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  EJR_1 I A /\ cohesive I t X /\ average I X A <= ejr_1_bound t + epsilon.

(* Claim thm-4.7, by thm_4_7, thm_3_8, thm_4_3:
   The degree of GreedyEJR-M is the bound for EJR-M.
   For t >= 1, the degree of GreedyEJR-M is floor(t) (1 - (floor(t) + 1) / (2 t)): every outcome gives each
   t-cohesive group at least that average, and for each epsilon > 0, some outcome on an instance without cake gives
   one at most epsilon more. *)
Definition thm_4_7 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\ goods_only I /\
  greedy I A /\ cohesive I t X /\ average I X A <= ejr_m_bound t + epsilon.

(* Claim thm-4.8, by thm_4_8:
   PAV gives more than t - 1, for t >= 1.
   Under Generalized PAV, a t-cohesive group averages more than t - 1, for t >= 1. *)
Definition thm_4_8 := forall H I A t X, harmonic H -> valid I -> 1 <= t ->
  pav I H A -> cohesive I t X -> average I X A > t - 1.

(* Appendix B. *)

(* Claim thm-b.1, by thm_b_1:
   An upper bound on the degree of any rule.
   For t >= 1 with fractional part z, and epsilon > 0, there is an instance without cake in which every allocation
   gives some t-cohesive group an average below t - 1 + z (1 - z) / t + epsilon. *)
Definition thm_b_1 := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I, valid I /\ goods_only I /\
  forall A, allocation I A -> exists X, cohesive I t X /\ average I X A < optimal_bound t + epsilon.

(* Claim thm-b.2, by thm_b_2:
   For each t >= 1, some allocation meets that bound.
   For t >= 1 with fractional part z, every instance has an allocation in which each t-cohesive group averages at
   least t - 1 + z (1 - z) / t. *)
Definition thm_b_2 := forall I t, valid I -> 1 <= t -> exists A, allocation I A /\
  forall X, cohesive I t X -> average I X A >= optimal_bound t.

(* The paper's axioms and rules, and Priced PAV, are not trivial: in Figure 1, each accepts one allocation and
   rejects another. *)
Definition separates (P : Bundle -> Prop) (yes no : list R) :=
  P (amounts yes) /\ allocation figure_1 (amounts no) /\ ~ P (amounts no).

Definition figure_1_axioms := let F := figure_1 in valid F /\
  separates (EJR_M F) [1; 1; 0] [1; 0; 9/10] /\ separates (EJR F) [1; 1; 0] [1; 0; 9/10] /\
  separates (cake_EJR F) [1; 1; 0] [1; 0; 9/10] /\ separates (EJR_1 F) [0; 0; 1/2] [1; 0; 0] /\
  separates (strong_EJR_1 F) [0; 0; 9/10] [0; 0; 1/2] /\
  separates (weak_EJR_beta F (1/2)) [0; 0; 1/2] [0; 0; 1/3] /\
  separates (EJR_beta F (1/2)) [0; 0; 9/10] [0; 0; 1/2] /\
  separates (PJR_M F) [1; 1; 0] [1; 0; 9/10] /\ separates (PJR_1 F) [0; 0; 1/2] [1; 0; 0].

(* Part of ex-3.7, by ex_3_7. *)
Definition ex_3_7 := separates (greedy figure_1) [1; 1; 0] [0; 0; 9/10].

(* Part of ex-3.9, by ex_3_9. *)
Definition ex_3_9 := separates (mes figure_1) [0; 0; 9/10] [1; 1; 0].

(* Claim prop-3.10, by prop_3_10:
   MES can violate EJR-M.
   Generalized MES can violate EJR-M. *)
Definition prop_3_10 := exists I A, valid I /\ mes I A /\ ~ EJR_M I A.

(* Claim prop-3.12, by prop_3_12:
   Neither of EJR-M and strong EJR-1 implies the other.
   Neither of EJR-M and strong EJR-1 implies the other, and GreedyEJR-M can violate strong EJR-1. *)
Definition prop_3_12 :=
  (exists I A, valid I /\ strong_EJR_1 I A /\ ~ EJR_M I A) /\
  (exists I A, valid I /\ greedy I A /\ EJR_M I A /\ ~ strong_EJR_1 I A).

(* Claim prop-3.16, by prop_3_16, harmonic_numbers:
   PAV can violate EJR-M.
   Generalized PAV can violate EJR-M. *)
Definition prop_3_16 := forall H, harmonic H ->
  separates (pav figure_1 H) [1; 0; 9/10] [1; 1; 0] /\ forall A, pav figure_1 H A -> ~ EJR_M figure_1 A.

(* Claim prop-3.19, by prop_3_19, harmonic_numbers:
   Without goods, PAV can violate cake EJR.
   Without goods, Generalized PAV can violate cake EJR. *)
Definition prop_3_19 := forall H, harmonic H -> exists I A, valid I /\ cake_only I /\ pav I H A /\ ~ cake_EJR I A.

Definition figure_1_mnw := separates (mnw figure_1) [1; 0; 9/10] [1; 1; 0].

(* Past the paper: model-derived and not peer-reviewed. *)

(* Claim priced-pav, by priced_pav_optimal, figure_1_priced_pav:
   Priced PAV meets Theorem B.2's bound for all t at once.
   Priced PAV has an outcome. Each one stays within alpha, satisfies EJR-1, and gives every t-cohesive group an
   average above t - 1 + z (1 - z) / t, for all t >= 1 at once, where z is the fractional part of t. *)
Definition priced_pav_optimal := forall I, valid I ->
  (exists A, priced_pav I A) /\
  forall A, priced_pav I A -> size I A <= alpha I /\ EJR_1 I A /\
    forall t X, 1 <= t -> cohesive I t X -> average I X A > optimal_bound t.

Definition figure_1_priced_pav := separates (priced_pav figure_1) [0; 0; 9/10] [1; 1; 0].

(* Claim ejr-m-hardness, by reduction_shape, ejr_m_hardness, thm_3_8:
   An EJR-M allocation can show whether a graph has a clique.
   From a graph on p vertices and a k with 2 <= k < p, the reduction makes an instance of (p + 1) p^4 agents, who
   each approve exactly one good besides cake. It has an EJR-M allocation, and each one omits a good exactly if the
   graph has a k-clique. *)
Definition reduction_shape := forall p k edges, let I := reduction p k edges in
  agents I = ((p + 1) * p ^ 4)%nat /\ atoms I = (2 * (p + 1) + length edges)%nat /\
  forall i, member I everyone i -> exists! a, atom I a /\ is_good I a = true /\ approves I i a = true.

Definition ejr_m_hardness := forall p k edges, (2 <= k < p)%nat -> graph p edges ->
  let I := reduction p k edges in valid I /\ forall A, EJR_M I A ->
    let omits_a_good := exists j, (j <= p)%nat /\ A j = 0 in
    ((exists D, clique p k edges D) <-> omits_a_good) /\
    (omits_a_good -> exists D, clique p k edges D /\ forall v, (1 <= v <= p)%nat -> (In v D <-> A v = 1)).

(* Claim mes-degree-exact, by mes_degree_lower, mes_degree_upper:
   The degree of MES is exactly (t - 1/t) / 2.
   For t >= 1, the degree of Generalized MES is (t - 1/t) / 2: every outcome gives each t-cohesive group a higher
   average, and for each epsilon > 0, some outcome gives one at most epsilon more. *)
Definition mes_degree_lower := forall I A t X, valid I -> 1 <= t ->
  mes I A -> cohesive I t X -> average I X A > mes_bound t.

Definition mes_degree_upper := forall t epsilon, 1 <= t -> 0 < epsilon -> exists I A X, valid I /\
  mes I A /\ cohesive I t X /\ average I X A <= mes_bound t + epsilon.

(* Claim ejr-m-vs-strong-ejr-1, by ejr_m_vs_strong_ejr_1:
   EJR-M and strong EJR-1 can be impossible together.
   In some instance, no allocation satisfies both EJR-M and strong EJR-1. *)
Definition ejr_m_vs_strong_ejr_1 := exists I, valid I /\ forall A, ~ (EJR_M I A /\ strong_EJR_1 I A).

(* Claim ejr-m-vs-degree, by ejr_m_vs_degree:
   EJR-M rules out the degree t - 1 unless t is whole.
   Let t = k + z, with k >= 1 whole and 0 < z < 1. For each epsilon > 0, some instance has a t-cohesive group that
   averages at most k - 1 + k z / t + epsilon in every EJR-M allocation. And k - 1 + k z / t is below t - 1. *)
Definition ejr_m_vs_degree := forall t epsilon, 1 <= t -> floor t < t -> 0 < epsilon ->
  let bound := floor t - 1 + floor t * (t - floor t) / t in bound < t - 1 /\
  exists I X, valid I /\ cohesive I t X /\ forall A, EJR_M I A -> average I X A <= bound + epsilon.

(* Sizes and counts under Hare's quota; and the paper's instance as such an election. *)
Definition hare (E : Counted.Election) := Counted.valid E /\ Counted.droop E = false.
Definition one_each (I : Instance) := Counted.Build_Election I (fun _ => 1%Z) false.

(* Claim fjr-exists, by fjr_exists:
   FJR can always be met, with any sizes.
   With any sizes, with cake and under the Hare quota, the greedy cohesive rule has an outcome, and each one
   satisfies FJR. *)
Definition fjr_exists := forall E, hare E ->
  (exists A, Counted.greedy_cohesive E A) /\ forall A, Counted.greedy_cohesive E A -> Counted.FJR E A.

(* Claim priced-pav-core, by priced_pav_core:
   Priced PAV is within 2 u + 1 of the core.
   Under Priced PAV, if a group's share of alpha covers a bundle, then some member with utility u gets less than 2 u
   + 1 from that bundle. *)
Definition priced_pav_core := forall I A X T, valid I -> priced_pav I A ->
  (exists i, member I X i) -> bundle I T -> size I T <= quota I X ->
  exists j, member I X j /\ utility I j T < 2 * utility I j A + 1.

(* Claim mnw-not-in-core, by mnw_not_in_core:
   MNW can be outside the core, even without goods.
   Some instance without goods has MNW allocations, and none of them is in the core. *)
Definition mnw_not_in_core := exists I, valid I /\ cake_only I /\
  (exists A, mnw I A) /\ forall A, mnw I A -> ~ Counted.core (one_each I) A.

(* Claim empty-core, by empty_core:
   The core can be empty.
   With mixed goods the core can be empty, even for three agents. *)
Definition empty_core := exists I, valid I /\ agents I = 3%nat /\ forall A, ~ Counted.core (one_each I) A.

(* Claim sized-mes, by sized_mes:
   With sizes, MES satisfies EJR+.
   With any sizes, with cake and under the Hare quota, Generalized MES satisfies EJR+. *)
Definition sized_mes := forall E A, hare E -> Counted.mes E A -> Counted.EJR_plus E A.

(* Claim sized-greedy, by sized_greedy:
   With sizes, GreedyEJR-M satisfies EJR-M.
   With any sizes, with cake and under the Hare quota, GreedyEJR-M satisfies EJR-M. *)
Definition sized_greedy := forall E A, hare E -> Counted.greedy E A -> Counted.EJR_M E A.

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

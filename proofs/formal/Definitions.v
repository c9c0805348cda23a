(* The model, axioms and rules of Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods".
   Numbers refer to that paper. Priced PAV is this project's own: model-derived and not peer-reviewed. *)
From Coq Require Export PeanoNat BinInt Reals List Bool.
Open Scope R_scope.

(* f 0 + ... + f (k - 1), and the same product. *)
Fixpoint sum (k : nat) (f : nat -> R) : R := match k with O => 0 | S j => sum j f + f j end.
Fixpoint product (k : nat) (f : nat -> R) : R := match k with O => 1 | S j => product j f * f j end.
Definition when (b : bool) (x : R) : R := if b then x else 0.
Definition floor (x : R) : R := IZR (Int_part x).

(* Section 2. An atom is a good, or a cell of cake that each agent approves wholly or not at all.
   Agents and atoms are numbered from 0, and larger numbers play no part. *)
Record Instance := {
  agents : nat;
  atoms : nat;
  is_good : nat -> bool;
  len : nat -> R;
  approves : nat -> nat -> bool;  (* agent, then atom *)
  alpha : R
}.
Definition Bundle := nat -> R.  (* the selected amount of each atom *)
Definition Group := nat -> bool.

Section Model.
Variable I : Instance.
Let n := INR (agents I).

Definition atom (a : nat) := (a < atoms I)%nat.
Definition size (B : Bundle) := sum (atoms I) B.
Definition valid :=
  (0 < agents I)%nat /\ 0 < alpha I <= size (len I) /\
  forall a, atom a -> 0 < len I a /\ (is_good I a = true -> len I a = 1).
Definition goods_only := forall a, atom a -> is_good I a = true.
Definition cake_only := forall a, atom a -> is_good I a = false.

Definition bundle (B : Bundle) :=
  forall a, atom a -> 0 <= B a <= len I a /\ (is_good I a = true -> B a = 0 \/ B a = 1).
Definition within (B C : Bundle) := forall a, atom a -> B a <= C a.
Definition allocation (A : Bundle) := bundle A /\ size A <= alpha I.
Definition utility (i : nat) (B : Bundle) := size (fun a => when (approves I i a) (B a)).

Definition member (X : Group) (i : nat) := (i < agents I)%nat /\ X i = true.
Definition total (X : Group) (f : nat -> R) := sum (agents I) (fun i => when (X i) (f i)).
Definition card (X : Group) := total X (fun _ => 1).
Definition everyone : Group := fun _ => true.
(* What all members approve, and the cake in that. *)
Definition common (X : Group) : Bundle :=
  fun a => when (forallb (fun i => implb (X i) (approves I i a)) (seq 0 (agents I))) (len I a).
Definition common_cake (X : Group) : Bundle := fun a => when (negb (is_good I a)) (common X a).

(* Section 3. *)
Definition cohesive (t : R) (X : Group) := 0 < t /\ card X >= t * n / alpha I /\ size (common X) >= t.
Definition shares_exactly (t : R) (X : Group) := exists B, bundle B /\ within B (common X) /\ size B = t.
Definition someone (X : Group) (A : Bundle) (P : R -> Prop) := exists j, member X j /\ P (utility j A).

Definition EJR A := allocation A /\
  forall (t : nat) X, cohesive (INR t) X -> someone X A (fun u => u >= INR t).
Definition cake_EJR A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u >= t).
(* Definition 3.1, and the weak form of Proposition 3.2. *)
Definition EJR_beta beta A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u > t - beta).
Definition weak_EJR_beta beta A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u >= t - beta).
Definition EJR_1 := EJR_beta 1.
(* Definition 3.3. *)
Definition EJR_M A := allocation A /\
  forall t X, cohesive t X -> shares_exactly t X -> someone X A (fun u => u >= t).
(* Definition 3.11. Cake is compared by length, as erratum 3 requires. *)
Definition strong_EJR_1 A := allocation A /\
  forall t X, cohesive t X ->
    (within (common_cake X) A /\ someone X A (fun u => u > t - 1)) \/ someone X A (fun u => u >= t).
(* The PJR forms, from the conclusion, count what any member approves. *)
Definition pooled (X : Group) (A : Bundle) :=
  size (fun a => when (existsb (fun i => X i && approves I i a) (seq 0 (agents I))) (A a)).
Definition PJR_M A := allocation A /\ forall t X, cohesive t X -> shares_exactly t X -> pooled X A >= t.
Definition PJR_1 A := allocation A /\ forall t X, cohesive t X -> pooled X A > t - 1.
(* Definition 4.1. *)
Definition average (X : Group) (A : Bundle) := total X (fun i => utility i A) / card X.

(* Section 3.1, GreedyEJR-M: the agents left, and the bundle so far. Pieces of one cell may overlap by any amount. *)
Definition claims (Left X : Group) (B : Bundle) :=
  (exists i, member X i) /\ (forall i, member X i -> Left i = true) /\
  bundle B /\ within B (common X) /\ card X >= size B * n / alpha I.
Definition largest_claim Left X B := claims Left X B /\ forall Y C, claims Left Y C -> size C <= size B.
Definition union (A B U : Bundle) := bundle U /\ within A U /\ within B U /\ within U (fun a => A a + B a).
Inductive greedy_state : Group -> Bundle -> Prop :=
| greedy_start : greedy_state everyone (fun _ => 0)
| greedy_round Left A X B U :
    greedy_state Left A -> largest_claim Left X B -> union A B U ->
    greedy_state (fun i => Left i && negb (X i)) U.
Definition greedy (Out : Bundle) :=
  exists Left A, greedy_state Left A /\ (forall i, ~ member Left i) /\ within A Out /\ within Out A.

(* Section 3.2, Generalized MES: the rounds so far, the bundle and the budgets. A round buys x of atom a at price rho.
   It may stop short in a cell, as Step 2 allows any division, unless [whole] is set (erratum 8). *)
Definition payment (b : nat -> R) a x rho (i : nat) := when (approves I i a) (Rmin (b i) (x * rho)).
Definition affordable (A : Bundle) b a x rho :=
  atom a /\ 0 < x <= len I a - A a /\ (is_good I a = true -> x = 1) /\
  0 <= rho /\ sum (agents I) (payment b a x rho) = x.
Inductive mes_state (whole : bool) : nat -> Bundle -> (nat -> R) -> Prop :=
| mes_start : mes_state whole 0 (fun _ => 0) (fun _ => alpha I / n)
| mes_round k A b a x rho :
    mes_state whole k A b -> affordable A b a x rho ->
    (forall a' x' rho', affordable A b a' x' rho' -> rho <= rho') ->
    (whole = true -> forall x', affordable A b a x' rho -> x' <= x) ->
    mes_state whole (S k) (fun c => A c + when (c =? a)%nat x) (fun i => b i - payment b a x rho i).
Definition mes_ends (whole : bool) (Out : Bundle) := exists k A b,
  mes_state whole k A b /\ (forall a x rho, ~ affordable A b a x rho) /\ within A Out /\ within Out A.
Definition mes := mes_ends false.

(* Section 3.3 and Definition 3.15. [harmonic H] says that H is the sum of the paper's series. *)
Definition harmonic (H : R -> R) :=
  forall x, 0 <= x -> infinite_sum (fun k => x / (INR (S k) * (x + INR (S k)))) (H x).
Definition score (f : R -> R) (A : Bundle) := sum (agents I) (fun i => f (utility i A)).
Definition pav (H : R -> R) A := allocation A /\ forall B, allocation B -> score H B <= score H A.

(* Section 2, MNW: serve as many agents as possible, and then maximise the product of their utilities. *)
Definition served (A : Bundle) : Group := fun i => if Rlt_dec 0 (utility i A) then true else false.
Definition nash (X : Group) (A : Bundle) := product (agents I) (fun i => if X i then utility i A else 1).
Definition mnw A := allocation A /\
  forall B, allocation B -> card (served B) <= card (served A) /\ nash (served A) B <= nash (served A) A.

(* Priced PAV: among all bundles, of any size, a largest one that maximises score less cost.
   h is the piecewise-linear harmonic function. *)
Definition h (u : R) := sum (Z.to_nat (Int_part u)) (fun k => 1 / INR (S k)) + (u - floor u) / (floor u + 1).
Definition profit (A : Bundle) := score h A - n / alpha I * size A.
Definition priced_pav A := bundle A /\
  forall B, bundle B -> profit B < profit A \/ (profit B = profit A /\ size B <= size A).
End Model.

(* Section 4 and Appendix B. *)
Definition ejr_m_bound (t : R) := floor t * (1 - (floor t + 1) / (2 * t)).
Definition ejr_1_bound (t : R) := (t - 2 + 1 / t) / 2.
Definition mes_bound (t : R) := (t - 1 / t) / 2.  (* Ours: model-derived and not peer-reviewed. *)
Definition optimal_bound (t : R) := let z := t - floor t in t - 1 + z * (1 - z) / t.

(* Figure 1: atoms 0 and 1 are the goods, and atom 2 is the cake. [amounts] lists a bundle. *)
Definition figure_1 := {|
  agents := 2; atoms := 3; alpha := 2;
  is_good := fun a => (a <? 2)%nat;
  len := fun a => if (a <? 2)%nat then 1 else 9 / 10;
  approves := fun i a => (a =? i)%nat || (a =? 2)%nat |}.
Definition amounts (l : list R) : Bundle := fun a => nth a l 0.

(* The reduction from CLIQUE (model-derived, not peer-reviewed), for a graph on the vertices 1..p.
   Block j in 0..p is the agents j r .. j r + r - 1, of whom the first w j are linked.
   Atoms: the goods 0..p, then a private piece for each block, then a cell for each edge. *)
Section Reduction.
Variables (p k : nat) (edges : list (nat * nat)).
Let r := (p ^ 4)%nat.
Let w (j : nat) := if (j =? 0)%nat then (r + 1 - 2 * (p - k))%nat else 2%nat.

Definition graph := NoDup edges /\ forall u v, In (u, v) edges -> (1 <= u < v /\ v <= p)%nat.
Definition clique (D : list nat) := NoDup D /\ length D = k /\ (forall v, In v D -> (1 <= v <= p)%nat) /\
  forall u v, In u D -> In v D -> (u < v)%nat -> In (u, v) edges.
Definition reduction := {|
  agents := (p + 1) * r; atoms := 2 * (p + 1) + length edges; alpha := INR (p + 1);
  is_good := fun a => (a <=? p)%nat;
  len := fun a =>
    if (a <=? p)%nat then 1
    else if (a <? 2 * (p + 1))%nat then 1 - INR (w (a - (p + 1))) / INR r
    else (1 + 1 / INR r) / (INR k * (INR k - 1) / 2);
  approves := fun i a =>
    let j := (i / r)%nat in
    let linked := (i mod r <? w j)%nat in
    if (a <=? p)%nat then (a =? j)%nat
    else if (a <? 2 * (p + 1))%nat then negb linked && (a =? p + 1 + j)%nat
    else let (u, v) := nth (a - 2 * (p + 1)) edges (O, O) in linked && negb (u =? j)%nat && negb (v =? j)%nat |}.
End Reduction.

(* Goods of any size, and ballots with counts: this project's own extension, model-derived and not peer-reviewed.
   Each "agent" i of the instance is now a ballot, cast by [copies i] agents. A group takes any number of each. *)
Module Counted.
Record Election := { ballots :> Instance; copies : nat -> Z; droop : bool }.
Definition Copies := nat -> Z.
Definition support (X : Copies) : Group := fun i => (0 <? X i)%Z.

Section Model.
Variable I : Election.
Definition card (X : Copies) := sum (agents I) (fun i => IZR (X i)).
Let n := card (copies I).

Definition valid :=
  (0 < agents I)%nat /\ 0 < alpha I /\ (forall i, (i < agents I)%nat -> (0 < copies I i)%Z) /\
  forall a, atom I a -> 0 < len I a.
Definition bundle (B : Bundle) :=
  forall a, atom I a -> 0 <= B a <= len I a /\ (is_good I a = true -> B a = 0 \/ B a = len I a).
Definition allocation (A : Bundle) := bundle A /\ size I A <= alpha I.

Definition part_of (Y X : Copies) := forall i, (i < agents I)%nat -> (0 <= X i <= Y i)%Z.
Definition group (X : Copies) := part_of (copies I) X /\ exists i, member I (support X) i.
(* Hare's quota, as in the paper, or Droop's, which is for whole t. *)
Definition enough (t : R) (X : Copies) :=
  if droop I then t = floor t /\ card X > t * n / (alpha I + 1) else card X >= t * n / alpha I.
Definition cohesive t X := 0 < t /\ group X /\ enough t X /\ size I (common I (support X)) >= t.
Definition shares_exactly t X := exists B, bundle B /\ within I B (common I (support X)) /\ size I B = t.
Definition someone X := someone I (support X).

Definition JR A := allocation A /\ forall X, cohesive 1 X -> someone X A (fun u => u >= 1).
Definition EJR A := allocation A /\
  forall (t : nat) X, cohesive (INR t) X -> someone X A (fun u => u >= INR t).
Definition cake_EJR A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u >= t).
Definition EJR_beta beta A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u > t - beta).
Definition weak_EJR_beta beta A := allocation A /\
  forall t X, cohesive t X -> someone X A (fun u => u >= t - beta).
Definition EJR_1 := EJR_beta 1.
Definition EJR_M A := allocation A /\
  forall t X, cohesive t X -> shares_exactly t X -> someone X A (fun u => u >= t).
Definition strong_EJR_1 A := allocation A /\
  forall t X, cohesive t X ->
    (within I (common_cake I (support X)) A /\ someone X A (fun u => u > t - 1)) \/ someone X A (fun u => u >= t).
Definition PJR A := allocation A /\ forall (t : nat) X, cohesive (INR t) X -> pooled I (support X) A >= INR t.
Definition PJR_M A := allocation A /\ forall t X, cohesive t X -> shares_exactly t X -> pooled I (support X) A >= t.
Definition PJR_1 A := allocation A /\ forall t X, cohesive t X -> pooled I (support X) A > t - 1.

(* The group need only share one atom that is not fully selected. *)
Definition EJR_plus A := allocation A /\
  forall t X a, 0 < t -> group X -> enough t X -> atom I a -> A a < common I (support X) a ->
    someone X A (fun u => if is_good I a then u > t - len I a else u >= t).
Definition core A := allocation A /\
  forall X B, group X -> bundle B -> enough (size I B) X ->
    exists j, member I (support X) j /\ utility I j A >= utility I j B.
Definition FJR A := allocation A /\
  forall X B beta, group X -> bundle B -> enough (size I B) X ->
    (forall i, member I (support X) i -> utility I i B >= beta) -> someone X A (fun u => u >= beta).

Definition average (X : Copies) A := sum (agents I) (fun i => IZR (X i) * utility I i A) / card X.
Definition lowest_average t A x :=
  (exists X, cohesive t X /\ average X A = x) /\ forall X, cohesive t X -> x <= average X A.

(* GreedyEJR-M. *)
Definition claims (Left X : Copies) (B : Bundle) :=
  (exists i, member I (support X) i) /\ part_of Left X /\
  bundle B /\ within I B (common I (support X)) /\ card X >= size I B * n / alpha I.
Definition largest_claim Left X B := claims Left X B /\ forall Y C, claims Left Y C -> size I C <= size I B.
Definition union (A B U : Bundle) := bundle U /\ within I A U /\ within I B U /\ within I U (fun a => A a + B a).
Inductive greedy_state : Copies -> Bundle -> Prop :=
| greedy_start : greedy_state (copies I) (fun _ => 0)
| greedy_round Left A X B U :
    greedy_state Left A -> largest_claim Left X B -> union A B U -> greedy_state (fun i => (Left i - X i)%Z) U.
Definition greedy (Out : Bundle) :=
  exists Left A, greedy_state Left A /\ (forall i, ~ member I (support Left) i) /\ within I A Out /\ within I Out A.

(* The greedy cohesive rule. A remaining group can afford a bundle that gives each member at least beta.
   A round takes the largest beta, and then a smallest bundle. *)
Definition affords (Left X : Copies) (B : Bundle) (beta : R) :=
  (exists i, member I (support X) i) /\ part_of Left X /\ bundle B /\ card X >= size I B * n / alpha I /\
  forall i, member I (support X) i -> utility I i B >= beta.
Definition best_afforded Left X B beta := 0 < beta /\ affords Left X B beta /\
  forall Y C gamma, affords Left Y C gamma -> gamma < beta \/ (gamma = beta /\ size I B <= size I C).
Inductive cohesive_state : Copies -> Bundle -> Prop :=
| cohesive_start : cohesive_state (copies I) (fun _ => 0)
| cohesive_round Left A X B beta U :
    cohesive_state Left A -> best_afforded Left X B beta -> union A B U ->
    cohesive_state (fun i => (Left i - X i)%Z) U.
Definition greedy_cohesive (Out : Bundle) := exists Left A, cohesive_state Left A /\
  (forall X B beta, affords Left X B beta -> beta <= 0) /\ within I A Out /\ within I Out A.

(* Generalized MES. Each copy of ballot i has the budget b i, and rho is a price for each unit of size. *)
Definition affordable (A : Bundle) b a x rho :=
  atom I a /\ 0 < x <= len I a - A a /\ (is_good I a = true -> x = len I a) /\
  0 <= rho /\ sum (agents I) (fun i => IZR (copies I i) * payment I b a x rho i) = x.
Inductive mes_state : Bundle -> (nat -> R) -> Prop :=
| mes_start : mes_state (fun _ => 0) (fun _ => alpha I / n)
| mes_round A b a x rho :
    mes_state A b -> affordable A b a x rho -> (forall a' x' rho', affordable A b a' x' rho' -> rho <= rho') ->
    mes_state (fun c => A c + when (c =? a)%nat x) (fun i => b i - payment I b a x rho i).
Definition mes (Out : Bundle) :=
  exists A b, mes_state A b /\ (forall a x rho, ~ affordable A b a x rho) /\ within I A Out /\ within I Out A.
End Model.
End Counted.

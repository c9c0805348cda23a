(* An instance in rational numbers, as a user brings it, and what it means. *)
From Coq Require Export QArith Qreals Qround.
From Ejrm Require Export Sums.
Export Counted.
Open Scope R_scope.

(* A ballot is its count and the atoms that it approves. Atoms are numbered from 0: the goods, then the cells. *)
Definition Ballot := (Z * list Z)%type.
Record Data := { budget : Q; goods : list Q; cells : list Q; votes : list Ballot; droop_quota : bool }.

Definition entry (l : list Q) (a : nat) : Q := nth a l 0%Q.
Definition listed (l : list Z) (a : nat) : bool := existsb (Z.eqb (Z.of_nat a)) l.
Definition qlen (D : Data) := entry (goods D ++ cells D).
Definition vote (D : Data) (i : nat) : Ballot := nth i (votes D) (0%Z, nil).

Definition election (D : Data) : Election := {|
  ballots := {|
    agents := length (votes D); atoms := length (goods D ++ cells D); alpha := Q2R (budget D);
    is_good := fun a => (a <? length (goods D))%nat;
    len := fun a => Q2R (qlen D a);
    approves := fun i => listed (snd (vote D i)) |};
  copies := fun i => fst (vote D i);
  droop := droop_quota D |}.
(* The bundle with these amounts of the atoms. *)
Definition selection (l : list Q) : Bundle := fun a => Q2R (entry l a).

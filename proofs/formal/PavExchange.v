(* The two halves of an exchange: a unit that a group shares can be added, and a light part can be dropped. *)
From Ejrm Require Import Basics.

Section Exchange.
Variable I : Instance.
Hypothesis V : valid I.

Definition weigh (w : nat -> R) (B : Bundle) := size I (fun a => w a * B a).

(* Either a shared good is missing, or a unit of shared cake is, of which we take the same fraction in every cell. *)
Lemma shared_unit_missing X j A : bundle I A -> member I X j -> utility I j A + 1 <= size I (common I X) ->
  exists E, bundle I E /\ within I E (common I X) /\ size I E = 1 /\ bundle I (fun a => A a + E a).
Proof.
  intros HA Hj Short. set (M a := Rmax 0 (common I X a - A a)).
  assert (Range : forall a, atom I a -> 0 <= M a <= common I X a /\ A a + M a <= len I a).
  { intros a Ha. pose proof (bundle_range I A a HA Ha). pose proof (bundle_range I _ a (common_bundle I X V) Ha).
    unfold M, Rmax. destruct Rle_dec; lra. }
  destruct (classic (exists g, atom I g /\ is_good I g = true /\ M g <> 0)) as [(g & Hg & Good & Missing)|Cake].
  - assert (A g = 0 /\ common I X g = 1) as [Ag Cg].
    { pose proof (proj2 (HA g Hg) Good). pose proof (proj2 (common_bundle I X V g Hg) Good).
      unfold M, Rmax in Missing. destruct Rle_dec; lra. }
    pose proof (len_good I g V Hg Good). exists (fun a => when (a =? g)%nat 1).
    split; [|split; [|split; [now apply sum_at|]]]; intros a Ha; destruct (Nat.eqb_spec a g) as [->|]; simpl;
      rewrite ?Rplus_0_r; auto; try lra.
    + now apply (empty_bundle I V).
    + now apply common_bundle.
  - assert (Large : 1 <= size I M).
    { enough (size I (common I X) <= utility I j A + size I M) by lra.
      unfold utility, size. rewrite <- sum_add. apply sum_le. intros a Ha.
      pose proof (Range a Ha). pose proof (bundle_range I A a HA Ha).
      assert (common I X a - A a <= M a) by apply Rmax_r.
      destruct (common_cases I X a) as [[S _]|[_ Z]]; [rewrite (S j Hj)|destruct approves]; simpl; lra. }
    assert (Part : forall a, atom I a -> 0 <= / size I M * M a <= M a /\ (is_good I a = true -> M a = 0)).
    { intros a Ha. split; [|intros Good; apply NNPP; eauto 6].
      pose proof (proj1 (proj1 (Range a Ha))). assert (/ size I M * size I M = 1) by (field; lra).
      assert (0 <= / size I M <= 1) by nra. nra. }
    exists (fun a => / size I M * M a).
    split; [|split; [|split; [unfold size in *; rewrite sum_scale; field; lra|]]]; intros a Ha;
      destruct (Part a Ha) as [? Z], (HA a Ha) as [? Whole]; specialize (Range a Ha); [|lra|];
      (split; [lra|]); intros Good; rewrite (Z Good); specialize (Whole Good); lra.
Qed.

(* A bundle that weighs at most p alpha, and is too large by at most 1, fits after losing a part lighter than p.
   If no selected good is that light, then the cake is light on average, and every cell loses the same fraction. *)
Lemma light_part w p B : 0 < p -> (forall a, 0 <= w a) -> bundle I B ->
  size I B <= alpha I + 1 -> weigh w B <= p * alpha I ->
  exists D, bundle I D /\ size I D <= 1 /\ weigh w D < p /\ allocation I (fun a => B a - D a).
Proof.
  intros P W HB Size Weight. unfold allocation, weigh, size in *.
  destruct (classic (exists g, atom I g /\ is_good I g = true /\ B g = 1 /\ w g < p))
    as [(g & Hg & Good & Bg & Light)|Heavy].
  { pose proof (len_good I g V Hg Good). exists (fun a => when (a =? g)%nat 1).
    rewrite sum_sub, sum_at, (sum_single _ (fun a => w a * _) g), Nat.eqb_refl; auto.
    - simpl. split; [|split; [lra|split; [lra|split; [|lra]]]]; intros a Ha;
        destruct (Nat.eqb_spec a g) as [->|]; simpl; rewrite ?Rminus_0_r; auto; try lra.
      now apply (empty_bundle I V).
    - intros a _ N. apply Nat.eqb_neq in N as ->. simpl. lra. }
  set (C a := when (negb (is_good I a)) (B a)).
  set (s := sum (atoms I) B) in *. set (c := sum (atoms I) C). set (cost := sum (atoms I) (fun a => w a * C a)).
  assert (Cost : 0 <= cost).
  { apply sum_nonneg. intros a Ha. apply Rmult_le_pos; auto. now apply when_nonneg, HB. }
  assert (Goods : p * (s - c) + cost <= p * alpha I).
  { eapply Rle_trans; [|exact Weight]. unfold s, c, cost. rewrite <- sum_sub, <- sum_scale, <- sum_add.
    apply sum_le. intros a Ha. unfold C. destruct (is_good I a) eqn:Good; simpl; [|lra].
    destruct (proj2 (HB a Ha) Good) as [E|E]; rewrite E; [lra|].
    assert (p <= w a) by (apply Rnot_lt_le; eauto 7). lra. }
  assert (exists f, 0 <= f <= 1 /\ s - alpha I <= f * c <= 1 /\ f * cost < p) as (f & F & Fit & Light).
  { destruct (Rle_dec s (alpha I)); [exists 0; lra|]. clearbody s c cost. clear - P Size Cost Goods n.
    assert (s - alpha I <= c) by nra. exists ((s - alpha I) / c). set (f := (s - alpha I) / c).
    assert (f * c = s - alpha I) by (unfold f; field; lra). assert (0 < f <= 1) by nra.
    assert (cost < p * c) by nra. assert (f * cost < p * (f * c)) by nra. nra. }
  exists (fun a => f * C a). rewrite sum_sub, (sum_ext _ (fun a => w a * _) (fun a => f * (w a * C a))), !sum_scale
    by (intros; ring).
  fold s c cost. clear - HB F Fit Light.
  split; [|split; [lra|split; [lra|split; [|lra]]]]; intros a Ha; destruct (HB a Ha) as [Range Whole];
    unfold C; destruct (is_good I a); simpl; rewrite ?Rmult_0_r, ?Rminus_0_r; auto; split; try easy; clear Whole; nra.
Qed.
End Exchange.

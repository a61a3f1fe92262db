(** Rationals as whole multiples of a unit, and the lists of [Spec] as bags. *)

From Coq Require Export Lqa QArith Qminmax Qround.
From Cliquepack Require Export Goal.
From Cliquepack Require Spec.
#[global] Open Scope Z_scope.

(** * Units *)

(** The largest rational of which each is a multiple, or 1 if all are 0. Proofs use only that it is positive. *)
Definition common_unit (l : list Q) : Q :=
  let bottom := fold_left (fun d q => Z.lcm d (QDen q)) l 1 in
  let top := fold_left (fun n q => Z.gcd n (Qnum q * (bottom / QDen q))) l 0 in
  if top =? 0 then 1%Q else Zpos (Z.to_pos top) # Z.to_pos bottom.

Definition in_units (unit q : Q) : Z := Z.max 0 (Qfloor (q / unit)).
Definition whole (unit q : Q) : bool := Qeq_bool q (inject_Z (in_units unit q) * unit).

Lemma common_unit_positive l : (0 < common_unit l)%Q.
Proof. unfold common_unit. now destruct (_ =? 0). Qed.

Lemma units_le unit m n : (0 < unit)%Q -> (inject_Z m * unit <= inject_Z n * unit)%Q <-> m <= n.
Proof. intros H. now rewrite Qmult_le_r, Zle_Qle. Qed.

(** The most units that stay below q. *)
Definition units_below (unit q : Q) : Z := Qceiling (q / unit) - 1.

Lemma units_below_spec unit q n : (0 < unit)%Q -> (inject_Z n * unit < q)%Q -> n <= units_below unit q.
Proof.
  intros Hunit H%Qlt_shift_div_l; [|easy]. apply Z.lt_le_pred. rewrite Zlt_Qlt.
  eapply Qlt_le_trans; [exact H|apply Qle_ceiling].
Qed.

Lemma sum_in_units unit (f : Z -> Q) l : (forall i, In i l -> whole unit (f i) = true) ->
  (Spec.sum (map f l) == inject_Z (total (fun i => in_units unit (f i)) (once l)) * unit)%Q.
Proof.
  unfold Spec.sum, once. induction l as [|i l IH]; intros H; cbn [map fold_right total]; [easy|].
  rewrite IH, Z.mul_1_l, inject_Z_plus by auto with datatypes.
  pose proof (Qeq_bool_eq _ _ (H i (or_introl eq_refl))). lra.
Qed.

Lemma largest_le l bound : (Spec.largest l <= bound)%Q <-> (0 <= bound)%Q /\ Forall (fun q => q <= bound)%Q l.
Proof.
  induction l as [|q l IH]; cbn; [intuition|]. rewrite Q.max_lub_iff, Forall_cons_iff. unfold Spec.largest in IH. tauto.
Qed.

(** * Lists *)

Definition stocked {A} (l : list (A * Z)) := filter (fun '(_, n) => 0 <? n) l.

Lemma once_app a b : once (a ++ b) = once a ++ once b.
Proof. apply map_app. Qed.

Lemma total_repeat f i n : total f (once (repeat i n)) = Z.of_nat n * f i.
Proof. unfold once. induction n; cbn [repeat map total]; lia. Qed.

Lemma written_out_stocked B : same (once (Spec.written_out B)) (stocked B).
Proof.
  intros f. unfold Spec.written_out, stocked. induction B as [|[i n] B IH]; [easy|]. cbn [flat_map filter].
  rewrite once_app, total_app, total_repeat, IH.
  destruct (Z.ltb_spec 0 n); cbn [total]; [rewrite Z2Nat.id|replace (Z.to_nat n) with O]; lia.
Qed.

Lemma in_written_out {A} (x : A) l : In x (Spec.written_out l) -> exists n, In (x, n) (stocked l).
Proof.
  intros ([y n] & Hin & Hx)%in_flat_map. exists n. rewrite (repeat_spec _ _ _ Hx). apply filter_In.
  split; [easy|]. now destruct n.
Qed.

Lemma number_total l : Spec.number l = total (fun _ => 1) (once l).
Proof. unfold Spec.number, once. induction l; cbn [length map total]; lia. Qed.

Lemma number_filter (test : Z -> bool) l :
  Spec.number (filter test l) = total (fun i => if test i then 1 else 0) (once l).
Proof.
  unfold Spec.number, once. induction l as [|i l IH]; [easy|]. cbn [filter map total].
  destruct (test i); cbn [length]; lia.
Qed.

Lemma permutation_same a b : Permutation a b <-> same (once a) (once b).
Proof.
  assert (E : forall i l, count i (once l) = Z.of_nat (count_occ Z.eq_dec l i)).
  { unfold once. induction l as [|j l IH]; [easy|]. cbn [map total count_occ]. rewrite IH.
    destruct (Z.eq_dec j i), (is_cases i j); lia. }
  rewrite (Permutation_count_occ Z.eq_dec). split; intros H; [apply same_counts|]; intros i.
  - now rewrite !E, H.
  - specialize (H (is i)). rewrite !E in H. lia.
Qed.

Lemma part_of_concat (bins : list (list Z)) bin l : Permutation (concat bins) l -> In bin bins -> part (once bin) (once l).
Proof.
  intros E%permutation_same (a & b & ->)%in_split i. rewrite <- E, concat_app, concat_cons, !once_app, !total_app.
  pose proof (once_proper (concat a) i). pose proof (once_proper (concat b) i). lia.
Qed.

Lemma part_incl a b : part (once a) (once b) -> incl a b.
Proof. intros H i Hi%count_once. apply count_once. specialize (H i). lia. Qed.

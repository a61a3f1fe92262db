(** Sizes in several resources. A vector is 0 past its end, so lengths never have to match. *)

From Cliquepack Require Export Bag.

Definition vector := list Z.
Definition coordinate (r : nat) (v : vector) : Z := nth r v 0.

Lemma coordinate_nil r : coordinate r [] = 0.
Proof. now destruct r. Qed.

Lemma coordinate_0 v : coordinate 0 v = hd 0 v.
Proof. now destruct v. Qed.

Lemma coordinate_S r v : coordinate (S r) v = coordinate r (tl v).
Proof. now destruct v, r. Qed.

(** v + n·s *)
Fixpoint add_times (n : Z) (s v : vector) : vector :=
  match s, v with
  | [], _ => v
  | x :: s, [] => n * x :: add_times n s []
  | x :: s, y :: v => y + n * x :: add_times n s v
  end.

Lemma coordinate_add_times n s : forall v r, coordinate r (add_times n s v) = coordinate r v + n * coordinate r s.
Proof.
  induction s as [|x s IH]; intros v r; [rewrite coordinate_nil; cbn [add_times]; lia|].
  destruct v, r; cbn [add_times]; rewrite ?coordinate_S; cbn [tl]; rewrite ?IH, ?coordinate_nil; cbn; lia.
Qed.

(** n·s ≤ v *)
Fixpoint times_below (n : Z) (s v : vector) : bool :=
  match s, v with
  | [], [] => true
  | [], _ => forallb (Z.leb 0) v
  | x :: s, [] => (n * x <=? 0) && times_below n s []
  | x :: s, y :: v => (n * x <=? y) && times_below n s v
  end.

Lemma times_below_spec n s : forall v, times_below n s v = true <-> forall r, n * coordinate r s <= coordinate r v.
Proof.
  assert (Hstep : forall s v, times_below n s v = (n * hd 0 s <=? hd 0 v) && times_below n (tl s) (tl v)).
  { intros [|x t] [|y [|z v]]; cbn [hd tl]; now rewrite ?Z.mul_0_r. }
  assert (Hsplit : forall s v,
    (times_below n (tl s) (tl v) = true <-> forall r, n * coordinate r (tl s) <= coordinate r (tl v)) ->
    times_below n s v = true <-> forall r, n * coordinate r s <= coordinate r v).
  { intros t v IH. rewrite Hstep, andb_true_iff, Z.leb_le, IH, <- !coordinate_0. split.
    - intros [H0 HS] [|r]; now rewrite ?coordinate_S.
    - intros H. split; [|intros r; rewrite <- !coordinate_S]; apply H. }
  induction s; [induction v|intros v]; auto. split; [|easy]. intros _ r. rewrite coordinate_nil. lia.
Qed.

Definition below : vector -> vector -> bool := times_below 1.

Lemma below_spec s v : below s v = true <-> forall r, coordinate r s <= coordinate r v.
Proof. unfold below. rewrite times_below_spec. now setoid_rewrite Z.mul_1_l. Qed.

(** A mix of the resources, by the absolute values of the factors. *)
Fixpoint mix (factors v : vector) : Z :=
  match factors, v with k :: factors, x :: v => Z.abs k * x + mix factors v | _, _ => 0 end.

Lemma mix_total factors : forall (size : Z -> vector) B v,
  (forall r, total (fun i => coordinate r (size i)) B <= coordinate r v) ->
  total (fun i => mix factors (size i)) B <= mix factors v.
Proof.
  induction factors as [|k factors IH]; intros size B v H; [cbn; now rewrite total_zero|].
  assert (E : forall v, mix (k :: factors) v = Z.abs k * coordinate 0 v + mix factors (tl v)).
  { intros [|x w]; [destruct factors|]; cbn; lia. }
  rewrite E, (total_ext _ _ _ (fun i => E (size i))), total_plus, total_scale.
  apply Z.add_le_mono; [specialize (H O); nia|]. apply IH. intros r.
  rewrite <- coordinate_S, <- H. apply Z.eq_le_incl, total_ext. intros i. now rewrite coordinate_S.
Qed.

Lemma mix_nonneg factors : forall v, (forall r, 0 <= coordinate r v) -> 0 <= mix factors v.
Proof. intros v H. exact (mix_total factors (fun _ => []) [] v H). Qed.

Definition norm (v : vector) : Z := fold_right Z.add 0 v.

Lemma norm_mix v : forall n, (length v <= n)%nat -> norm v = mix (repeat 1 n) v.
Proof.
  induction v as [|x v IH]; intros [|n] H; cbn [norm fold_right repeat mix length] in *; try lia.
  rewrite <- IH by lia. unfold norm. lia.
Qed.

Lemma norm_le s v : (forall r, coordinate r s <= coordinate r v) -> norm s <= norm v.
Proof.
  intros H. rewrite !(norm_mix _ (length s + length v)) by lia.
  pose proof (mix_total (repeat 1 (length s + length v)) (fun _ => s) [(0, 1)] v) as E. cbn [total] in E.
  lapply E; [lia|]. intros r. specialize (H r). lia.
Qed.

Lemma norm_add_times n s : forall v, norm (add_times n s v) = norm v + n * norm s.
Proof. unfold norm. induction s as [|x s IH]; intros [|y v]; cbn; rewrite ?IH; cbn; lia. Qed.

(** The most copies of s within v, but at most n. *)
Fixpoint most_copies (n : Z) (s v : vector) : Z :=
  match s, v with
  | x :: s, y :: v => most_copies (if (0 <? x) && (y <? n * x) then y / x else n) s v
  | _, _ => n
  end.

Lemma most_copies_sound m s : forall n v,
  (forall r, m * coordinate r s <= coordinate r v) -> m <= n -> m <= most_copies n s v.
Proof.
  induction s as [|x s IH]; intros n [|y v] H Hn; try easy. apply IH; [exact (fun r => H (S r))|].
  destruct (Z.ltb_spec 0 x), (y <? n * x); try easy. specialize (H O). cbn in H. apply Z.div_le_lower_bound; lia.
Qed.

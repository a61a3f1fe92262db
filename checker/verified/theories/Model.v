(** The problem in whole numbers: what items take, and when a bag of them fits in a bin. *)

From Cliquepack Require Export Store Vector.

Record model := {
  extent : Z;                 (* items are named from 0 to extent - 1, which matters only to arrays *)
  size : Z -> vector;
  group : Z -> option Z;
  limit : Z -> Z;
  size_nonneg : forall r i, 0 <= coordinate r (size i)
}.

Section Model.
  Variable M : model.

  Definition size_in (r : nat) (i : Z) : Z := coordinate r (size M i).
  Definition member (g : Z) : Z -> Z := through (group M) (is g).

  Definition within_room (room : vector) (B : bag) : Prop := forall r, total (size_in r) B <= coordinate r room.
  Definition within_limits (B : bag) : Prop := forall g, total (member g) B <= limit M g.

  Record fits (room : vector) (B : bag) : Prop := {
    fits_proper : proper B;
    fits_room : within_room room B;
    fits_limits : within_limits B
  }.

  Definition size_of (B : bag) : vector := fold_right (fun '(i, n) => add_times n (size M i)) [] B.

  Lemma size_in_nonneg r i : 0 <= size_in r i.
  Proof. apply size_nonneg. Qed.

  Lemma member_nonneg g i : 0 <= member g i.
  Proof. apply through_nonneg, is_nonneg. Qed.

  Lemma member_cases g i : group M i = Some g /\ member g i = 1 \/ group M i <> Some g /\ member g i = 0.
  Proof.
    unfold member, through. destruct (group M i) as [h|]; [|now right]. decide_is g h; [auto|right; split; congruence].
  Qed.

  Lemma coordinate_size_of r B : coordinate r (size_of B) = total (size_in r) B.
  Proof.
    induction B as [|[i n] B IH]; [apply coordinate_nil|]. cbn [size_of fold_right total].
    rewrite coordinate_add_times. fold (size_of B). unfold size_in at 1. lia.
  Qed.

  Lemma within_room_spec room B : below (size_of B) room = true <-> within_room room B.
  Proof. rewrite below_spec. now setoid_rewrite coordinate_size_of. Qed.

  Lemma within_limits_part A B : part A B -> within_limits B -> within_limits A.
  Proof. intros H HB g. rewrite <- (HB g). apply total_part; auto using member_nonneg. Qed.

  Lemma fits_same room A B : same A B -> fits room B -> fits room A.
  Proof. intros E [Hp Hr Hl]. split; intros x; rewrite E; auto. Qed.

  Lemma fits_copies room B i n : fits room B -> n <= count i B -> forall r, n * size_in r i <= coordinate r room.
  Proof. intros [Hp Hr _] Hn r. rewrite <- (Hr r). apply total_one; auto using size_in_nonneg. Qed.

  (** Whether n more copies of i keep their group within its limit. *)
  Definition group_admits (B : bag) (i n : Z) : bool :=
    match group M i with Some g => total (member g) B + n <=? limit M g | None => true end.
End Model.

(** The kinds of bin. *)
Record catalogue := {
  kinds : list Z;
  capacity : Z -> vector;
  cost : Z -> Z;
  kinds_distinct : NoDup kinds;
  cost_nonneg : forall t, 0 <= cost t
}.

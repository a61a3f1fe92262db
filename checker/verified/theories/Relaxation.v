(** Items may be dropped, shrunk, freed of their group and merged: what fitted still fits. This turns rows into types
    at the root, and types into steps in a table. *)

From Cliquepack Require Export Model Tally.

Record class := { class_size : vector; class_group : option Z }.

Record relaxation := {
  class_of : tree Z;          (* an item that has no class is dropped *)
  classes : tree class;
  class_count : Z
}.

(** For each resource a pair (G, D): a size s becomes ⌊s·G/D⌋. *)
Definition grid := list (Z * Z).

Fixpoint coarsen (G : grid) (v : vector) : vector :=
  match G, v with (g, d) :: G, x :: v => Z.abs g * x / Z.max 1 d :: coarsen G v | _, _ => v end.

Lemma coordinate_coarsen G : forall r, exists g d, 0 <= g /\ 0 < d /\
  forall v, coordinate r (coarsen G v) = g * coordinate r v / d.
Proof.
  induction G as [|[g d] G IH]; intros r.
  - exists 1, 1. repeat split; try lia. intros v. now rewrite Z.div_1_r, Z.mul_1_l.
  - destruct r as [|r]; [exists (Z.abs g), (Z.max 1 d)|destruct (IH r) as (g' & d' & ? & ? & E); exists g', d'];
      repeat split; try lia; intros [|x v]; cbn [coarsen]; rewrite ?coordinate_nil, ?Z.mul_0_r; try easy. apply E.
Qed.

Lemma abs_nonneg v : forall r, 0 <= coordinate r (map Z.abs v).
Proof. induction v; intros [|r]; cbn; try lia. apply IHv. Qed.

Section Relaxation.
  Variables (M : model) (R : relaxation) (G : grid).

  Definition class_named : Z -> class := lookup_or {| class_size := []; class_group := None |} (classes R).

  Definition relaxed : model :=
    let sizes := tabulate (class_count R) (fun c => map Z.abs (class_size (class_named c))) in
    let groups := tabulate (class_count R) (fun c => class_group (class_named c)) in
    {| extent := class_count R; size c := get sizes c; group c := get groups c; limit := limit M;
       size_nonneg r c := abs_nonneg _ r |}.

  Definition relax (B : bag) : bag := tally (image (lookup (class_of R)) B).

  Definition shrinks (M' : model) (X : bag) : bool :=
    forallb (fun '(i, _) =>
      match lookup (class_of R) i with
      | Some c =>
          below (size M' c) (coarsen G (size M i)) &&
          match group M' c, group M i with Some g, Some h => g =? h | Some _, None => false | None, _ => true end
      | None => true
      end) X.

  Lemma total_relax f B : total f (relax B) = total (through (lookup (class_of R)) f) B.
  Proof. unfold relax. now rewrite total_tally, total_image. Qed.

  Lemma relax_part A B : part A B -> part (relax A) (relax B).
  Proof. intros H i. unfold relax. rewrite !total_tally. now apply image_part. Qed.

  Theorem relax_fits X room B : shrinks relaxed X = true -> part B X -> fits M room B ->
    fits relaxed (coarsen G room) (relax B).
  Proof.
    unfold shrinks. rewrite forallb_forall. intros Hshrinks HX [Hp Hroom Hlimits].
    assert (Hitem : forall i, 0 < count i B -> exists n, In (i, n) X).
    { intros i Hi. apply count_listed. specialize (HX i). lia. }
    split; [exact (relax_part [] B Hp)|intros r|intros g]; rewrite total_relax.
    - destruct (coordinate_coarsen G r) as (g & d & Hg & Hd & E). rewrite E.
      transitivity (total (fun i => g * size_in M r i / d) B).
      + apply total_le; [easy|]. intros i [n Hi%Hshrinks]%Hitem. unfold through. destruct (lookup _ i).
        * apply andb_prop in Hi as [Hi _]. unfold size_in. rewrite <- E. now apply below_spec.
        * pose proof (size_in_nonneg M r i). apply Z.div_pos; nia.
      + apply (total_floor (fun i => g * size_in M r i)); try easy. rewrite total_scale. specialize (Hroom r). nia.
    - transitivity (total (member M g) B); [|apply Hlimits]. apply total_le; [easy|].
      intros i [n Hi%Hshrinks]%Hitem. pose proof (member_nonneg M g i). unfold member, through in *.
      destruct (lookup _ i) as [c|]; [|easy]. apply andb_prop in Hi as [_ Hi].
      destruct (group relaxed c), (group M i); try easy. now apply Z.eqb_eq in Hi as ->.
  Qed.
End Relaxation.

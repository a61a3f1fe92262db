(** Rules total-size, largest-group and weights: one argument, for three ways to weigh the items. *)

From Cliquepack Require Export Carry.

Record gauge := {
  weight : Z -> Z;            (* of an item *)
  heaviest : Z -> Z;          (* the most that a bin of a kind weighs, in portions *)
  portion : Z
}.

Inductive gauge_name := TotalSize (resource : nat) | LargestGroup (group : Z) | AnyItem | TableWeights.

Definition weightless : gauge := {| weight _ := 0; heaviest _ := 0; portion := 0 |}.

Section Gauge.
  Variables (M : model) (K : catalogue).

  Definition valid (X : bag) (S : stock) (g : gauge) : Prop :=
    forall t B, In t (kinds K) -> available S t = true -> part B X -> fits M (capacity K t) B ->
      total (weight g) B <= Z.abs (portion g) * heaviest g t.

  Definition named (X : bag) (table : gauge) (name : gauge_name) : gauge :=
    match name with
    | TotalSize r => {| weight := size_in M r; heaviest t := coordinate r (capacity K t); portion := 1 |}
    | LargestGroup g => {| weight := member M g; heaviest _ := 1; portion := limit M g |}
    | AnyItem => {| weight _ := 1; heaviest _ := 1; portion := total (fun _ => 1) X |}
    | TableWeights => table
    end.

  Lemma weightless_valid X S : valid X S weightless.
  Proof. intros t B _ _ _ _. cbn. now rewrite total_zero. Qed.

  Lemma named_valid X S table name : valid X S table -> valid X S (named X table name).
  Proof.
    destruct name as [r|g| |]; [| | |easy]; intros _ t B _ _ HX [_ Hroom Hlimits]; cbn [named weight heaviest portion].
    - specialize (Hroom r). lia.
    - specialize (Hlimits g). lia.
    - apply (total_part (fun _ => 1)) in HX; lia.
  Qed.

  Lemma valid_narrower X X' S S' g : part X' X -> narrower S' S -> valid X S g -> valid X' S' g.
  Proof. intros HX HS H t B Ht Hav HB. apply H; auto. intros i. now rewrite (HB i). Qed.

  (** The weight that the stock cannot carry. *)
  Definition excess (X : bag) (S : stock) (g : gauge) : Z :=
    total (weight g) X - Z.abs (portion g) * carry K S (heaviest g).

  Theorem weights_sound X S g s : valid X S g -> solves M K X S s -> excess X S g <= 0.
  Proof.
    intros Hg Hs. apply Z.le_sub_0. rewrite <- (all_packed _ _ _ _ _ Hs).
    eapply Z.le_trans; [|apply Z.mul_le_mono_nonneg_l, (carry_sound M K S X s Hs); lia].
    assert (Hbins : forall t B, In (t, B) s -> total (weight g) B <= Z.abs (portion g) * heaviest g t).
    { intros t B Hin. destruct (any_bin _ _ _ _ _ _ Hs Hin) as [[Ht Hfit] HX]. eauto using used_available. }
    clear Hs. induction s as [|[t B] s IH]; [cbn; lia|]. rewrite total_contents, total_kinds_of, Z.mul_add_distr_l.
    apply Z.add_le_mono; auto with datatypes.
  Qed.
End Gauge.

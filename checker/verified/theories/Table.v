(** Rule table-limit: no feasible bin weighs more than the table says, since none does in a relaxed problem. *)

From Cliquepack Require Export Gauge Plan Relaxation.

Record table := {
  steps : relaxation;
  table_grid : grid;
  step_weights : tree Z;
  limits : tree Z;            (* by kind *)
  table_plans : plans_by_kind
}.

Section Table.
  Variables (M : model) (K : catalogue) (T : table).

  Definition table_gauge : gauge :=
    let weights := tabulate (extent M) (through (lookup (class_of (steps T))) (lookup_or 0 (step_weights T))) in
    {| weight i := get weights i; heaviest := lookup_or 0 (limits T); portion := 1 |}.

  Definition check_table (X : bag) (S : stock) : verdict :=
    let M' := relaxed M (steps T) in
    require Hint (shrinks M (steps T) (table_grid T) M' X) ;;
    let X' := relax (steps T) X in
    each (fun t =>
      if available S t then
        let too_heavy := (lookup_or 0 (step_weights T), lookup_or 0 (limits T) t + 1) in
        list_bins M' (coarsen (table_grid T) (capacity K t)) [] X' [too_heavy] (fun _ => false)
          TableLimit (lookup_or [] (table_plans T) t)
      else Accepted) (kinds K).

  Theorem table_limit_sound X S : check_table X S = Accepted -> valid M K X S table_gauge.
  Proof.
    intros [Hshrinks%require_accepted Hkinds]%then_accepted t B Ht Havailable HX Hfit.
    apply each_accepted with (x := t) in Hkinds; [|easy]. rewrite Havailable in Hkinds.
    rewrite Z.mul_1_l. apply Z.le_ngt. intros Hheavy. apply (relax_fits _ _ _ _ _ _ Hshrinks HX) in Hfit.
    destruct (list_bins_sound _ _ _ _ _ _ _ _ _ Hkinds Hfit) as (? & _ & ?); try easy.
    - apply Hfit.
    - now apply relax_part.
    - repeat constructor. unfold meets. cbn [fst snd]. rewrite total_relax. apply Zlt_le_succ, Hheavy.
  Qed.
End Table.

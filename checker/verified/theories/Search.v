(** A search: a tree of rules that refutes a goal. *)

From Cliquepack Require Export Branch Table.

Inductive search :=
| Leaf (gauges : list gauge_name)
| Weigh (T : table) (rest : search)
| Split (kind n : Z) (few many : search)
| Pivot (pivot : Z) (gauges : list gauge_name) (plans : plans_by_kind) (branches : list (Z * bag * search))
| Node (number : Z) (rest : search).     (* only labels a failure *)

Section Search.
  Variables (M : model) (K : catalogue).

  Fixpoint check_search (p : search) (X : bag) (S : stock) (table : gauge) : verdict :=
    if void K S then Accepted else
    match p with
    | Leaf names => require Weights (existsb (fun name => 0 <? excess K X S (named M K X table name)) names)
    | Weigh T rest => check_table M K T X S ;; check_search rest X S (table_gauge M T)
    | Split t n few many => check_search few X (at_most K S t n) table ;; check_search many X (more_than K S t n) table
    | Pivot pivot names plans branches =>
        check_branch M K X S pivot (map (named M K X table) names) plans (map fst branches) ;;
        each (fun '(t, B, rest) => check_search rest (minus X B) (take K S t) table) branches
    | Node number rest => at_node number (check_search rest X S table)
    end.

  Theorem search_sound : forall p X S table, check_search p X S table = Accepted -> valid M K X S table -> refuted M K X S.
  Proof.
    fix IH 1. intros p X S table Hrun Htable s Hs.
    destruct p as [names|T rest|t n few many|pivot names plans branches|number rest];
      cbn [check_search] in Hrun; rewrite (not_void _ _ _ _ _ Hs) in Hrun; revert s Hs.
    - apply require_accepted, existsb_exists in Hrun as (name & _ & Hexcess%Z.ltb_lt).
      intros s Hs%(weights_sound _ _ _ _ _ _ (named_valid _ _ _ _ _ name Htable)). lia.
    - apply then_accepted in Hrun as [HT%table_limit_sound Hrest]. exact (IH _ _ _ _ Hrest HT).
    - apply then_accepted in Hrun as [Hfew Hmany].
      apply (split_sound M K X S t n); [apply (IH _ _ _ _ Hfew)|apply (IH _ _ _ _ Hmany)];
        revert Htable; apply valid_narrower; try easy; apply smaller_stocks.
    - apply then_accepted in Hrun as [Hbranch Hchildren]. revert Hbranch. apply branch_sound.
      { apply Forall_map, Forall_forall. intros name _. now apply named_valid. }
      induction branches as [|[[t B] rest] branches IHbranches]; [easy|].
      apply then_accepted in Hchildren as [Hrest Hothers]. intros u C [[= <- <-]|Hin] Hp; [|now apply IHbranches].
      apply (IH _ _ _ _ Hrest). revert Htable. apply valid_narrower; [|now apply smaller_stocks].
      intros i. rewrite total_minus. specialize (Hp i). lia.
    - exact (IH _ _ _ _ (at_node_accepted _ _ Hrun) Htable).
  Qed.
End Search.

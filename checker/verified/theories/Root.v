(** Rule root: rows become types, and kinds that no item fits are left out. *)

From Cliquepack Require Export Search.

Record hints := { types : relaxation; proof : search }.

Section Root.
  Variable K : catalogue.

  Definition supplied (budget : Z) (supply : Z -> option Z) : stock :=
    let length := Z.of_nat (length (kinds K)) in
    {| budget := budget; lo := tabulate length (fun _ => 0); hi := tabulate length supply |}.

  Definition useful (M : model) (X : bag) (t : Z) : bool := existsb (fun '(i, _) => below (size M i) (capacity K t)) X.

  Definition root_stock (M : model) (X : bag) (budget : Z) (supply : Z -> option Z) : stock :=
    supplied budget (fun t => if useful M X t then supply t else Some 0).

  Definition check_root (M : model) (X : bag) (budget : Z) (supply : Z -> option Z) (h : hints) : verdict :=
    let M' := relaxed M (types h) in
    require Hint (shrinks M (types h) [] M' X) ;;
    let X' := relax (types h) X in
    check_search M' K (proof h) X' (root_stock M' X' budget supply) weightless.

  Lemma relax_solves M R X S s : shrinks M R [] (relaxed M R) X = true -> solves M K X S s ->
    solves (relaxed M R) K (relax R X) S (map (fun bin => (fst bin, relax R (snd bin))) s).
  Proof.
    intros Hshrinks Hs. split; unfold kinds_of; rewrite ?map_map; try apply Hs.
    - apply Forall_map, Forall_forall. intros bin [[Ht Hfit] HX]%(any_bin _ _ _ _ _ _ Hs).
      split; [easy|]. now apply (relax_fits M R [] X).
    - intros f. rewrite total_relax, <- (all_packed _ _ _ _ _ Hs). clear Hs.
      induction s as [|[t B] s IH]; [easy|]. cbn [map]. now rewrite !total_contents, total_relax, IH.
  Qed.

  Lemma useless_empty M X t B : useful M X t = false -> fits M (capacity K t) B -> part B X -> same B [].
  Proof.
    intros Huseless Hfit HX. apply same_counts. intros i. pose proof (fits_proper _ _ _ Hfit i). specialize (HX i).
    destruct (Z.eq_dec (count i B) 0); [easy|]. destruct (count_listed i X) as [m Hin]; [lia|].
    apply not_true_iff_false in Huseless. destruct Huseless. apply existsb_exists. exists (i, m). split; [easy|].
    apply times_below_spec, (fits_copies M _ B); [easy|lia].
  Qed.

  Lemma useful_solves M X b supply s : solves M K X (supplied b supply) s ->
    solves M K X (root_stock M X b supply) (filter (fun bin => useful M X (fst bin)) s).
  Proof.
    intros Hs. pose proof (fun bin => any_bin _ _ _ _ _ bin Hs) as Hbins. set (s' := filter _ s).
    assert (same (contents s') (contents s) /\ total (cost K) (kinds_of s') <= total (cost K) (kinds_of s) /\
            forall t, count t (kinds_of s') = if useful M X t then count t (kinds_of s) else 0) as (E & Hcost & Hcount).
    { clear Hs. subst s'. induction s as [|[t B] s IH]; [repeat split; try easy; intros t; now destruct (useful M X t)|].
      destruct IH as (E & Hcost & Hcount); auto with datatypes. destruct (Hbins _ (or_introl eq_refl)) as [[_ Hfit] HX].
      pose proof (cost_nonneg K t). cbn [filter fst snd] in *.
      destruct (useful M X t) eqn:Et; (split; [intros f|split; [|intros u]]);
        rewrite ?total_contents, ?total_kinds_of, ?E, ?Hcount; try lia.
      2: now rewrite (useless_empty M X t B Et Hfit HX).
      all: decide_is u t; rewrite ?Et; [|destruct (useful M X u)]; lia. }
    split.
    - apply Forall_forall. now intros bin [?%Hbins _]%filter_In.
    - intros f. rewrite E. apply Hs.
    - rewrite Hcost. apply Hs.
    - intros t Ht. pose proof (within_range _ _ _ _ _ Hs t Ht). rewrite Hcount.
      unfold in_range, root_stock, supplied, tabulate, get in *. cbn [lo hi] in *. now destruct (useful M X t).
  Qed.

  Theorem root_sound M X b supply h : check_root M X b supply h = Accepted -> refuted M K X (supplied b supply).
  Proof.
    intros [Hshrinks%require_accepted Hsearch]%then_accepted s Hs%(relax_solves _ _ _ _ _ Hshrinks)%useful_solves.
    exact (search_sound _ _ _ _ _ _ Hsearch (weightless_valid _ _ _ _) _ Hs).
  Qed.
End Root.

(** Rule branch: every bin that the pivot could be in is dominated, or leaves a goal that is refuted. *)

From Cliquepack Require Export Dominance Gauge Plan Tally.

Section Branch.
  Variables (M : model) (K : catalogue) (X : bag) (S : stock) (pivot : Z).
  Variables (gauges : list gauge) (plans : plans_by_kind) (branches : list (Z * bag)).

  (** Tells most bags apart at the price of one comparison. *)
  Definition fingerprint : bag -> Z := total (fun i => i * i * i + 1).

  Definition check_kind (t : Z) : verdict :=
    let rest := take K S t in
    if void K rest then Accepted else
    let demands := map (fun g => (weight g, excess K X rest g)) gauges in
    let listed := map (fun '(u, B) => (u, fingerprint B, B)) branches in
    let covered B :=
      let print := fingerprint B in
      existsb (fun '(u, other, C) => (print =? other) && (u =? t) && same_bag C B) listed || dominated M K X S pivot t B in
    list_bins M (capacity K t) [(pivot, 1)] X demands covered Branch (lookup_or [] plans t).

  Definition check_branch : verdict := require Branch (0 <? count pivot X) ;; each check_kind (kinds K).

  Hypothesis gauges_valid : Forall (valid M K X S) gauges.
  Hypothesis branches_refuted : forall t B, In (t, B) branches -> proper B -> refuted M K (minus X B) (take K S t).

  Lemma check_kind_sound t B rest : check_kind t = Accepted -> led M K X S pivot ((t, B) :: rest) ->
    improvable M K X S pivot ((t, B) :: rest).
  Proof.
    unfold check_kind. intros Hrun [Hs Hpivot]. cbn [hd snd] in Hpivot.
    pose proof (take_solves _ _ _ _ _ _ _ Hs) as Hrest. rewrite (not_void _ _ _ _ _ Hrest) in Hrun.
    destruct (first_bin _ _ _ _ _ _ _ Hs) as (_ & Hfit & HX). pose proof (fits_proper _ _ _ Hfit) as Hp.
    apply list_bins_sound with (B := B) in Hrun as (C & E & [Hlisted|Hdominated]%orb_prop); try easy.
    - apply existsb_exists in Hlisted as (? & ([u D] & <- & Hin)%in_map_iff & Hmatch).
      apply andb_prop in Hmatch as [[_ ->%Z.eqb_eq]%andb_prop ED%same_bag_sound].
      destruct (branches_refuted t D Hin) with (s := rest); [intros i; now rewrite ED, E|].
      apply take_solves, (solves_same _ _ _ _ _ _ B); [intros f; now rewrite ED|easy].
    - apply (dominance_sound M K X S pivot t C rest); [|easy].
      split; [now apply (solves_same _ _ _ _ _ _ B)|cbn [hd snd]; now rewrite E].
    - apply (once_proper [pivot]).
    - intros i. specialize (Hp i). cbn [total]. decide_is i pivot; lia.
    - apply Forall_map. revert gauges_valid. apply Forall_impl. intros g Hg.
      enough (H : excess K (minus X B) (take K S t) g <= 0)
        by (unfold meets, excess in *; rewrite total_minus in H; cbn [fst snd]; lia).
      apply (weights_sound M K _ _ g rest); [|easy]. revert Hg. apply valid_narrower; [|now apply smaller_stocks].
      intros i. rewrite total_minus. specialize (Hp i). lia.
  Qed.

  (** Among the solutions there would be one of least potential, and its pivot's bin has nowhere to be. *)
  Theorem branch_sound : check_branch = Accepted -> refuted M K X S.
  Proof.
    intros [Hpivot%require_accepted%Z.ltb_lt Hkinds]%then_accepted s Hs.
    assert (exists s, led M K X S pivot s) as [s' Hled].
    { rewrite <- (all_packed _ _ _ _ _ Hs) in Hpivot. apply bin_with in Hpivot as (t & B & rest & Hperm & HB).
      exists ((t, B) :: rest). split; [now apply (solves_permuted _ _ _ _ s)|easy]. }
    clear s Hs. induction s' as [s IH] using (well_founded_induction (Wf_nat.well_founded_ltof _ (fun s => Z.to_nat (potential M K s)))).
    destruct s as [|[t B] rest]; [now destruct Hled|].
    destruct (check_kind_sound t B rest) as (s & Hbetter & Hless); [|easy|].
    - apply (each_accepted _ _ Hkinds), (first_bin _ _ _ _ _ _ _ (proj1 Hled)).
    - apply (IH s); [|easy]. pose proof (potential_nonneg _ _ _ _ _ (proj1 Hbetter)). unfold Wf_nat.ltof. lia.
  Qed.
End Branch.

(** Goals: items, and a stock of bins in which they are said not to fit. *)

From Coq Require Export Permutation.
From Cliquepack Require Export Model.

Record stock := {
  budget : Z;
  lo : array Z;               (* the fewest bins of each kind *)
  hi : array (option Z)       (* the most, if there is a limit *)
}.

(** Each bin is a kind and a bag, which may be empty. *)
Definition bins := list (Z * bag).
Definition contents (s : bins) : bag := flat_map snd s.
Definition kinds_of (s : bins) : bag := once (map fst s).

Lemma total_contents f t B s : total f (contents ((t, B) :: s)) = total f B + total f (contents s).
Proof. apply total_app. Qed.

Lemma total_kinds_of f t B s : total f (kinds_of ((t, B) :: s)) = f t + total f (kinds_of s).
Proof. unfold kinds_of, once. cbn [map total fst]. lia. Qed.

Lemma permuted_totals s s' : Permutation s s' -> same (contents s) (contents s') /\ same (kinds_of s) (kinds_of s').
Proof.
  induction 1 as [|[t B] s s' _ [E1 E2]|[t B] [u C] s|s s' s'' _ [E1 E2] _ [E3 E4]]; split; intros f;
    rewrite ?total_contents, ?total_kinds_of, ?E1, ?E2, ?E3, ?E4; lia.
Qed.

Lemma bin_with i s : 0 < count i (contents s) -> exists t B rest, Permutation s ((t, B) :: rest) /\ 0 < count i B.
Proof.
  induction s as [|[t B] s IH]; [easy|]. rewrite total_contents. intros H.
  destruct (Z.lt_ge_cases 0 (count i B)); [now exists t, B, s|].
  destruct IH as (u & C & rest & HP & HC); [lia|]. exists u, C, ((t, B) :: rest). rewrite HP. auto using perm_swap.
Qed.

Section Goal.
  Variables (M : model) (K : catalogue).

  Definition feasible (bin : Z * bag) : Prop := In (fst bin) (kinds K) /\ fits M (capacity K (fst bin)) (snd bin).

  (** Only a kind that costs something can be unlimited. *)
  Definition in_range (S : stock) (t m : Z) : Prop :=
    get (lo S) t <= m /\ match get (hi S) t with Some most => m <= most | None => 0 < cost K t end.

  Record solves (X : bag) (S : stock) (s : bins) : Prop := {
    all_feasible : Forall feasible s;
    all_packed : same (contents s) X;
    within_budget : total (cost K) (kinds_of s) <= budget S;
    within_range : forall t, In t (kinds K) -> in_range S t (count t (kinds_of s))
  }.

  Definition refuted (X : bag) (S : stock) : Prop := forall s, ~ solves X S s.

  Lemma solves_permuted X S s s' : Permutation s s' -> solves X S s -> solves X S s'.
  Proof.
    intros HP [Hf Hp Hb Hr]. destruct (permuted_totals _ _ HP) as [E1 E2].
    split; [now rewrite <- HP|intros f; now rewrite <- E1|now rewrite <- E2|intros t; rewrite <- E2; auto].
  Qed.

  Lemma contents_proper s : Forall feasible s -> proper (contents s).
  Proof.
    induction 1 as [|[t B] s [_ [HB _ _]] _ IH]; [easy|]. intros i. rewrite total_contents.
    specialize (HB i). specialize (IH i). cbn in HB. lia.
  Qed.

  Lemma first_bin X S t B rest : solves X S ((t, B) :: rest) ->
    In t (kinds K) /\ fits M (capacity K t) B /\ part B X.
  Proof.
    intros [[[Ht HB] Hrest]%Forall_cons_iff Hp _ _]. repeat (split; [easy|]).
    intros i. rewrite <- Hp, total_contents. pose proof (contents_proper _ Hrest i). lia.
  Qed.

  Lemma any_bin X S s bin : solves X S s -> In bin s -> feasible bin /\ part (snd bin) X.
  Proof.
    intros Hs (s1 & s2 & ->)%in_split. destruct bin as [t B].
    now apply (solves_permuted _ _ _ _ (Permutation_sym (Permutation_middle _ _ _))), first_bin in Hs.
  Qed.

  Lemma solves_same X S t A B rest : same A B -> solves X S ((t, B) :: rest) -> solves X S ((t, A) :: rest).
  Proof.
    intros E [[[Ht HB] Hrest]%Forall_cons_iff Hp Hb Hr]. split; try easy.
    - constructor; [split|]; eauto using fits_same.
    - intros f. now rewrite <- Hp, !total_contents, E.
  Qed.

  (** * Smaller stocks *)

  Definition update {A} (a : array A) (t : Z) (value : A) : array A :=
    tabulate (Z.of_nat (length (kinds K))) (fun u => if u =? t then value else get a u).

  Definition take (S : stock) (t : Z) : stock := {|
    budget := budget S - cost K t;
    lo := update (lo S) t (Z.max 0 (get (lo S) t - 1));
    hi := update (hi S) t (option_map (fun most => most - 1) (get (hi S) t)) |}.

  Definition at_most (S : stock) (t n : Z) : stock := {|
    budget := budget S;
    lo := lo S;
    hi := update (hi S) t (Some (match get (hi S) t with Some most => Z.min most n | None => n end)) |}.

  Definition more_than (S : stock) (t n : Z) : stock := {|
    budget := budget S;
    lo := update (lo S) t (Z.max (get (lo S) t) (n + 1));
    hi := hi S |}.

  Lemma take_solves X S t B rest : solves X S ((t, B) :: rest) -> solves (minus X B) (take S t) rest.
  Proof.
    intros [[_ Hf]%Forall_cons_iff Hp Hb Hr]. rewrite total_kinds_of in Hb. split; [easy| |cbn [take budget]; lia|].
    - intros f. rewrite total_minus, <- Hp, total_contents. lia.
    - intros u Hu. apply Hr in Hu. rewrite total_kinds_of in Hu. pose proof (once_proper (map fst rest) u).
      unfold in_range, take, update, tabulate, get, kinds_of in *. cbn [lo hi]. change (is u t) with (if u =? t then 1 else 0) in Hu.
      destruct (Z.eqb_spec u t) as [E|]; [rewrite E in *|easy]. destruct (hi S t); cbn [option_map]; lia.
  Qed.

  (** Rule split. *)
  Lemma split_sound X S t n : refuted X (at_most S t n) -> refuted X (more_than S t n) -> refuted X S.
  Proof.
    intros Hfew Hmany s [Hf Hp Hb Hr].
    destruct (Z.le_gt_cases (count t (kinds_of s)) n); [apply (Hfew s)|apply (Hmany s)]; split; try easy;
      intros u Hu%Hr; unfold in_range, at_most, more_than, update, tabulate, get in *; cbn [lo hi];
      (destruct (Z.eqb_spec u t) as [->|]; [|easy]); destruct (hi S t); lia.
  Qed.

  (** Whether the stock may still have a bin of a kind. *)
  Definition available (S : stock) (t : Z) : bool := match get (hi S) t with Some most => 0 <? most | None => true end.

  Definition narrower (S' S : stock) : Prop := forall t, available S' t = true -> available S t = true.

  Lemma smaller_stocks S t n : narrower (take S t) S /\ narrower (at_most S t n) S /\ narrower (more_than S t n) S.
  Proof.
    repeat split; intros u; unfold available, take, at_most, more_than, update, tabulate, get; cbn [hi]; try easy;
      (destruct (Z.eqb_spec u t) as [->|]; [|easy]); destruct (hi S t); cbn [option_map]; rewrite ?Z.ltb_lt; lia.
  Qed.

  Lemma used_available X S s t B : solves X S s -> In (t, B) s -> available S t = true.
  Proof.
    intros [Hf _ _ Hr] Hin. rewrite Forall_forall in Hf. destruct (Hr t (proj1 (Hf _ Hin))) as [_ H].
    apply (in_map fst), count_once in Hin. unfold available, kinds_of in *. cbn [fst] in Hin.
    destruct (get (hi S) t); [apply Z.ltb_lt; lia|easy].
  Qed.
End Goal.

(** Sorts a bag and adds up the copies of each item, so that long bags are compared in n log n steps. *)

From Cliquepack Require Export Bag.

Fixpoint merge (A : bag) : bag -> bag :=
  match A with
  | [] => fun B => B
  | (i, m) :: A' => fix merge_A B :=
      match B with
      | [] => A
      | (j, n) :: B' =>
          if i <? j then (i, m) :: merge A' B
          else if i =? j then (i, m + n) :: merge A' B' else (j, n) :: merge_A B'
      end
  end.

(** A binary counter of sorted runs. *)
Fixpoint push (run : bag) (runs : list bag) : list bag :=
  match runs with
  | [] => [run]
  | [] :: runs => run :: runs
  | other :: runs => [] :: push (merge other run) runs
  end.

Definition tally (B : bag) : bag := fold_right merge [] (fold_left (fun runs entry => push [entry] runs) B []).

Lemma total_merge f A : forall B, total f (merge A B) = total f A + total f B.
Proof.
  induction A as [|[i m] A IHA]; [easy|]. induction B as [|[j n] B IHB]; cbn in *; [lia|].
  destruct (i <? j); [|destruct (Z.eqb_spec i j) as [->|]]; cbn; rewrite ?IHA, ?IHB; cbn; lia.
Qed.

Lemma total_push f runs : forall run,
  total f (fold_right merge [] (push run runs)) = total f run + total f (fold_right merge [] runs).
Proof.
  induction runs as [|[|entry other] runs IH]; intros run; cbn [push fold_right];
    rewrite ?total_merge, ?IH, ?total_merge; cbn [total]; lia.
Qed.

Lemma total_tally f B : total f (tally B) = total f B.
Proof.
  unfold tally. rewrite <- (Z.add_0_r (total f B)). change 0 with (total f (fold_right merge [] [])).
  generalize (@nil bag). induction B as [|[i n] B IH]; intros runs; [easy|].
  cbn [fold_left]. rewrite IH, total_push. cbn. lia.
Qed.

Definition same_bag (A B : bag) : bool := forallb (fun '(_, n) => n =? 0) (tally (A ++ times (-1) B)).

Lemma same_bag_sound A B : same_bag A B = true -> same A B.
Proof.
  unfold same_bag. intros H f.
  enough (total f (tally (A ++ times (-1) B)) = 0) as E by (rewrite total_tally, total_app, total_times in E; lia).
  induction (tally _) as [|[i n] T IH]; [easy|]. apply andb_prop in H as [->%Z.eqb_eq H]. now apply IH.
Qed.

(** That a tally is sorted is tested here, which is shorter than a proof. *)
Fixpoint sorted_within (bound : Z -> Z) (B : bag) : bool :=
  match B with
  | [] => true
  | (i, n) :: B => (n <=? bound i) && match B with [] => true | (j, _) :: _ => i <? j end && sorted_within bound B
  end.

Lemma sorted_within_sound bound B i : sorted_within bound B = true ->
  count i B = 0 \/ count i B <= bound i /\ fst (hd (i, 0) B) <= i.
Proof.
  induction B as [|[j n] B IH]; [now left|]. cbn [sorted_within total hd fst].
  intros [[Hn%Z.leb_le Hnext]%andb_prop HB%IH]%andb_prop.
  destruct B as [|[k m] B]; [|apply Z.ltb_lt in Hnext]; cbn [total hd fst] in *; decide_is i j; lia.
Qed.

Definition counts_within (bound : Z -> Z) (B : bag) : bool := sorted_within bound (tally B).

Lemma counts_within_sound bound B i : counts_within bound B = true -> 0 <= bound i -> count i B <= bound i.
Proof. intros H%(sorted_within_sound _ _ i). rewrite total_tally in H. lia. Qed.

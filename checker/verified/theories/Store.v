(** Two ways to keep a function on the integers: an array, and a search tree. *)

From Cliquepack Require Export Verdict.

(** To Coq an array is the function itself. The extracted program stores its values from 0 to length - 1, and stops
    without a verdict if it is asked for another. So no proof has to mind a length. *)
Definition array (A : Type) := Z -> A.
Definition tabulate {A} (length : Z) (f : Z -> A) : array A := f.
Definition get {A} (a : array A) (i : Z) : A := a i.

(** Hints are immutable data, so they use trees. Any tree gives some function, sorted or not. *)
Inductive tree (A : Type) := Tip | Fork (left : tree A) (key : Z) (value : A) (right : tree A).
Arguments Tip {A}.
Arguments Fork {A}.

Fixpoint lookup {A} (t : tree A) (i : Z) : option A :=
  match t with
  | Tip => None
  | Fork l key value r => if i =? key then Some value else lookup (if i <? key then l else r) i
  end.

Definition lookup_or {A} (default : A) (t : tree A) (i : Z) : A :=
  match lookup t i with Some value => value | None => default end.

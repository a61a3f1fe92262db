(** Prints the main theorem, and all that it assumes. *)

From Cliquepack Require Import Checker.

Check check_sound : Spec.sound (fun I c h => check I c h = Accepted).
Print Assumptions check_sound.

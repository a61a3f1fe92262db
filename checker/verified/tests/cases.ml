(** Reads the cases of a test from standard input. *)

(** A case is a line with the lengths of an instance and a certificate, and then these two. *)
let rec each test =
  match input_line stdin with
  | exception End_of_file -> ()
  | lengths ->
    Scanf.sscanf lengths "%d %d" (fun first second ->
        let instance = really_input_string stdin first in
        test ~instance ~certificate:(really_input_string stdin second));
    each test

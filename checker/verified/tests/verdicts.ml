(** Prints the exit status of cliquepack-verify for each case, without a process for each. *)

let () =
  Cases.each (fun ~instance ~certificate ->
      match Verify.texts ~instance ~certificate [] with
      | Proven _ -> print_string "0\n"
      | Rejected cause -> Printf.printf "1 %s\n" cause
      | Bad_instance cause -> Printf.printf "2 %s\n" cause
      | Undecided cause -> Printf.printf "3 %s\n" cause)

(** The cliquepack-verify command. It exits with 0 only if the verified checker accepts. Trusted. *)

open Verified

let help = {|Checks a certificate with a program that is proved correct in Coq.

Usage: cliquepack-verify INSTANCE.json CERTIFICATE [--epsilon E | --optimal]

One of the two files may be -, for standard input. The scheme's record is not checked.

Options:
      --epsilon E  Demand a cost of at most (1+E)*OPT + the dearest bin, or a load of at most (1+E)*OPT
      --optimal    Demand an optimal packing
  -h, --help       Print this help

Exit status:
  0  The claim is proven
  1  The certificate is rejected
  2  Bad usage, a bad instance or an unreadable file
  3  Undecided: a limit on work or memory was reached|}

let stop code message =
  prerr_endline ((match code with 1 -> "rejected: " | 2 -> "error: " | _ -> "undecided: ") ^ message);
  exit code

(** Runs a step whose faults are those of the file or flag [what]. *)
let blaming code what step = try step () with Json.Fault cause | Sys_error cause -> stop code (what ^ ": " ^ cause)

let rec parse files demands = function
  | [] -> (List.rev files, demands)
  | "--" :: rest -> (List.rev_append files rest, demands)
  | ("-h" | "--help") :: _ -> print_endline help; exit 0
  | "--optimal" :: rest -> parse files (Spec.Optimal :: demands) rest
  | "--epsilon" :: text :: rest ->
    parse files (Within (blaming 2 "--epsilon" (fun () -> Number.to_coq (Number.rational (String text)))) :: demands) rest
  | flag :: rest when String.starts_with ~prefix:"--epsilon=" flag -> parse files demands ("--epsilon" :: Number.after 10 flag :: rest)
  | flag :: _ when Number.starts '-' flag && flag <> "-" -> stop 2 ("unknown or incomplete option " ^ flag)
  | file :: rest -> parse (file :: files) demands rest

let contents path =
  let channel = if path = "-" then stdin else open_in_bin path and text = Buffer.create 65536 in
  try while true do Buffer.add_channel text channel 65536 done; "" with End_of_file -> Buffer.contents text

let verify instance_path certificate_path demands =
  let instance = blaming 2 instance_path (fun () -> Instance.read (Json.parse (contents instance_path))) in
  let text = blaming 2 certificate_path (fun () -> contents certificate_path) in
  let json = try Ok (Json.parse text) with Json.Fault cause -> Error cause in
  blaming 2 instance_path (fun () -> Elaborator.Admission.instance instance (Result.to_option json));
  blaming 1 certificate_path @@ fun () ->
  let json = match json with Ok json -> json | Error cause -> raise (Json.Fault cause) in
  Elaborator.Admission.certificate instance json;
  let version = Claim.version json in
  let instance = Instance.to_coq (if version = 1 then Instance.itemised instance else instance) in
  let claim, proof = Claim.read instance ~demands json in
  match Checker.check instance claim (Elaborator.Hints.make ~version instance claim proof) with
  | Accepted -> print_endline ("verified: " ^ Claim.describe claim)
  | failure -> stop (if Elaborator.Failure.is_undecided failure then 3 else 1) (certificate_path ^ ": " ^ Elaborator.Failure.describe failure)

let () =
  match parse [] [] (List.tl (Array.to_list Sys.argv)) with
  | [ instance; certificate ], (([] | [ _ ]) as demands) when (instance, certificate) <> ("-", "-") -> (
      try verify instance certificate demands with
      | Stack_overflow -> stop 3 "the stack is too small; raise it with ulimit -s"
      | Out_of_memory -> stop 3 "there is not enough memory")
  | _ -> stop 2 "give an instance, a certificate and at most one demand\nTry 'cliquepack-verify --help'."

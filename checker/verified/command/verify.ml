(** From two texts to a verdict. A claim is proven only if the verified checker accepts it. Trusted.

    The elaborator gets only immutable values. It returns hints, or refuses the files. *)

open Verified

type outcome = Proven of Spec.claim | Rejected of string | Bad_instance of string | Undecided of string

let attempt step input = try Ok (step input) with Json.Fault cause -> Error cause

(** The instance, the claim, and the hints for it. *)
let prepare instance demands json =
  Elaborator.Admission.certificate instance json;
  let version = Claim.version json in
  let instance = Instance.to_coq (if version = 1 then Instance.itemised instance else instance) in
  let claim, proof = Claim.read instance ~demands json in
  (instance, claim, Elaborator.Hints.make ~version instance claim proof)

let texts ~instance ~certificate demands =
  try
    let json = attempt Json.parse certificate in
    let read text =
      let instance = Instance.read (Json.parse text) in
      Elaborator.Admission.instance instance (Result.to_option json);
      instance in
    match attempt read instance with
    | Error cause -> Bad_instance cause
    | Ok instance ->
      match Result.bind json (attempt (prepare instance demands)) with
      | Error cause -> Rejected cause
      | Ok (instance, claim, hints) ->
        match Checker.check instance claim hints with
        | Accepted -> Proven claim
        | failure when Elaborator.Failure.is_undecided failure -> Undecided (Elaborator.Failure.describe failure)
        | failure -> Rejected (Elaborator.Failure.describe failure)
  with
  | Stack_overflow | Out_of_memory -> Undecided "the stack or the memory is too small"
  | Invalid_argument cause -> Undecided ("a fault of this program: " ^ cause)

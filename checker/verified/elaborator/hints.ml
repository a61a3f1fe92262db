(** Turns the proof of a certificate, of either version, into hints for the verified checker. *)

open Json
open Verified

(** Version 1's rule largest-group, for which an item without a group is a group of one. *)
let largest_group (types : Types.t) =
  let members = Array.make types.groups Z.zero in
  let join count group = members.(Z.to_int group) <- Z.add members.(Z.to_int group) count in
  Array.iter2 (fun (piece : Types.piece) count -> Option.iter (join count) piece.group) types.pieces types.counts;
  let most = Array.fold_left Z.max Z.zero members in
  match List.find_opt (fun (_, count) -> Z.equal count most) (Types.indexed members) with
  | Some (group, _) -> Gauge.LargestGroup (Z.of_int group)
  | None -> AnyItem

let omitted (instance : Spec.instance) proof =
  let omitted = Array.make (List.length instance.rows) false in
  Option.fold (find "omit" proof) ~none:[] ~some:list |> List.iter (fun name ->
      let row = Number.index "row" ~below:(Array.length omitted) name in
      demand (not omitted.(row)) "root: a row is omitted twice";
      omitted.(row) <- true);
  fun row -> omitted.(Z.to_int row)

let make ~version instance claim proof : Root.hints =
  let instance, budget = Checker.question instance claim in
  let hints ~omitted search =
    let types = Types.make instance ~omitted in
    Root.{ types = Types.relaxation types.of_row types.pieces; proof = search types } in
  let search tables (types : Types.t) =
    let useful kind = Array.exists (fun (piece : Types.piece) -> Vector.below piece.size (types.catalogue.capacity kind)) types.pieces in
    let stock = Root.supplied types.catalogue budget (fun kind -> if useful kind then instance.supply kind else Some Z.zero) in
    Nodes.read ~version types stock ~tables ~nodes:(field "nodes" proof) in
  let plain gauge = only [ "rule" ] proof; hints ~omitted:(fun _ -> false) (fun types -> Search.Leaf [ gauge types ]) in
  if version > 1 then begin
    only [ "omit"; "tables"; "nodes" ] proof;
    hints ~omitted:(omitted instance proof) (search (Option.value (find "tables" proof) ~default:(List [])))
  end else match field "rule" proof with
    | String "total-size" -> plain (fun _ -> TotalSize O)
    | String "largest-group" -> plain largest_group
    | String "search" ->
      only [ "rule"; "tables"; "nodes" ] proof;
      demand (Z.sign budget >= 0) "proof-tree: a search cannot prove a lower bound of 0";
      hints ~omitted:(fun item -> Z.sign (instance.size item Z.zero).coq_Qnum = 0) (search (field "tables" proof))
    | _ -> fault "expected the rule total-size, largest-group or search"

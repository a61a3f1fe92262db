(** A certificate's table as a relaxation of the types to its steps. *)

open Json
open Verified

type step = { members : int list; weight : Z.t; pool : Z.t option }

type t = {
  steps : step list;  (** each with all the types that take it *)
  least : Z.t list list;  (** the size of each step *)
  grid : Z.t option;
  limits : Z.t list;
}

(** In version 1 a step names one type, and has the types of its pool up to the next step's size. *)
let widen (types : Types.t) pool_of steps =
  let size index = List.hd types.pieces.(index).size in
  let steps = Array.of_list steps in
  let named step = size (List.hd step.members) in
  demand (distinct (Array.to_list (Array.map (fun step -> (named step, step.pool)) steps))) "table-limit: two steps of one pool have the same size";
  let pending = ref (List.sort (fun (_, a) (_, b) -> Z.compare (named a) (named b)) (Types.indexed steps)) in
  let reached = Hashtbl.create 16 and members = Array.make (Array.length steps) [] in
  for index = Array.length types.pieces - 1 downto 0 do
    let rec advance = function
      | (number, step) :: rest when Z.leq (named step) (size index) -> Hashtbl.replace reached step.pool number; advance rest
      | rest -> rest in
    pending := advance !pending;
    Option.iter (fun number -> members.(number) <- index :: members.(number)) (Hashtbl.find_opt reached (pool_of index))
  done;
  Array.to_list (Array.map2 (fun step members -> { step with members }) steps members)

let read ~version (types : Types.t) json =
  let classic = version = 1 in
  only [ "groups"; "steps"; "grid"; (if classic then "limit" else "limits") ] json;
  let bounded json =
    let value = Number.integer json in
    demand (Z.numbits value <= if classic then 40 else 60) "table-limit: a weight or a limit is too large";
    value in
  let limits = if classic then [ bounded (field "limit" json) ] else map bounded (field "limits" json) in
  demand (List.compare_lengths limits types.catalogue.kinds = 0) "table-limit: each kind needs one limit";
  let grid = Option.map Number.integer (find "grid" json) in
  demand (grid <> Some Z.zero) "table-limit: the grid is 0";
  let kept = Hashtbl.create 16 in
  list (field "groups" json) |> List.iter (fun name ->
      let group = types.pieces.(Types.named types name).group in
      demand (group <> None && not (Hashtbl.mem kept group)) "table-limit: a kept group is lone, or repeated";
      Hashtbl.add kept group ());
  let pool_of index = if Hashtbl.mem kept types.pieces.(index).group then types.pieces.(index).group else None in
  let step json =
    let names, weight = pair json in
    let members = List.sort_uniq Int.compare (List.rev_map (Types.named types) (if classic then [ names ] else list names)) in
    match List.sort_uniq compare (List.rev_map pool_of members) with
    | [ pool ] -> { members; weight = bounded weight; pool }
    | _ -> fault "table-limit: a step needs types, and of one pool" in
  let steps = map step (field "steps" json) in
  let size index = types.pieces.(index).size in
  let least step = List.fold_left (fun least index -> List.map2 Z.min least (size index)) (size (List.hd step.members)) step.members in
  demand (distinct (List.concat_map (fun step -> step.members) steps)) "table-limit: a type is in two steps";
  { steps = (if classic then widen types pool_of steps else steps); least = List.map least steps; grid; limits }

let weights (types : Types.t) table =
  let weights = Array.make (Array.length types.pieces) Z.zero in
  List.iter (fun step -> List.iter (fun index -> weights.(index) <- step.weight) step.members) table.steps;
  weights

(** Large steps come first, but those of a kept group stay together, so that a ceiling can hold it to its limit. *)
let ordered room steps =
  let smallest = Hashtbl.create 16 in
  let steps = List.rev_map (fun (step, size) -> (Types.bulk room size, step, size)) steps in
  let least pool = Option.value (Hashtbl.find_opt smallest pool) ~default:infinity in
  List.iter (fun (bulk, step, _) -> Hashtbl.replace smallest step.pool (Float.min bulk (least step.pool))) steps;
  let keyed (bulk, step, size) = (((if step.pool = None then bulk else least step.pool), step.pool, bulk), (step, size)) in
  Array.of_list (List.rev_map snd (List.sort (fun (a, _) (b, _) -> compare a b) (List.rev_map keyed steps)))

(** The hint for a table that is introduced when [counts] of each type and a [stock] are left. [known] has the
    plans so far, as a search that splits repeats a few tables many times. *)
let hint ~known (types : Types.t) counts stock table : Table.table =
  let table_grid = match table.grid with
    | Some grid -> List.map (fun largest -> if Z.sign largest = 0 then (Z.one, Z.one) else (grid, largest)) types.largest
    | None -> [] in
  let coarse = Relaxation.coarsen table_grid in
  let weighty = List.filter (fun (step, _) -> Z.sign step.weight > 0) (List.combine table.steps table.least) in
  let steps = Array.map (fun (step, size) -> (step, coarse size)) (ordered types.largest weighty) in
  let class_of = Array.make (Array.length types.pieces) None in
  Array.iteri (fun number (step, _) -> List.iter (fun index -> class_of.(index) <- Some number) step.members) steps;
  let good (step, size) =
    let count = List.fold_left (fun sum index -> Z.add sum counts.(index)) Z.zero step.members in
    let group = Option.map (fun group -> (group, types.limit group)) step.pool in
    Plans.{ size; weight = step.weight; group; count = Option.fold step.pool ~none:count ~some:(fun group -> Z.min count (types.limit group)) } in
  let goods = Array.to_list (Array.map good steps) in
  let planned limit room =
    let key = (limit, room, goods) in
    if not (Hashtbl.mem known key) then Hashtbl.add known key (Plans.for_table ~limit room goods);
    Hashtbl.find known key in
  let plans kind limit =
    (Z.to_int kind, if Goal.available stock kind then planned limit (coarse (types.catalogue.capacity kind)) else []) in
  { steps = Types.relaxation class_of (Array.map (fun (step, size) -> Types.{ size; group = step.pool }) steps);
    table_grid;
    step_weights = Types.tree (Types.indexed (Array.map (fun (step, _) -> step.weight) steps));
    limits = Types.tree (Types.indexed (Array.of_list table.limits));
    table_plans = Types.tree (List.map2 plans types.catalogue.kinds table.limits) }

(** A certificate's list of nodes as a search. This also enforces the rules of shape on which no truth rests. *)

open Json
open Verified

(** The walk down the tree. *)
type walk = {
  version : int;
  types : Types.t;
  nodes : Json.t option array;  (** those that no node has named yet *)
  tables : Tables.t option array;  (** likewise *)
  counts : Z.t array;  (** the items of each type that are left *)
  members : Z.t array;  (** and of each group *)
  known : (Z.t * Z.t list * Plans.good list, Plan.plan list) Hashtbl.t;  (** the plans for tables so far *)
}

let use what entries index =
  match entries.(index) with
  | Some entry -> entries.(index) <- None; entry
  | None -> fault "proof-tree: %s %d is named twice" what index

let add walk sign bin =
  bin |> List.iter (fun (index, copies) ->
      let raise counts index = counts.(Z.to_int index) <- Z.add counts.(Z.to_int index) (Z.mul sign copies) in
      raise walk.counts index;
      Option.iter (raise walk.members) walk.types.pieces.(Z.to_int index).group)

let rec natural n = if n = 0 then Datatypes.O else S (natural (n - 1))

(** The gauges that could make a goal plainly true with one of these stocks. *)
let gauges walk stocks =
  let catalogue = walk.types.catalogue in
  let bins = List.filter_map (fun stock ->
      if Carry.void catalogue stock then None else Some (Carry.carry catalogue stock (fun _ -> Z.one))) stocks in
  let crowded = match bins with
    | [] -> []
    | first :: others ->
      let fewest = List.fold_left Z.min first others and crowded = ref [] in
      walk.members |> Array.iteri (fun group members ->
          if Z.gt members fewest && Z.gt members (Z.mul fewest (walk.types.limit (Z.of_int group))) then
            crowded := Gauge.LargestGroup (Z.of_int group) :: !crowded);
      if Z.sign fewest = 0 then Gauge.AnyItem :: !crowded else !crowded in
  (Gauge.TableWeights :: List.mapi (fun r _ -> Gauge.TotalSize (natural r)) walk.types.largest) @ crowded

let plans walk weights =
  let good index (piece : Types.piece) =
    let group = Option.map (fun group -> (group, walk.types.limit group)) piece.group in
    Plans.{ size = piece.size; weight = weights.(index); count = walk.counts.(index); group } in
  let goods = Array.to_list (Array.mapi good walk.types.pieces) and catalogue = walk.types.catalogue in
  Types.tree (List.map (fun kind -> (Z.to_int kind, Plans.for_branch (catalogue.capacity kind) goods)) catalogue.kinds)

let kind walk json = Z.of_int (Number.index "kind" ~below:(List.length walk.types.catalogue.kinds) (field "kind" json))
let named walk json = Z.of_int (Types.named walk.types json)

(** The kind, bin and node of a branch. Below a void goal, which is not [live], any bin will do. *)
let branch walk ~live json =
  let classic = walk.version = 1 in
  only (if classic then [ "bin"; "node" ] else [ "kind"; "items"; "node" ]) json;
  let listed =
    if classic then map (fun name -> (named walk name, Z.one)) (field "bin" json)
    else map (fun json -> let name, copies = pair json in (named walk name, Number.integer copies)) (field "items" json) in
  let bin = Tally.tally listed in
  let is_left (index, copies) = Z.sign copies > 0 && Z.leq copies walk.counts.(Z.to_int index) in
  demand (not live || (bin <> [] && List.for_all is_left bin && (classic || List.compare_lengths bin listed = 0)))
    "branch: a bin is empty, names a type twice, or has items that are not left";
  (((if classic then Z.zero else kind walk json), bin), field "node" json)

(** The search from a node on. [inherited] has the plans that suit its parent's table. *)
let rec search walk index stock ~live ~inherited : Search.search =
  let json = use "node" walk.nodes index and catalogue = walk.types.catalogue in
  only ([ "table"; "pivot"; "branches" ] @ if walk.version = 1 then [] else [ "split" ]) json;
  let live = live && not (Carry.void catalogue stock) in
  let table = find "table" json |> Option.map (fun name ->
      use "table" walk.tables (Number.index "table" ~below:(Array.length walk.tables) name)) in
  let inherited = Option.fold table ~none:inherited ~some:(fun table -> lazy (plans walk (Tables.weights walk.types table))) in
  let child name stock =
    let later = Number.index "node" ~below:(Array.length walk.nodes) name in
    demand (later > index) "proof-tree: a node names one that is not later";
    search walk later stock ~live ~inherited in
  let rule : Search.search = match (find "pivot" json, find "branches" json, find "split" json) with
    | None, None, None -> Leaf (gauges walk [ stock ])
    | None, None, Some split ->
      only [ "kind"; "at"; "nodes" ] split;
      let kind = kind walk split and at = Number.integer (field "at" split) and few, many = pair (field "nodes" split) in
      Split (kind, at, child few (Goal.at_most catalogue stock kind at), child many (Goal.more_than catalogue stock kind at))
    | Some pivot, Some branches, None ->
      demand (walk.version > 1 || Z.sign stock.Goal.budget > 0) "branch: a node has a pivot, but no bin is left";
      let branches = map (branch walk ~live) branches and plans = if live then Lazy.force inherited else Tip in
      demand (not live || distinct (List.rev_map fst branches)) "branch: a bin is repeated";
      let follow ((kind, bin), name) =
        add walk Z.minus_one bin;
        let rest = child name (Goal.take catalogue stock kind) in
        add walk Z.one bin;
        ((kind, bin), rest) in
      Pivot (named walk pivot, gauges walk (List.map (Goal.take catalogue stock) catalogue.kinds), plans, List.map follow branches)
    | _ -> fault "\"pivot\" and \"branches\" must come together, and without \"split\"" in
  Node (Z.of_int index, match table with Some table when live -> Weigh (Tables.hint ~known:walk.known walk.types walk.counts stock table, rule) | _ -> rule)

let read ~version (types : Types.t) stock ~tables ~nodes =
  let unused entries = Array.map Option.some (Array.of_list entries) and zeros length = Array.make length Z.zero in
  let walk = {
    version; types; nodes = unused (list nodes); tables = unused (map (Tables.read ~version types) tables);
    counts = zeros (Array.length types.pieces); members = zeros types.groups; known = Hashtbl.create 16 } in
  Array.iteri (fun index count -> add walk count [ (Z.of_int index, Z.one) ]) types.counts;
  demand (Array.length walk.nodes > 0) "proof-tree: there is no node 0";
  let proof = search walk 0 stock ~live:true ~inherited:(lazy (plans walk (zeros (Array.length types.pieces)))) in
  demand (Array.for_all Option.is_none walk.nodes) "proof-tree: a node is never named";
  demand (Array.for_all Option.is_none walk.tables) "proof-tree: a table is never named";
  proof

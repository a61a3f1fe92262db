(** The root of a search: its items, sorted into types. *)

open Verified

(** Equal items: a type, or a step of a table. *)
type piece = { size : Z.t list; group : Z.t option }

type t = {
  pieces : piece array;  (** the types, largest first *)
  counts : Z.t array;
  of_row : int option array;
  limit : Z.t -> Z.t;
  groups : int;  (** groups are numbered below this *)
  catalogue : Model.catalogue;
  largest : Z.t list;  (** the largest capacity in each resource *)
}

(** A search tree of entries that are sorted by key. *)
let tree entries =
  let entries = Array.of_list entries in
  let rec between first last =
    if first > last then Store.Tip else
      let middle = (first + last) / 2 in
      let key, value = entries.(middle) in
      Fork (between first (middle - 1), Z.of_int key, value, between (middle + 1) last) in
  between 0 (Array.length entries - 1)

let indexed values = List.init (Array.length values) (fun index -> (index, values.(index)))

(** Relaxes item i to the piece [class_of.(i)], or drops it. *)
let relaxation class_of pieces : Relaxation.relaxation =
  let kept (item, piece) = Option.map (fun piece -> (item, Z.of_int piece)) piece in
  { class_of = tree (List.filter_map kept (indexed class_of));
    classes = tree (indexed (Array.map (fun piece -> Relaxation.{ class_size = piece.size; class_group = piece.group }) pieces));
    class_count = Z.of_int (Array.length pieces) }

(** What share of a room a size takes, without overflow. *)
let share size room =
  let excess = max 0 (Z.numbits room - 60) in
  Z.to_float (Z.shift_right (Z.min size (Z.succ room)) excess) /. Float.max 1. (Z.to_float (Z.shift_right room excess))

let bulk room size = List.fold_left2 (fun sum size room -> sum +. share size room) 0. size room

let make (instance : Spec.instance) ~omitted =
  let model = Scaling.scaled_model instance and catalogue = Scaling.scaled_catalogue instance in
  let largest = List.fold_left (fun most kind -> List.map2 Z.max most (catalogue.capacity kind))
      (catalogue.capacity Z.zero) catalogue.kinds in
  let rows = List.length instance.rows in
  let present = List.filter (fun (row, count) -> Z.sign count > 0 && not (omitted row)) instance.rows in
  let members = Array.make rows Z.zero in
  let join count group = members.(Z.to_int group) <- Z.add members.(Z.to_int group) count in
  List.iter (fun (row, count) -> Option.iter (join count) (model.group row)) present;
  let entry (row, count) =
    let size = model.size row and binding group = if Z.gt members.(Z.to_int group) (model.limit group) then Some group else None in
    (bulk largest size, { size; group = Option.bind (model.group row) binding }, Z.to_int row, count) in
  let by_piece a b = match List.compare Z.compare b.size a.size with 0 -> Option.compare Z.compare a.group b.group | order -> order in
  let order (bulk, a, _, _) (other, b, _, _) = match Float.compare other bulk with 0 -> by_piece a b | order -> order in
  let of_row = Array.make rows None in
  let add (number, types) (_, piece, row, count) =
    let number, types = match types with
      | (last, earlier) :: rest when by_piece last piece = 0 -> (number, (last, Z.add earlier count) :: rest)
      | _ -> (number + 1, (piece, count) :: types) in
    of_row.(row) <- Some number;
    (number, types) in
  let types = Array.of_list (List.rev (snd (List.fold_left add (-1, []) (List.sort order (List.rev_map entry present))))) in
  let above most (piece, _) = Option.fold piece.group ~none:most ~some:(fun group -> max most (Z.to_int group + 1)) in
  { pieces = Array.map fst types; counts = Array.map snd types; of_row; limit = model.limit;
    groups = Array.fold_left above 0 types; catalogue; largest }

(** The type that a certificate names by a row. *)
let named types json =
  let row = Number.index "row" ~below:(Array.length types.of_row) json in
  match types.of_row.(row) with Some index -> index | None -> Json.fault "proof-tree: %d is not a row of the search" row

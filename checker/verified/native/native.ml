(** What stands in for Coq's integers and arrays. Trusted. *)

type t = Z.t

(* Zarith keeps a number that fits in a machine word as that word, and compares through a call to C. *)
let[@inline] are_words (a : t) (b : t) = Obj.is_int (Obj.repr a) && Obj.is_int (Obj.repr b)
let[@inline] word (a : t) : int = Obj.magic a
let[@inline] leq a b = if are_words a b then word a <= word b else Z.leq a b
let[@inline] lt a b = if are_words a b then word a < word b else Z.lt a b
let[@inline] equal a b = if are_words a b then word a = word b else Z.equal a b
let[@inline] min a b = if leq a b then a else b
let[@inline] max a b = if leq a b then b else a
let zero = Z.of_int 0
let one = Z.of_int 1
let add = Z.add
let sub = Z.sub
let mul = Z.mul
let neg = Z.neg
let abs = Z.abs
let gcd = Z.gcd

(** As in Coq: rounds down, and gives 0 for a divisor of 0. *)
let div a b = if equal b zero then zero else Z.fdiv a b

let twice a = add a a
let twice_plus_one a = add (twice a) one

let by_last_bit odd even is_one p =
  if equal p one then is_one () else if Z.is_odd p then odd (Z.shift_right p 1) else even (Z.shift_right p 1)

let by_sign is_zero positive negative a =
  if equal a zero then is_zero () else if lt zero a then positive a else negative (neg a)

(** Nothing writes to a table once it is made. An index out of range raises an exception. *)
type 'a table = 'a array

let tabulate length f = Array.init (Z.to_int (max zero length)) (fun i -> f (Z.of_int i))
let[@inline] get (table : 'a table) i = table.(Z.to_int i)

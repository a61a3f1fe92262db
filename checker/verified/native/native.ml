(** What stands in for Coq's integers and arrays. Trusted. *)

type t = Z.t

(* Zarith keeps a number that fits in a machine word as that word. These functions save a call for such numbers. *)
let[@inline] is_word value = Obj.is_int (Obj.repr value)
let[@inline] word value : int = Obj.magic value
let[@inline] leq a b = if is_word a && is_word b then word a <= word b else Z.leq a b
let[@inline] lt a b = if is_word a && is_word b then word a < word b else Z.lt a b
let[@inline] equal a b = if is_word a && is_word b then word a = word b else Z.equal a b
let[@inline] min a b = if leq a b then a else b
let[@inline] max a b = if leq a b then b else a

(** A sum of two words has overflowed if its sign is that of neither. *)
let[@inline] add a b =
  if is_word a && is_word b then
    let sum = word a + word b in
    if (sum lxor word a) land (sum lxor word b) >= 0 then Z.of_int sum else Z.add a b
  else Z.add a b

let[@inline] sub a b =
  if is_word a && is_word b && word a lor word b >= 0 then Z.of_int (word a - word b) else Z.sub a b

let zero = Z.of_int 0
let one = Z.of_int 1
let mul = Z.mul
let neg = Z.neg
let abs = Z.abs
let gcd = Z.gcd

(** As in Coq: rounds down, and gives 0 for a divisor of 0. *)
let div a b = if equal b one then a else if equal b zero then zero else Z.fdiv a b

let[@inline] twice a = add a a
let[@inline] twice_plus_one a = add (twice a) one

let by_last_bit odd even is_one p =
  if equal p one then is_one () else if Z.is_odd p then odd (Z.shift_right p 1) else even (Z.shift_right p 1)

let by_sign is_zero positive negative a =
  if equal a zero then is_zero () else if lt zero a then positive a else negative (neg a)

(** Nothing writes to a table once it is made. An index out of range raises an exception. *)
type 'a table = Cells of cell array [@@unboxed]

(** Any value but a float, as the compiler can see, so that it reads a cell without a test. *)
and cell = unit option

let[@inline] get (Cells cells : 'a table) i : 'a = Obj.magic cells.(if is_word i then word i else -1)

(** A word that replaces a word needs no notice to the garbage collector. *)
let tabulate length (f : t -> 'a) : 'a table =
  let cells = Array.make (Z.to_int (max zero length)) None in
  for i = 0 to Array.length cells - 1 do
    let value = f (Z.of_int i) in
    if is_word value then (Obj.magic cells : int array).(i) <- word value else cells.(i) <- Obj.magic value
  done;
  Cells cells

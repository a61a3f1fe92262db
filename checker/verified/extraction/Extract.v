(** Turns the checker into OCaml. Each directive below is trusted, with what it names in native.ml. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Cliquepack Require Import Checker.

Extract Inductive positive => "Native.t" ["Native.twice_plus_one" "Native.twice" "Native.one"] "Native.by_last_bit".
Extract Inductive Z => "Native.t" ["Native.zero" "" "Native.neg"] "Native.by_sign".

Extract Inlined Constant Pos.mul => "Native.mul".
Extract Inlined Constant Z.add => "Native.add".
Extract Inlined Constant Z.sub => "Native.sub".
Extract Inlined Constant Z.opp => "Native.neg".
Extract Inlined Constant Z.abs => "Native.abs".
Extract Inlined Constant Z.mul => "Native.mul".
Extract Inlined Constant Z.div => "Native.div".
Extract Inlined Constant Z.gcd => "Native.gcd".
Extract Inlined Constant Z.min => "Native.min".
Extract Inlined Constant Z.max => "Native.max".
Extract Inlined Constant Z.leb => "Native.leq".
Extract Inlined Constant Z.ltb => "Native.lt".
Extract Inlined Constant Z.eqb => "Native.equal".
Extract Inlined Constant Z.eq_dec => "Native.equal".

Extract Constant array "'a" => "'a Native.table".
Extract Inlined Constant tabulate => "Native.tabulate".
Extract Inlined Constant get => "Native.get".

Extraction Blacklist List.
Separate Extraction check question.

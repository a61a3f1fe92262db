"""Weakens one check of the verified checker at a time, and fails unless Coq then refuses a proof."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

THEORIES = Path(__file__).resolve().parents[1] / "_build/default/theories"

WEAKENINGS = [
    ("a group may pass its limit", "Packing", "counts_within (limit M)", "counts_within (fun g => limit M g + 1)"),
    ("one bin more than the supply", "Packing", "count t used <=? most", "count t used <=? most + 1"),
    ("a bound rounds up one unit too far", "Units", "Qceiling (q / unit) - 1", "Qceiling (q / unit) - 2"),
    ("a leaf may be exactly full", "Search", "0 <? excess K X S", "-1 <? excess K X S"),
    ("a split skips a number of bins", "Search", "(more_than K S t n) table", "(more_than K S t (n + 1)) table"),
    ("a bin may pass a table's limit by 1", "Table", "(limits T) t + 1", "(limits T) t + 2"),
    ("the pivot need not be left", "Branch", "(0 <? count pivot X)", "(-1 <? count pivot X)"),
    ("a kind of equal cost dominates", "Dominance", "(cost K u <? cost K t)", "(cost K u <? cost K t + 1)"),
    ("a kind of limited supply dominates", "Dominance", "Some _ => false end &&", "Some _ => true end &&"),
    ("an item of size 0 may be exchanged", "Dominance", "&& (0 <? bulk i)) out", "&& (-1 <? bulk i)) out"),
    ("a group may come back above its limit", "Dominance", "g j <=? limit M g)", "g j <=? limit M g + 1)"),
    ("a listing drops a bin at its ceiling", "Listing", "(column g) <? need g)", "(column g) <? need g + 1)"),
]
"""What is let through, the file, and the text before and after. Each keeps the shape of the term, so that a proof
fails on what it says."""


def refused_lemma(module: str, text: str) -> str | None:
    """The lemma whose proof Coq refuses if a file has this text. A fault outside a proof does not count."""
    with tempfile.TemporaryDirectory() as folder:
        for compiled in THEORIES.glob("*.vo"):
            shutil.copyfile(compiled, Path(folder, compiled.name))
        Path(folder, f"{module}.v").write_text(text)
        command = ["coqc", "-noglob", "-R", ".", "Cliquepack", f"{module}.v"]
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    error = re.search(r"line (\d+), characters (\d+)-\d+:\nError", result.stderr)
    if not error:
        return None
    lines = text.splitlines()[: int(error[1])]
    before = "\n".join([*lines[:-1], lines[-1][: int(error[2])]])
    in_proof = before.rfind("Proof.") > before.rfind("Qed.")
    return str(re.findall(r"(?:Lemma|Theorem) (\w+)", before)[-1]) if in_proof else None


def main() -> None:
    for what, module, sound, weak in WEAKENINGS:
        text = (THEORIES / f"{module}.v").read_text()
        if text.count(sound) != 1:
            sys.exit(f"{module}.v must have {sound!r} once")
        lemma = refused_lemma(module, text.replace(sound, weak))
        if lemma is None:
            sys.exit(f"{what}: no proof in {module}.v fails")
        print(f"{what}: {module}.{lemma} fails", flush=True)


if __name__ == "__main__":
    main()

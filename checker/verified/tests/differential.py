"""Runs both checkers on mutated instances and certificates, and fails if their verdicts differ.

It also shows both the wrong variants of the rules, and the verified one corrupt hints.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from random import Random

from mutation import mutated
from seeds import Json, seed
from variants import false_proofs

Case = tuple[bytes, bytes]
HERE = Path(__file__).resolve().parent
BUILT = HERE.parent / "_build/default/tests"
MUTANTS_PER_SEED = 25
LONGEST_STORED = 4000
"""Longer stored certificates are mostly packing."""
STATUSES = ["accepted", "rejected", "bad instance", "undecided"]


def encoded(instance: Json, certificate: Json) -> Case:
    return json.dumps(instance).encode(), json.dumps(certificate).encode()


def run(program: Path, cases: list[Case]) -> list[str]:
    stream = b"".join(
        b"%d %d\n" % (len(instance), len(certificate)) + instance + certificate for instance, certificate in cases
    )
    result = subprocess.run([program], input=stream, stdout=subprocess.PIPE, check=False)
    lines = result.stdout.decode(errors="replace").split("\n")[:-1]
    if result.returncode:
        sys.exit(f"{program} failed after {lines[-3:]}")
    return lines


def stored() -> list[Case]:
    """The short stored certificates, without their records."""
    cases = []
    for path in sorted(HERE.parents[2].glob("tests/version*/*.certificate.json")):
        instance = path.with_name(path.name.replace(".certificate", ""))
        certificate = json.dumps(
            {key: value for key, value in json.loads(path.read_bytes()).items() if key != "scheme"}
        )
        if instance.exists() and len(certificate) <= LONGEST_STORED:
            cases.append((instance.read_bytes(), certificate.encode()))
    return cases


def mutant(case: Case, random: Random) -> Case:
    instance, certificate = case
    return (
        (mutated(instance, random), certificate) if random.random() < 0.35 else (instance, mutated(certificate, random))
    )


def agree(case: Case, ours: str, theirs: str) -> bool:
    """A certificate that is not JSON may or may not be about a spread, which decides if an instance needs a capacity."""
    if {ours[0], theirs[0]} == {"1", "2"}:
        try:
            json.loads(case[1])
        except ValueError:
            return "capacity" in max(ours, theirs) or "fits in no kind" in max(ours, theirs)
    return ours[0] == theirs[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rust", type=Path, help="the Rust checker's example `verdicts`")
    parser.add_argument("--mutants", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    random = Random(arguments.seed)

    forged = [encoded(*case) for case in false_proofs()]
    refusals = run(BUILT / "verdicts.exe", forged) + run(arguments.rust, forged)
    assert len(refusals) == 2 * len(forged) and all(line[0] == "1" and "branch" in line for line in refusals), refusals
    print(f"{len(forged)} wrong variants, all rejected by both")

    seeds = stored()
    seeds += [encoded(*seed(random)) for _ in range(arguments.mutants // MUTANTS_PER_SEED - len(seeds))]
    print(*run(BUILT / "corrupt_hints.exe", seeds))

    cases = seeds + [mutant(case, random) for case in seeds for _ in range(MUTANTS_PER_SEED)]
    verdicts = list(zip(cases, run(BUILT / "verdicts.exe", cases), run(arguments.rust, cases), strict=True))
    for name, part in {"originals": verdicts[: len(seeds)], "mutants": verdicts[len(seeds) :]}.items():
        print(f"{len(part)} {name}:", dict(Counter(STATUSES[int(ours[0])] for _, ours, _ in part)))
    differences = sorted(
        (verdict for verdict in verdicts if not agree(*verdict)), key=lambda verdict: len(verdict[0][1])
    )
    for (instance, certificate), ours, theirs in differences[:5]:
        print(f"\n{instance!r}\n{certificate!r}\nCoq:  {ours}\nRust: {theirs}")
    print(f"{len(differences)} differences")
    if 2 * sum(ours == "0" for _, ours, _ in verdicts[: len(seeds)]) < len(seeds):
        sys.exit("most originals are not accepted, so their mutants test little")
    sys.exit(bool(differences))


if __name__ == "__main__":
    main()

"""Tries each change with the tests that meet it, the likeliest first, and lists the survivors."""

import argparse
import json
import os
import re
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from source import Mutant, build, list_mutants
from trial import Test, list_tests

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "target/mutants"
PROGRAMS = [
    "conformance",
    "insika_audit",
    "intake",
    "register",
    "rksv",
    "trust",
    "copies",
    "journal",
    "tim_journal",
]


class Campaign:
    """What is known of each change, by its key. It lasts from one run to the next."""

    def __init__(self, path: Path) -> None:
        saved = json.loads(path.read_text()) if path.exists() else {}
        self.path = path
        self.refused: set[str] = set(saved.get("refused", []))
        self.noticed_by: dict[str, str] = saved.get("noticed_by", {})
        self.missed_by: dict[str, list[str]] = saved.get("missed_by", {})
        self.seconds: dict[Test, float] = {}
        self.met_by: dict[int, list[Test]] = defaultdict(list)
        # How likely a test is to notice a change in a file or in a function.
        self.promise: dict[tuple[str, str, str], float] = defaultdict(float)

    def save(self) -> None:
        known = {
            "refused": sorted(self.refused),
            "noticed_by": dict(self.noticed_by),
            "missed_by": dict(self.missed_by),
        }
        self.path.write_text(json.dumps(known))

    def survey(self, tests: list[Test], mutants: list[Mutant], pool: ThreadPoolExecutor) -> None:
        for test, (seconds, met) in zip(tests, pool.map(Test.survey, tests), strict=True):
            self.seconds[test] = seconds
            for number in met:
                self.met_by[number].append(test)
        for mutant in mutants:
            # The core's tests must do for the core.
            crate = mutant.file.partition("/")[0]
            own = [test for test in self.met_by[mutant.number] if test.folder.name == crate]
            self.met_by[mutant.number] = own
            for test in own:
                self.credit(mutant, test.name, 1 / len(own))
            if mutant.key in self.noticed_by:
                self.credit(mutant, self.noticed_by[mutant.key], 1)

    def credit(self, mutant: Mutant, test: str, weight: float) -> None:
        self.promise[test, mutant.file, ""] += weight / 2
        self.promise[test, mutant.file, mutant.function] += weight * 3

    def untried(self, mutant: Mutant) -> list[Test]:
        def worth(test: Test) -> float:
            promise = sum(
                self.promise[test.name, mutant.file, part] for part in ("", mutant.function)
            )
            return (0.05 + promise) / (0.02 + self.seconds[test])

        tried = set(self.missed_by.get(mutant.key, []))
        return sorted(
            (test for test in self.met_by[mutant.number] if test.name not in tried),
            key=worth,
            reverse=True,
        )

    def judge(self, mutant: Mutant, seconds: float) -> None:
        missed_by = list(self.missed_by.get(mutant.key, []))
        for test in self.untried(mutant):
            if self.seconds[test] > seconds:
                continue
            seconds -= self.seconds[test]
            if test.notices(mutant.number, self.seconds[test]):
                self.noticed_by[mutant.key] = test.name
                self.missed_by.pop(mutant.key, None)
                self.credit(mutant, test.name, 1)
                return
            missed_by.append(test.name)
        self.missed_by[mutant.key] = missed_by

    def outcome(self, mutant: Mutant) -> str:
        if mutant.key in self.noticed_by:
            return "noticed"
        if not self.met_by[mutant.number]:
            return "unmet"
        return "undecided" if self.untried(mutant) else "survived"


def describe(mutant: Mutant) -> str:
    original, replacement = (
        " ".join(code.split())[:150] for code in (mutant.original, mutant.replacement)
    )
    return f"{mutant.file}:{mutant.line} {mutant.function}: `{original}` becomes `{replacement}`"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/mutants")
    parser.add_argument(
        "pattern", nargs="?", default="", help="only changes whose line of output matches"
    )
    parser.add_argument(
        "--seconds", type=float, default=float("inf"), help="of tests for each change"
    )
    parser.add_argument(
        "--again", action="store_true", help="forget what is known of these changes"
    )
    options = parser.parse_args()

    FOLDER.mkdir(parents=True, exist_ok=True)
    campaign, mutants = Campaign(FOLDER / "known.json"), list_mutants(ROOT)
    programs = build(ROOT, FOLDER / "copy", mutants, campaign.refused, PROGRAMS)
    campaign.save()
    mutants = [mutant for mutant in mutants if mutant.key not in campaign.refused]
    chosen = [mutant for mutant in mutants if re.search(options.pattern, describe(mutant))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        campaign.survey(list_tests(FOLDER / "copy", programs), mutants, pool)
        for mutant in chosen if options.again else []:
            campaign.noticed_by.pop(mutant.key, None)
            campaign.missed_by.pop(mutant.key, None)
        unnoticed = [mutant for mutant in chosen if mutant.key not in campaign.noticed_by]
        judged = pool.map(lambda mutant: campaign.judge(mutant, options.seconds), unnoticed)
        for count, (mutant, _) in enumerate(zip(unnoticed, judged, strict=True)):
            if mutant.key not in campaign.noticed_by:
                print(campaign.outcome(mutant), describe(mutant), flush=True)
            if count % 50 == 0:
                campaign.save()
    campaign.save()
    counts = Counter(map(campaign.outcome, chosen))
    print("mutants:", ", ".join(f"{outcome} {count}" for outcome, count in counts.most_common()))


if __name__ == "__main__":
    main()

"""`eeglab verify`: set a build, and the docs, beside the expected results."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from eeglab.compendium import expected, notebooks, replication
from eeglab.compendium.expected import Expected, Result
from eeglab.compendium.freshness import Inputs
from eeglab.lesson import outputs

# A number that a sentence gives as a result: one with decimals, and not part of a word.
_DECIMAL = re.compile(r"(?<![\w.])[−-]?\d+\.(\d+)")


def verify(figures: Path, source: Path, wanted: Expected, root: Path | None = None) -> bool:
    """Print what differs and what cannot be compared. Return whether something was compared and
    all of it agreed. With `root`, that checkout's README and replication page are checked too."""
    records = outputs.records(figures)
    built = dict(expected.results(records))
    stale = _out_of_date(records, figures, source)
    differences = [f"{name}: out of date; run `eeglab figures`" for name in stale]
    skipped, n_agreeing = defaultdict(list), 0
    for key, want in wanted["results"].items():
        if want["notebook"] in stale:
            continue
        if reason := _why_not_compared(want, records.get(want["notebook"])):
            skipped[reason].append(key)
        elif found := list(_differences(want, built.get(key))):
            differences += [f"{key}: {each}" for each in found]
        else:
            n_agreeing += 1
    differences += [
        f"{key}: has no expected result" for key in built if key not in wanted["results"]
    ]
    differences += check_docs(wanted, root) if root else []
    for reason, keys in skipped.items():
        print(f"not compared  {', '.join(keys)}: {reason}")
    for line in differences:
        print(f"DIFFERS  {line}")
    n_skipped = sum(map(len, skipped.values()))
    print(
        f"{n_agreeing} results agree, {n_skipped} not compared, {len(differences)} difference(s)."
    )
    if not n_agreeing and not differences:
        print(f"Nothing in {figures} could be compared.")
    return n_agreeing > 0 and not differences


def check_docs(wanted: Expected, root: Path) -> list[str]:
    """Return where the README and the replication page disagree with the expected results."""
    claims = replication.expected_claims(wanted)
    problems = []
    page = (root / "docs" / "replication.md").read_text(encoding="utf-8")
    if page != replication.page(claims):
        problems.append("docs/replication.md: is not the page of the expected results")
    readme = (root / "README.md").read_text(encoding="utf-8")
    moving = sum("unsettled" in claim for claim in claims)
    for sentence in (replication.tally(claims), f"{moving} of these verdicts"):
        if not re.search(rf"\b{re.escape(sentence)}", " ".join(readme.split())):
            problems.append(f"README.md: should say “{sentence}”")
    for chapter, finding in re.findall(r"(?m)^\| \[?(\d)(?:\. |\d\d\])[^|]*\|(.*)", readme):
        results = [r for r in wanted["results"].values() if r["notebook"][0] == chapter]
        values = [number["value"] for result in results for number in result["headline"].values()]
        for match in _DECIMAL.finditer(finding):
            printed, half_digit = float(match[0].replace("−", "-")), 0.5001 / 10 ** len(match[1])
            if not any(abs(value - printed) <= half_digit for value in values):
                problems.append(f"README.md: {match[0]} is no headline number of chapter {chapter}")
    return problems


def _out_of_date(records: dict[str, outputs.Record], figures: Path, source: Path) -> list[str]:
    inputs, stale = Inputs(figures), []
    for notebook in map(notebooks.inspect, notebooks.select(source)):
        record = records.get(notebook.name)
        if record and record["format"] > 1 and not inputs.made(notebook, record):
            stale.append(notebook.name)
    return stale


def _why_not_compared(want: Result, record: outputs.Record | None) -> str:
    if record is None:
        return "not built"
    if record["format"] == 1:
        return "an earlier release built this, and did not record its samples; build it again"
    if changed := set(record["changed_parameters"]) - {"seed"}:
        return f"built with another {', '.join(sorted(changed))}"
    for name, theirs in want["data"].items():
        ours = record["samples"].get(name)
        if record["data"].get(name) == "stand-in":
            return f"built on a stand-in for {name}"
        if ours is None:
            return f"built without {name}"
        if ours["layout"] != theirs["layout"]:
            return f"built on the {ours['layout']} copy of {name}, not the {theirs['layout']} one"
        for size in ("recordings", "values"):
            if ours[size] != theirs[size]:
                return f"built on {ours[size]:,} {size} of {name}, not {theirs[size]:,}"
        if not math.isclose(ours["rms_uv"], theirs["rms_uv"], rel_tol=1e-6):
            return f"built on a copy of {name} with other samples"
    return ""


def _differences(want: Result, got: Result | None) -> Iterator[str]:
    if got is None:
        yield f"{want['notebook']} does not report it"
        return
    if got.get("verdict") != want.get("verdict"):
        yield f"{got['verdict']}, expected {want['verdict']}"
    if got.get("null", "") not in want.get("nulls", [""]):
        yield f"its null model {got.get('null') or 'is missing'}, expected: {want['null']}"
    for name, number in want["headline"].items():
        value = got["headline"].get(name, {}).get("value", math.nan)
        if not abs(value - number["value"]) <= number["tolerance"] + 1e-9:
            yield f"{name} is {value:.4g}, expected {number['value']:.4g} ± {number['tolerance']:g}"

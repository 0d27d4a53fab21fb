"""The expected results: what the default build finds, and how far other seeds move it."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from eeglab._core import places
from eeglab.compendium import replication
from eeglab.lesson import outputs

FORMAT = 1
SPREADS = 3  # A tolerance is this many times the range over seeds, as a few seeds understate it,
FLOOR = 0.02  # plus this share of the value, or half its 95% interval if that is more.
STEADY = 0.001  # The share allowed to a number that no seed moved, or an eighth of its interval.

Result = dict[str, Any]
Expected = dict[str, Any]


def read(path: Path) -> Expected:
    """Return expected results, or say why the file holds none."""
    try:
        expected = json.loads(path.read_text(encoding="utf-8"))
        if expected["format"] == FORMAT and expected["results"]:
            return expected
    except (ValueError, KeyError, TypeError):
        pass
    raise ValueError(f"{path} holds no expected results of format {FORMAT}; see `eeglab expect`.")


def results(records: dict[str, outputs.Record]) -> Iterator[tuple[str, Result]]:
    """Yield each claim by its id, and each other finding that has numbers by its notebook."""
    for name, record in records.items():
        samples = record.get("samples", {})
        for claim in record.get("claims", []):
            on_eeg = claim["basis"].endswith("data") or claim["basis"] == "stand-in"
            yield claim["id"], {**claim, "data": samples if on_eeg else {}}
        if "headline" in record:
            yield name, {"notebook": name, "headline": record["headline"], "data": samples}


def derive(default: Path, others: Sequence[Path]) -> Expected:
    """Return the expected results from the default build and from builds with other seeds."""
    return _derive(replication.checked_records(default), others)


def update(expected: Expected, default: Path, others: Sequence[Path]) -> Expected:
    """Return `expected` with new results for the notebooks that `others` have built again."""
    again = {name for folder in others for name in outputs.records(folder)}
    records = {name: record for name, record in _reseeded(default).items() if name in again}
    if missing := again - {name for name, r in records.items() if not r["changed_parameters"]}:
        raise ValueError(f"{default} has no default build of {', '.join(sorted(missing))}.")
    new = _derive(records, others)
    kept = {key: r for key, r in expected["results"].items() if r["notebook"] not in records}
    found = sorted((kept | new["results"]).items(), key=lambda item: item[1]["notebook"])
    return {"format": FORMAT, "results": dict(found)}


def _derive(records: dict[str, outputs.Record], others: Sequence[Path]) -> Expected:
    runs = [_reseeded(folder) for folder in others]
    found = {}
    for key, result in results(records):
        name = result["notebook"]
        seed = records[name]["parameters"].get("seed")
        again = [run for run in runs if name in run]
        seeds = {run[name]["parameters"].get("seed") for run in again} - {seed}
        if seed is not None and len(seeds) < 2:
            raise ValueError(
                f"{name} was built with {len(seeds)} other seed(s), and a tolerance needs two; "
                "build it with `--set seed=N --out DIR`, and name DIR too."
            )
        fixed = {k: v for k, v in records[name]["parameters"].items() if k != "seed"}
        found[key] = _expect(
            result, [dict(results({name: run[name]}))[key] for run in again], fixed
        )
        found[key]["seeds"] = sorted(seeds | {seed}) if seed is not None else []
    return {"format": FORMAT, "results": found}


def write(expected: Expected, path: Path) -> None:
    """Write expected results."""
    places.write_text(path, json.dumps(expected, indent=1, ensure_ascii=False) + "\n")


def _reseeded(folder: Path) -> dict[str, outputs.Record]:
    records = outputs.records(folder)
    for name, record in records.items():
        if "stand-in" in record["data"].values() or set(record["changed_parameters"]) - {"seed"}:
            raise ValueError(f"{folder / name} must be built on real data, with only `seed` set.")
    return records


def _expect(result: Result, again: list[Result], parameters: dict[str, Any]) -> Result:
    headline = {}
    for name, number in result["headline"].items():
        value = number["value"]
        values = [value, *(each["headline"][name]["value"] for each in again)]
        spread = max(values) - min(values)
        tolerance = max(STEADY * abs(value), number["margin"] / 4)
        if spread > 1e-9 * abs(value):
            tolerance = SPREADS * spread + max(FLOOR * abs(value), number["margin"])
        headline[name] = {"value": float(f"{value:.6g}"), "tolerance": float(f"{tolerance:.2g}")}
    expected = {
        **{key: value for key, value in result.items() if key != "id"},
        "headline": headline,
    }
    if "verdict" in result:
        expected |= expected.pop("as_run", {})
        seen = sorted({each.get("as_run", each)["verdict"] for each in (result, *again)})
        if len(seen) > 1:
            expected = outputs.settle(expected, seen)
            expected["unsettled"] = {"verdicts": seen, "parameters": parameters}
        expected["nulls"] = sorted({each.get("null", "") for each in (result, *again)})
    return expected

"""`eeglab verify` and `eeglab expect`, on records that the tests write."""

import shutil
from pathlib import Path

import pytest

from eeglab._core import places
from eeglab.compendium import expected, notebooks, replication
from eeglab.compendium.cli import main
from eeglab.compendium.freshness import Inputs
from eeglab.compendium.verify import check_docs
from eeglab.lesson import outputs

NAME = "705_imagery_accuracy"
SAMPLES = {"layout": "epoched", "recordings": 45, "values": 1000, "rms_uv": 4.0}


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Write the record of a build with one claim, and return its folder."""
    monkeypatch.setattr(replication, "checked_records", outputs.records)
    notebook = notebooks.inspect(places.notebooks() / f"{NAME}.ipynb")

    def write(
        folder,
        accuracy=74.0,
        verdict="partly",
        null="fails",
        steady=5,
        kind="real",
        samples=(),
        **changed,
    ):
        out, parameters = tmp_path / folder, {**dict(notebook.parameters), **changed}
        numbers = {"accuracy": accuracy, "steady": steady}
        headline = {name: {"value": value, "margin": 0.5} for name, value in numbers.items()}
        claim = {"id": "bci.accuracy", "verdict": verdict, "notebook": NAME, "headline": headline}
        record = {
            "parameters": parameters,
            "changed_parameters": list(changed),
            "data": {"bci2b": kind},
            "samples": {"bci2b": {**SAMPLES, **dict(samples)}},
            "claims": [{**claim, "basis": "paper's data", "null": null}],
            "conclusion": "",
            "fingerprint": Inputs(out).fingerprint(notebook, parameters),
        }
        outputs.write_record(out, NAME, record)
        return str(out)

    return write


@pytest.fixture
def verify(build, tmp_path, capsys):
    others = build("1", 73.0, seed=1), build("2", 73.5, seed=2)
    path = str(tmp_path / "expected.json")
    assert main(["expect", *others, "--figures", build("0"), "--out", path]) == 0

    def run(**changes):
        status = main(["verify", "--figures", build("new", **changes), "--expected", path])
        return status, capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("changes", "status", "message"),
    [
        ({}, 0, "1 results agree, 0 not compared, 0 difference"),
        ({"accuracy": 78.4, "seed": 7}, 0, "1 results agree"),
        ({"null": "passes"}, 1, "its null model passes, expected: fails"),
        ({"accuracy": 78.6}, 1, "bci.accuracy: accuracy is 78.6, expected 74 ± 4.5"),
        ({"accuracy": float("nan")}, 1, "accuracy is nan"),
        ({"steady": 5.2}, 1, "steady is 5.2, expected 5 ± 0.12"),
        ({"verdict": "not reproduced"}, 1, "not reproduced, expected partly"),
    ],
)
def test_a_difference_is_what_the_seeds_do_not_explain(verify, changes, status, message):
    outcome = verify(**changes)
    assert outcome[0] == status
    assert message in outcome[1]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"kind": "stand-in"}, "a stand-in for bci2b"),
        ({"samples": {"layout": "publisher"}}, "the publisher copy of bci2b, not the epoched"),
        ({"samples": {"recordings": 10}}, "10 recordings of bci2b, not 45"),
        ({"samples": {"values": 500}}, "500 values of bci2b, not 1,000"),
        ({"samples": {"rms_uv": 4.1}}, "other samples"),
        ({"slow_rivals": True}, "another slow_rivals"),
    ],
)
def test_other_data_are_not_compared_and_nothing_compared_is_no_pass(verify, changes, reason):
    status, text = verify(accuracy=50, **changes)
    assert reason in text
    assert (status, "DIFFERS" in text, "Nothing in" in text) == (1, False, True)


def test_an_out_of_date_build_does_not_pass(verify, tmp_path, capsys):
    record = outputs.read_record(tmp_path / "0", NAME)
    outputs.write_record(tmp_path / "0", NAME, {**record, "fingerprint": "older"})
    wanted = str(tmp_path / "expected.json")
    assert main(["verify", "--figures", str(tmp_path / "0"), "--expected", wanted]) == 1
    assert f"{NAME}: out of date" in capsys.readouterr().out


def test_a_tolerance_needs_two_other_seeds(build, tmp_path, capsys):
    others = build("1", seed=1), build("same", seed=1)
    assert main(["expect", *others, "--figures", build("0"), "--out", str(tmp_path / "e")]) == 1
    assert "1 other seed(s)" in capsys.readouterr().err


def test_a_verdict_that_moves_with_the_seed_is_expected_to_be_inconclusive(build, tmp_path):
    others = [Path(build("1", seed=1)), Path(build("2", verdict="reproduced", seed=2))]
    result = expected.derive(Path(build("0")), others)["results"]["bci.accuracy"]
    assert result["verdict"] == "inconclusive"
    assert result["unsettled"]["verdicts"] == ["partly", "reproduced"]
    assert "seed" not in result["unsettled"]["parameters"]


def test_an_update_changes_only_the_notebooks_that_were_built_again(build, tmp_path):
    before, path = expected.read(outputs.expected_path()), tmp_path / "new.json"
    others = [build("1", 51, seed=1), build("2", 52, seed=2)]
    command = ["expect", *others, "--update", "--out", str(path), "--figures"]
    assert main([*command, build("0", 50)]) == 0
    after = expected.read(path)["results"]
    assert after.pop("bci.accuracy")["headline"]["accuracy"] == {"value": 50, "tolerance": 7}
    assert after == {key: r for key, r in before["results"].items() if r["notebook"] != NAME}
    assert main([*command, others[0]]) != 0


def test_every_claim_has_an_expected_verdict_and_numbers():
    results = expected.read(outputs.expected_path())["results"]
    assert {key for key in results if "verdict" in results[key]} == set(outputs.published_claims())
    assert all(result["headline"] for result in results.values())
    for key, test in outputs.published_claims().items():
        assert test["data"] and test["statistic"] and test["unit"]
        assert results[key]["null"] in (
            ["n/a"] if test["null_model"] == "n/a" else ["passes", "fails"]
        )


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("README.md", "", ""),
        ("README.md", " are reproduced", "0 are reproduced"),
        ("README.md", "on EEG that it has not seen is 0.", "on EEG that it has not seen is 0.5"),
        ("README.md", "a correlation of 0.", "a correlation of 0.4"),
        ("docs/replication.md", "**not reproduced**", "**reproduced**"),
    ],
)
def test_the_docs_agree_with_the_expected_results_until_edited(tmp_path, file, old, new):
    shutil.copytree(places.checkout() / "docs", tmp_path / "docs")
    shutil.copy(places.checkout() / "README.md", tmp_path)
    text = (tmp_path / file).read_text(encoding="utf-8")
    (tmp_path / file).write_text(text.replace(old, new, 1), encoding="utf-8")
    problems = check_docs(expected.read(outputs.expected_path()), tmp_path)
    assert [problem.split(":")[0] for problem in problems] == ([file] if old else [])

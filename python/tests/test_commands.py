"""The functions are the program's commands."""

import json
import pickle
import subprocess
import typing
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import drlqr
from drlqr._keywords import describe_keywords
from drlqr._library import decode, lib, listed

NARROW = "examples/narrow.yaml"
COMMANDS = [decode(command.contents.name) for command in listed(lib.drlqr_command_at)]


def program(words: str) -> str:
    command = ["drlqr-verify", *words.split(), "--quiet"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_a_function_with_typed_keywords(command: str) -> None:
    (declared,) = typing.get_args(typing.get_type_hints(getattr(drlqr, command))["keywords"])
    assert set(typing.get_type_hints(declared)) == {*describe_keywords(command), "progress"}


@pytest.mark.parametrize(
    ("command", "keywords", "words"),
    [
        ("audit", {"epsilon": 0.1, "delta": "0.01", "full": False}, "--epsilon 0.1 --delta 0.01"),
        ("certify", {"gain": np.array([[0.3]]), "global_": True}, "--gain 0.3 --global"),
        ("design", {"width": 2, "time_limit": None}, "--width 2"),
        ("prescribe", {"method": "certified"}, "--method certified"),
        ("sweep", {"over": {"width": np.array([1, 2.5])}}, "--over width=1.0,2.5"),
        ("tables", {"out": Path("out")}, "--out out"),
        (
            "train",
            {"eta": 0.01, "steps": 1e1, "batch": np.int64(2), "seed": 2**64 - 1},
            f"--eta 0.01 --steps 10 --batch 2 --seed {2**64 - 1}",
        ),
    ],
)
def test_results_are_the_programs(command: str, keywords: dict[str, Any], words: str) -> None:
    result = getattr(drlqr, command)(drlqr.load(NARROW), **keywords)
    assert result.json == program(f"{command} {NARROW} {words} --json")
    assert result == json.loads(result.json)


def test_a_result_shows_its_report_and_pickles() -> None:
    result = drlqr.show(NARROW)
    assert repr(result) + "\n" == result.text == program(f"show {NARROW}")
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.text) == (result, result.text)


def test_attributes_are_arrays() -> None:
    result = drlqr.train(NARROW, eta=0.01, steps=1, batch=1, trials=2)
    gain = result.trials[1].K
    assert gain.dtype == np.float64 and gain.tolist() == result["trials"][1]["K"]
    assert not hasattr(result, "absent")


def test_a_designed_gain_is_certified_and_rechecked() -> None:
    designed = drlqr.design(NARROW)
    for gain in (designed, designed.K):
        assert drlqr.certify(NARROW, gain=gain, out="proof.json")["K"] == designed["K"]
    assert drlqr.recheck("proof.json").passed


def test_a_failed_claim_is_a_result_and_no_error() -> None:
    result = drlqr.certify(NARROW, gain=2, strict=True)
    assert (result.stabilizes.verdict, result.passed, result.exit_status) == ("refuted", False, 1)


def test_commands_without_an_instance() -> None:
    assert drlqr.load(drlqr.init("starter").path).n_x == 2
    assert drlqr.claims(bound="smoothness", formula="0").verdict == "refuted"


@pytest.mark.parametrize(
    ("operand", "keywords", "status", "words"),
    [
        (NARROW, {"epsilom": None}, drlqr.Status.UNKNOWN_OPTION, "epsilon"),
        (NARROW, {"threads": 0}, drlqr.Status.BAD_VALUE, "whole number"),
        (NARROW, {"global_": "no"}, drlqr.Status.BAD_VALUE, "True or False"),
        (NARROW, {"gain": np.array([[np.nan]])}, drlqr.Status.BAD_VALUE, "NaN"),
        (NARROW, {"gain": np.ones((2, 2))}, drlqr.Status.FAILED, "2 by 2"),
        (NARROW, {"set": {"absent": 1}}, drlqr.Status.BAD_INSTANCE, "absent"),
        ("absent.yaml", {}, drlqr.Status.BAD_INSTANCE, "absent.yaml"),
        (np.eye(2), {}, drlqr.Status.BAD_USAGE, "ndarray"),
    ],
)
def test_errors_say_their_kind_and_cause(
    operand: Any, keywords: dict[str, Any], status: drlqr.Status, words: str
) -> None:
    with pytest.raises(drlqr.Error, match=words) as raised:
        drlqr.certify(operand, **keywords)
    assert pickle.loads(pickle.dumps(raised.value)).status == status

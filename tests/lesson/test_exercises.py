import numpy as np
import pytest

from eeglab.lesson.lesson import Lesson

CASES = [np.array([1.0, 2.0, 4.0]), np.array([3.0])]
RIGHT = [[2, 4, 8], [6]]


@pytest.fixture
def said():
    return []


@pytest.fixture
def lesson(monkeypatch, said):
    monkeypatch.delenv("EEGLAB_HEADLESS", raising=False)
    monkeypatch.setattr(Lesson, "say", lambda self, text: said.append(text))
    return Lesson("001_test")


def stub(x):
    return None  # your code here


def idle_stub(x):
    _ = None  # your code here
    return 2 * x


def run_solution(lesson, own, body="2 * x"):
    """Return what the exercise's name stands for once its solution cell has run."""
    namespace = {"lesson": lesson, "double": own}
    exec(f"@lesson.solution\ndef double(x):\n    return {body}", namespace)
    return namespace["double"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (stub, "Not answered yet"),
        (lambda x: None, "`return` missing"),
        (lambda x: x**2, "That is the square."),
        (lambda x: -2 * x, "sign"),
        (lambda x: 3 * x, "1.5 times"),
        (lambda x: 2 * x + 1, "off by +1"),
        (lambda x: 2 * x[:, None], "shape (3, 1)"),
        (lambda x: x / 0, "infinity"),
        (lambda x: x[7], "IndexError"),
        (lambda x: "two", "Add x to itself."),
        (lambda x: [2, 4, 8], "right on 1 of 2"),
    ],
)
@pytest.mark.parametrize("build", ["", "1"])
def test_a_wrong_answer_is_told_why(lesson, said, monkeypatch, answer, words, build):
    monkeypatch.setenv("EEGLAB_HEADLESS", build if answer is not stub else "")
    double = run_solution(lesson, answer)
    mistakes = {"That is the square.": np.square}
    lesson.check_function(double, CASES, RIGHT, hint="Add x to itself.", mistakes=mistakes)
    assert words in said[0] and "Correct" not in said[0]
    assert not lesson.solved(double)


def test_a_right_answer_may_write_into_its_input(lesson, said):
    def double(x):
        x *= 2
        return x

    lesson.check_function(double, CASES, lambda x: x + x)
    assert "Correct" in said[0] and lesson.solved(double)
    assert CASES[1] == 3
    assert not lesson.solved(lambda x: 2 * x)


@pytest.mark.parametrize(
    "answer", [(np.ones(2), 3), {"a": [1, 2]}, "yes", ["a", "b"], np.nan, 1j, np.array([True])]
)
def test_answers_of_other_kinds(lesson, said, answer):
    lesson.check_function(lambda: answer, [()], [answer])
    lesson.check_function(lambda: (np.ones(2), 4), [()], [answer])
    assert ["Correct" in text for text in said] == [True, False]


def test_a_build_puts_the_solution_in_place_of_an_untouched_stub(lesson, monkeypatch):
    monkeypatch.setenv("EEGLAB_HEADLESS", "1")
    double = run_solution(lesson, stub)
    lesson.check_function(double, CASES, RIGHT)
    assert lesson.solved(double) and double(21) == 42


@pytest.mark.parametrize(
    ("own", "body", "mistakes", "message"),
    [
        (stub, "3 * x", {}, "solution fails"),
        (idle_stub, "2 * x", {}, "untouched stub"),
        (stub, "2 * x", {"No size.": lambda x: 2 * abs(x)}, "No size"),
    ],
)
def test_a_build_refuses_a_faulty_exercise(lesson, monkeypatch, own, body, mistakes, message):
    monkeypatch.setenv("EEGLAB_HEADLESS", "1")
    with pytest.raises(AssertionError, match=message):
        lesson.check_function(run_solution(lesson, own, body), CASES, RIGHT, mistakes=mistakes)


@pytest.mark.parametrize(("cases", "expected"), [([], []), (CASES, [1])])
def test_a_check_needs_an_answer_for_each_case(lesson, cases, expected):
    with pytest.raises(ValueError, match="cases"):
        lesson.check_function(stub, cases, expected)


def test_a_slow_loop_shows_its_progress(lesson, monkeypatch, capsys):
    clock = iter(range(0, 1000, 2))
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    monkeypatch.setattr("eeglab.lesson.sliders.headless", lambda: False)
    assert list(lesson.progress("abc", "Fitting")) == ["a", "b", "c"]
    assert "Fitting:  33%" in capsys.readouterr().out

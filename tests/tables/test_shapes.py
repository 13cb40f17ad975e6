"""Whatever the shape of a shop's tables, the outcome is that shop or a question, and never another shop."""

import random
from collections import Counter

import pytest

import shapes
import taktik

pytestmark = pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")


def with_answer(arguments, answer):
    arguments = {"columns": [], "fields": {}} | arguments
    for flag, value in answer.flags:
        if flag == "--column":
            arguments["columns"] = [*arguments["columns"], value]
        elif flag == "--set":
            arguments["fields"] = arguments["fields"] | dict([value.split("=")])
        else:
            arguments[flag[2:].replace("-", "_")] = value
    return arguments


def can_be_told(path, wanted, arguments, depth=4):
    """Whether some of the offered answers, pasted in turn, give the shop."""
    try:
        return shapes.understood(taktik.read(path, **arguments)) == wanted
    except taktik.QuestionError as error:
        answers = error.questions[0].answers if depth else ()
        return any(can_be_told(path, wanted, with_answer(arguments, answer), depth - 1) for answer in answers)
    except taktik.InputError:
        return False


def outcome(seed, folder):
    rng = random.Random(seed)
    shop = shapes.random_shop(rng)
    path = shapes.write(shop, folder, rng)
    try:
        assert shapes.understood(taktik.read(path)) == shapes.expected(shop), (seed, taktik.inspect(path).lines())
    except taktik.QuestionError as error:
        assert can_be_told(path, shapes.expected(shop), {}), (seed, str(error))
        return "asked"
    return "read"


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_the_same_shop_or_a_question(tmp_path_factory, first):
    outcomes = Counter(outcome(seed, tmp_path_factory.mktemp("shop")) for seed in range(first, first + 100))
    assert outcomes["read"] > outcomes["asked"] > 0

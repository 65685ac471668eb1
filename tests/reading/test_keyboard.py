"""The states of a loan."""

import re
from unittest import mock

import pytest

from aiogetstr._reading import keyboard
from aiogetstr._reading.keyboard import Keyboard, Loan, LoanState


def offered_loan():
    board = Keyboard(mock.Mock())
    board.acquire(mock.Mock())
    return Loan(board)


def test_the_table_in_the_docstring_is_the_one_that_is_checked():
    rows = re.findall(r"^\| ([A-Z]+) .*\|(.*)\|$", keyboard.__doc__, re.MULTILINE)
    written = {
        LoanState[row]: {LoanState[name] for name in re.findall("[A-Z]+", to)} for row, to in rows
    }
    assert written == {state: set(states) for state, states in keyboard._NEXT_STATES.items()}


@pytest.mark.parametrize(
    "calls", ["take take", "give_back", "end take", "take give_back end take", "end give_back"]
)
def test_a_wrong_move_raises_and_changes_nothing(calls):
    loan = offered_loan()
    moves = {"take": lambda: loan.take(mock.Mock()), "give_back": loan.give_back, "end": loan.end}
    *right, wrong = calls.split()
    for name in right:
        moves[name]()
    before = loan.state, loan.popup, loan.keyboard.read
    with pytest.raises(RuntimeError, match="a loan cannot go from"):
        moves[wrong]()
    assert (loan.state, loan.popup, loan.keyboard.read) == before

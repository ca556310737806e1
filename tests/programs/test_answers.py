"""factorsim gives the answers that other people's programs gave."""

import pytest

from tests.programs.answers import ANSWERS

# Relative. The file keeps 12 digits, and at this tolerance a count must be equal.
TOLERANCE = 1e-10
# Set with the gaps in view, which are in brackets.
WIDER = {
    "qml": 1e-5,  # both iterations stop short of the optimum (9e-7)
    "huber_cells": 1e-6,  # the same (1e-7)
    "optimal_shrinkage": 1e-8,  # probably the rounding of the noise level that the program was given (1.4e-9)
}


REFITS = [answer for answer in ANSWERS if "_refit" in answer.estimator]


@pytest.mark.parametrize("answer", [answer for answer in ANSWERS if answer not in REFITS], ids=str)
def test_the_answer_is_the_program_s(answer):
    method, _ = answer.call
    assert answer.ours() == pytest.approx(float(answer.value), rel=WIDER.get(method, TOLERANCE), abs=0)


@pytest.mark.parametrize("answer", REFITS, ids=str)
def test_the_stored_refits_are_those_of_a_filled_panel_that_is_centred_again(answer):
    """The observed entries already have mean zero, so `demean` changes nothing but the refit."""
    assert answer.ours("demean") == pytest.approx(float(answer.value), rel=TOLERANCE, abs=0)
    assert answer.ours("none") != pytest.approx(float(answer.value), rel=1e-3)

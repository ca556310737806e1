"""factorsim gives the answers that other people's programs gave."""

import pytest

from tests.programs.answers import ANSWERS

# Relative. The file keeps 12 digits, and at this tolerance a count must be equal.
TOLERANCE = 1e-10
# Set with the gaps in view, which are in brackets.
WIDER = {
    "qml": 1e-5,  # both iterations stop short of the optimum (9e-7)
    "huber_cells": 1e-6,  # the same (1e-7)
    "optimal_shrinkage": 1e-8,  # the program's noise level is an input, and so is not exactly ours (1.4e-9)
}


@pytest.mark.parametrize("answer", ANSWERS, ids=str)
def test_the_answer_is_the_program_s(answer):
    method, params = answer.call
    # fbi centred the filled panel before its refit. The observed entries have mean zero, so nothing else changes.
    ours = answer.ours("demean" if params.get("refit") else "none")
    assert ours == pytest.approx(float(answer.value), rel=WIDER.get(method, TOLERANCE), abs=0)

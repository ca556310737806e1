"""Every comparison of an estimator with another program: the rows of answers.csv, and the tests listed here.

To add one, write the test, list it in TESTS, and name the program in the estimator's `evidence`. If the program is by
the method's authors, add it to BY_AUTHORS as well.
"""

from tests.programs.answers import ANSWERS

# The estimator, the program, and the test under tests/. The test's name or body must name the estimator.
TESTS = [
    (
        "explained_variance",
        "scikit-learn",
        "estimators/test_counts.py::test_explained_variance_agrees_with_scikit_learn",
    ),
    ("dynamic_qml", "statsmodels", "estimators/test_kalman.py::test_dynamic_qml_reaches_the_optimum_of_statsmodels"),
    (
        "l1_rotation",
        "l1rotation",
        "programs/test_simulations.py::test_l1_rotation_finds_the_loadings_as_its_authors_does",
    ),
    ("ljung_box", "statsmodels", "estimators/test_white_noise.py::test_ljung_box_agrees_with_statsmodels"),
    (
        "pca",
        "statsmodels",
        "estimators/test_components.py::test_bai_ng_counts_factors_and_loadings_agree_with_statsmodels",
    ),
    ("qml", "scikit-learn", "estimators/test_fits.py::test_qml_reaches_the_optimum_of_scikit_learn"),
    ("two_step", "statsmodels", "estimators/test_fits.py::test_two_step_is_the_smoother_of_statsmodels"),
    ("varimax", "statsmodels", "estimators/test_fits.py::test_varimax_agrees_with_statsmodels"),
]
BY_AUTHORS = {"BEMA", "DPA", "fbi", "HDRFA", "l1rotation", "POET", "ScreeNOT for Python", "ScreeNOT for R"}


def programs_compared_with(estimator):
    stored = {answer.package for answer in ANSWERS if answer.call[0] == estimator}
    return stored | {program for name, program, _ in TESTS if name == estimator}

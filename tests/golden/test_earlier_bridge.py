"""Named options give the bridge's numbers of 0.1.0, which bridge_version1.json keeps under that release's options."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.golden import pins

EARLIER = pins.read(pins.HERE / "bridge_version1.json")


def both(options, earlier):
    found = pins.Case("estimator", "bridge", options).compute()["numbers"]
    return zip(found, EARLIER[json.dumps(earlier)]["numbers"], strict=True)


@pytest.mark.parametrize(
    ("options", "earlier", "tolerance"),
    [
        ({"solver": "local", "gradient": "printed"}, {"solver": "local"}, 1e-6),
        ({"solver": "global"}, {"solver": "global"}, 1e-6),
        ({"gradient": "printed"}, {"nu": "outside"}, 1e-2),
        ({"nu": "inside", "r_max": 3}, {"r_max": 3}, 1e-2),
    ],
)
def test_every_part_of_the_estimate(options, earlier, tolerance):
    for found, kept in both(options, earlier):
        for name, values in kept.items():
            assert_allclose(np.array(found[name], float), np.array(values, float), tolerance, 1e-9, err_msg=name)


def test_the_iteration_as_printed():
    """Whether its noise columns reach zero turns on rounding, so its counts differ between processors.

    The criterion at nine factors does not, and it tells this iteration from the other readings.
    """
    for found, kept in both({"nu": "inside", "gradient": "printed"}, {}):
        assert found["criterion"][9] == pytest.approx(kept["criterion"][9], abs=1e-3)

"""Functions as a notebook holds them. Their keys cover the parts of factorsim that they name."""

import factorsim
from factorsim import Draw, Estimate, declare

PUBLIC = ["Advice", "Analysis", "EstimationError", "InputError", "Replay", "Results", "RunError", "advise", "analyze"]
PUBLIC += ["declare", "draw", "estimate", "noise_level", "replay", "run"]


def by_module(x):
    return factorsim.Estimate(1)


@declare.rule(gaps=True, slow=declare.Size(n=5))
def declared(x, r: declare.Count = 1):
    return Estimate(r)


@declare.dgp(parts="loadings")
@factorsim.noise_level("noise")
def world(rng, T, n, noise=1.0):
    return Draw(panel=rng.normal(size=(T, n)))


def naming(name):
    thing = getattr(factorsim, name)
    return lambda x: thing


FUNCTIONS = {one.__name__: one for one in (by_module, declared, world)} | {name: naming(name) for name in PUBLIC}

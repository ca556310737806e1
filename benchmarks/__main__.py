"""python -m benchmarks [NAME...]"""

import sys
import warnings

from tabulate import tabulate
from threadpoolctl import threadpool_info

from benchmarks import advice, core, fits, peers, precision, reading, revision, rules, scale, sizes
from factorsim.runner.memory import keep_freed_memory
from factorsim.runner.work import one_thread

BENCHMARKS = {
    "tables": revision.tables,
    "example": revision.example,
    "table1": core.table1,
    "bridge": core.group_bridge,
    "rules": core.rules,
    "rank_test": core.rank_test,
    "peers": peers.peers,
    "plugins": peers.plugins,
    "sizes": sizes.sizes,
    "jobs": scale.jobs,
    "growth": scale.growth,
    "store": scale.store,
    "cells": scale.cells,
    "merge": scale.merge,
    "estimate": scale.estimate,
    "precision": precision.savings,
    "stopping": precision.bias,
    "startup": scale.startup,
    "long_file": reading.long_file,
    "bomb": reading.bomb,
    "advise": advice.cost,
    "advise_marks": advice.marks,
    "counts": rules.counts,
    "counts_memory": rules.memory,
    "qml": fits.qml,
    "dynamic_qml": fits.dynamic_qml,
    "fits_memory": fits.memory,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {unknown.pop()}. Choose from: {', '.join(BENCHMARKS)}.")
warnings.simplefilter("ignore")
keep_freed_memory()  # as in a worker, and for both sides of each ratio
with one_thread():
    print("BLAS kernels:", *{pool.get("architecture", pool["internal_api"]) for pool in threadpool_info()})
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}\n", flush=True)
        print(tabulate(list(BENCHMARKS[name]()), "keys", "github", floatfmt=".3g"), flush=True)

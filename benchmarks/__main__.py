"""python -m benchmarks [NAME...]"""

import sys
import warnings

from tabulate import tabulate
from threadpoolctl import threadpool_info

from benchmarks import core, fits, peers, scale, sizes
from factorsim.runner.work import one_thread

BENCHMARKS = {
    "table1": core.table1,
    "bridge": core.group_bridge,
    "rules": core.rules,
    "rank_test": core.rank_test,
    "peers": peers.peers,
    "sizes": sizes.sizes,
    "jobs": scale.jobs,
    "growth": scale.growth,
    "store": scale.store,
    "estimate": scale.estimate,
    "startup": scale.startup,
    "qml": fits.qml,
    "fits_memory": fits.memory,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {unknown.pop()}. Choose from: {', '.join(BENCHMARKS)}.")
warnings.simplefilter("ignore")
with one_thread():
    print("BLAS kernels:", *{pool.get("architecture", pool["internal_api"]) for pool in threadpool_info()})
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}\n", flush=True)
        print(tabulate(list(BENCHMARKS[name]()), "keys", "github", floatfmt=".3g"), flush=True)

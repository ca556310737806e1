import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import factorsim
from factorsim.config.loader import Request
from factorsim.linalg import eigen, stacks
from factorsim.runner import plan, pool, work
from factorsim.runner.compute import compute
from factorsim.workflow import load_study

KEYS = ["T", "phi", "sample", "estimator", "metric"]


def summary(config, out, **options):
    frame = factorsim.run(config, out=out, **{"jobs": 1} | options).summary
    return frame.assign(sample=frame.get("sample", "")).set_index(KEYS).sort_index()


@pytest.fixture
def computed(monkeypatch):
    """How many scores have been computed."""
    counts = []

    def counting(task):
        counts.append(len(task.reps) * len(task.wanted))
        return compute(task)

    monkeypatch.setattr(pool, "compute", counting)
    return lambda: sum(counts.pop() for _ in range(len(counts)))


@pytest.mark.parametrize("seed", range(3))
def test_numbers_depend_on_no_selection_order_or_chunking(small, seed, monkeypatch):
    rng = np.random.default_rng(seed)
    grid = {"T": sorted(rng.choice(range(24, 90), 2, replace=False).tolist()), "n": [40], "phi": [0.5, 2]}
    common = {"seed": int(rng.integers(2**62)), "settings": {"grid": grid}}
    whole = summary(small, "whole", **common)
    for i, options in enumerate(
        [{"where": {"phi": 2}}, {"where": {"T": grid["T"][1], "sample": "split"}}, {"estimators": ["pca"]}]
    ):
        part = summary(small, f"part{i}", **common, **options)
        assert 0 < len(part) < len(whole)
        assert_frame_equal(part, whole.loc[part.index], check_exact=True, check_index_type=False)

    turned = {"grid": [{"phi": [2.0, 0.5], "n": 40.0, "T": grid["T"][::-1]}], "chunk": int(rng.integers(1, 12))}
    monkeypatch.setattr(work, "STACK_BYTES", 30_000)
    assert_frame_equal(
        summary(small, "turned", seed=common["seed"], settings=turned), whole, rtol=1e-10, check_like=True
    )


def test_even_the_chaotic_bridge_does_not_depend_on_chunking():
    options = {"where": {"r": 5, "n": 50}, "estimators": ["bridge"], "reading": "text", "reps": 12, "jobs": 1}
    whole, apart = (
        factorsim.run("caner_table4", out=str(size), settings={"chunk": size}, **options) for size in (12, 5)
    )
    assert_frame_equal(whole.scores(), apart.scores(), check_exact=True)


def test_one_job_two_jobs_and_three_shards_write_the_same_bytes(small, cli, tmp_path):
    cli("run", small, "--out", "one")
    cli("run", small, "--out", "two", "--jobs", 2)
    for i in range(3):
        cli("run", small, "--out", f"shard{i}", "--shard", f"{i}/3")
        cli("run", small, "--out", "shared", "--shard", f"{i}/3")
    assert cli("merge", *(f"shard{i}/small" for i in (0, 1, 2, 1)), "--out", "merged").code == 0
    assert cli("report", "shared/small").code == 0
    assert len({(tmp_path / out / "small/summary.csv").read_bytes() for out in ("one", "two", "merged", "shared")}) == 1


def test_only_what_is_missing_is_computed(small, computed):
    first = summary(small, "r", reps=8)
    per_rep = computed() // 8
    topped = summary(small, "r", reps=12)
    assert computed() == 4 * per_rep
    assert_frame_equal(topped, summary(small, "fresh"), rtol=1e-10)
    computed()
    assert_frame_equal(summary(small, "r", reps=8), first)
    summary(small, "r", settings={"estimators.pca.r": {"method": "ic_p2", "r_max": 8.0}, "table.digits": 1})
    assert computed() == 0
    summary(small, "r", settings={"estimators.new": {"method": "scaled", "r": 3}})
    assert computed() == 12 * 4 * 2


@pytest.mark.parametrize("change", [{"seed": 4}, {"preprocess": "demean"}, {"dgp.r": 3}, {"estimators.pca.r": "er"}])
def test_a_changed_study_runs_beside_the_old_one(small, computed, change):
    old = summary(small, "r")
    new = summary(small, "r", settings=change)
    assert not new.equals(old)
    assert_frame_equal(new, summary(small, "fresh", settings=change))
    computed()
    assert_frame_equal(summary(small, "r"), old)
    assert computed() == 0


def test_a_new_version_of_a_nested_rule_invalidates_only_its_users(small, computed, set_version):
    summary(small, "r")
    everything = computed()
    set_version("estimator", "ic_p2", 2)
    summary(small, "r")
    assert computed() == everything * 3 // 4  # all but the oracle


def test_one_gram_matrix_per_draw_and_one_decomposition_per_panel(small, monkeypatch):
    grams, reductions = [], []
    gram, reduce = stacks.Dense.gram, eigen.Householder
    monkeypatch.setattr(stacks.Dense, "gram", lambda self: grams.append(len(self.x)) or gram(self))
    monkeypatch.setattr(eigen, "Householder", lambda matrix: reductions.append(1) or reduce(matrix))
    study = load_study(Request(str(small), where={"T": [60], "sample": ["full"]}))
    (group,) = study.groups.values()
    compute(plan.task_for(study, group, range(5), study.outline.stored[group.key].values()))
    assert (sum(grams), sum(reductions)) == (5, 10)


def test_studies_run_together_share_their_draws(small, write, cli, computed, tmp_path):
    twin = write("twin.yaml", small.read_text().replace("- mean", "- p_correct"))
    cli("run", twin, "--out", "alone")
    alone = computed()
    cli("run", small, twin)
    assert computed() == alone * 3 // 2
    assert (tmp_path / "results/twin/summary.csv").read_text() == (tmp_path / "alone/twin/summary.csv").read_text()


def test_fixed_parts_are_the_same_in_every_replication_and_differ_between_cells():
    a, b, other = (
        factorsim.draw("ouysse_table1", rep, where={"T": 50, "n": n}) for rep, n in [(0, 50), (1999, 50), (0, 100)]
    )
    assert np.array_equal(a.common, b.common)
    assert not np.array_equal(a.panel, b.panel)
    assert not np.array_equal(a.factors, other.factors)


@pytest.mark.parametrize("count", [3, 50, 10**6])
def test_shards_cover_each_chunk_once_and_are_balanced(count):
    study = load_study(Request("barigozzi_table1"))
    shares = plan.shares(study, count).values()
    reps = sorted((key, rep) for share in shares for key, spans in share.items() for span in spans for rep in span)
    assert reps == sorted((key, rep) for key in study.groups for rep in range(1000))
    loads = [
        sum(plan.cost(study.groups[key], len(span)) for key, spans in share.items() for span in spans)
        for share in shares
    ]
    assert count > 50 or max(loads) < 1.1 * min(loads)


def test_default_jobs_respect_the_allocation(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert [pool.job_count(asked) for asked in (None, -1, 5)] == [3, 3, 5]


def test_a_dry_run_estimates_and_writes_nothing(small, cli, tmp_path):
    done = cli("run", small, "--dry-run", "--reps", 1000)
    assert done.code == 0
    assert "4 cells x 1,000 replications" in done.out
    assert "MB a job" in done.out
    assert not (tmp_path / "results").exists()

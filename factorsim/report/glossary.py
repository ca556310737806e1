"""What print calls the built-in methods and their parameters, in TeX that both pdflatex and matplotlib set."""

from collections.abc import Iterator

from factorsim.config.display import statistic_parts
from factorsim.config.schema import Config, MetricSpec, bare_names, label_of, spelled_out
from factorsim.declare import Role
from factorsim.study.outline import Outline

ESTIMATORS = {
    **{f"{kind}_p{i}": rf"$\mathrm{{{kind.upper()}}}_{{p{i}}}$" for kind in ("ic", "pc") for i in (1, 2, 3)},
    **{f"ipc{i}": rf"$\mathrm{{IPC}}_{i}$" for i in (1, 2, 3)},
    **{code: code.upper() for code in ("er", "gr", "tcr", "bema", "ed", "act", "abc", "fr", "fc", "fd", "bn")},
    **{code: code.upper() for code in ("dpa", "ddpa", "bcv", "tkcv", "mker", "mktcr", "pca", "qml", "poet", "em")},
    "aic3": r"$\mathrm{AIC}_3$",
    "bic3": r"$\mathrm{BIC}_3$",
    "rank_ic": "Bai--Ng rank",
    "gavish_donoho": "Gavish--Donoho",
    "bema0": "BEMA0",
    "onatski_test": "Onatski's test",
    "screenot": "ScreeNOT",
    "bridge": "Caner--Han",
    "bn_sqrt_n": r"$\mathrm{BN}_{\sqrt{n}}$",
    "parallel": "parallel analysis",
    "ddpa_plus": "DDPA+",
    "huber_count": "Huber count",
    "kaiser": "Kaiser",
    "explained_variance": "explained variance",
    "vote": "majority vote",
    "hallin_liska": "Hallin--Liška",
    "bai_ng_shocks": "Bai--Ng shocks",
    "amengual_watson": "Amengual--Watson",
    "amengual_watson_a": "Amengual--Watson A",
    "ljung_box": "Ljung--Box",
    "rank_test": "Tsay's rank test",
    "bootstrap_test": "Chang--Yao--Zhou",
    "lam_yao": "Lam--Yao",
    "fixed": "fixed count",
    "truth": "true $r$",
    "covariance_pca": "covariance PCA",
    "capped": "capped PCA",
    "scaled": "scaled PCA",
    "capped_shrunk": "capped and shrunk PCA",
    "lagged_pca": "Lam--Yao--Bathia",
    "projected_pca": "Gao--Tsay",
    "constrained": "Cn-PC",
    "penalized": "penalized Cn-PC",
    "constrained_tuned": "tuned Cn-PC",
    "hetero_pca": "HeteroPCA",
    "gls": "GLS-PC",
    "gls_true": r"GLS-PC, true $\Omega$",
    "weighted_pca": "Boivin--Ng",
    "kendall_pca": "Kendall PCA",
    "huber_pca": "Huber PCA",
    "huber_cells": "Huber regressions",
    "two_step": "two-step Kalman",
    "dynamic_qml": "dynamic QML",
    "sample_covariance": "sample covariance",
    "optimal_shrinkage": "optimal shrinkage",
    "varimax": "varimax",
    "l1_rotation": r"$\ell_1$ rotation",
    "tall_project": "tall-project",
    "tall_wide": "tall-wide",
    "xiong_pelger": "Xiong--Pelger",
    "common_se": "PCA with intervals",
    "advise": "advise",
}
METRICS = {
    "covariance_loss": "covariance loss",
    "gap_mse": "MSE in the gaps",
    "coverage": "coverage",
    "interval_width": "interval width",
    "mean": r"$\hat r$",
    "count_error": r"$\hat r - r$",
    "p_correct": r"$P(\hat r = r)$",
    "pct_over": r"$\hat r > r$, \%",
    "pct_under": r"$\hat r < r$, \%",
    "distribution": "share of replications",
    "criterion": "criterion",
    "concentration": "$S_k^u$",
    "upsilon": r"$\Upsilon_k^u$",
    "set_covers": r"$P(r \in \mathrm{set})$",
    "set_size": "size of the set",
    "flagged": "share flagged",
    "err_avg": r"$\mathrm{err}_{\mathrm{avg}}$",
    "err_max": r"$\mathrm{err}_{\mathrm{max}}$",
    "err_avg_s": r"$\mathrm{err}_{\mathrm{avg}}$ in the group",
    "err_avg_rest": r"$\mathrm{err}_{\mathrm{avg}}$ outside the group",
    "common_mse": "common-component MSE",
    "rmse": "RMSE",
    "r2_on_pca": "$R^2$ on PCA",
    "trace_r2": "trace $R^2$",
    "trace_r2_estimated": "trace $R^2$ of the estimates",
    "factor_mse": "factor MSE",
    "factor_correlation": "factor correlation",
    "factor_error": "factor error",
    "loading_distance": "loading distance",
    "loading_cosine": "loading cosine",
    "spike_alignment": "alignment with the spike",
    "residual_covariance": r"$\hat\Omega_{ij}$",
    "tau_star": r"$\hat\tau^{*}$",
    "true_covariance": r"$\Omega_{ij}$",
    "forecast_gap": "forecast gap",
    "forecast_mse": "forecast MSE",
    "rolling_forecast": "rolling forecast error",
    "mean_eigenvalue": "mean top eigenvalue",
    "panel_forecast": "panel forecast error",
    "series_forecast": "forecast error",
    "hindsight_msfe": "MSFE in hindsight",
    "seconds": "seconds",
}
STATISTICS = {
    "std": "s.d. of ",
    "median": "median ",
    "quantile": "{} quantile of ",
    "bias": "bias of ",
    "mse": "MSE of ",
    "rmse": "RMSE of ",
    "coverage": "coverage of ",
    "rejection": "rejections at {} by ",
}


def _named(letters: str, greek: str, words: str) -> dict[str, str]:
    """Parameters whose names need only be set as what they are."""
    return (
        {name: f"${name}$" for name in letters.split()}
        | {name: f"$\\{name}$" for name in greek.split()}
        | {name: name.replace("_", " ") for name in words.split()}
    )


# The axes of a vector score count as its metric's parameters. OWN has the methods that mean something else by a name.
PARAMETERS: dict[Role, dict[str, str]] = {
    "dgp": _named(
        "T n r q J C K p",
        "theta rho beta alpha phi tau",
        "alternate normalize strength covariance design panel exponents spread errors serial support calibration "
        "differences shocks orthonormal equal_roots gaps gap_share rescale sum_of_squares",
    )
    | {
        "df": "degrees of freedom",
        "noise_df": "noise degrees of freedom",
        "hetero": "variance ratio",
        "loading_mean": "mean loading",
        "loading_law": "law of the loadings",
        "factor_variance": "factor variance",
        "sigma2": r"$\sigma_2^2$",
        "noise": "noise-to-signal ratio",
        "least_noise": "least noise share",
        "most_noise": "largest noise share",
        "rho_f": r"$\rho_f$",
        "rho_e": r"$\rho_e$",
        "delta1": r"$\delta_1$",
        "delta2": r"$\delta_2$",
        "ma": "MA coefficient",
    },
    "estimator": _named(
        "u z h c g p k K m",
        "gamma alpha nu tau delta mu",
        "mock draws passes settings width solver gradient quantile margin repeats folds share log window step "
        "statistic lags level keep sample count_on power risk relative refit mean shuffle penalty restandardize",
    )
    | {
        "r": "$r$ used",
        "r_max": r"$r_{\max}$",
        "r_min": r"$r_{\min}$",
        "k0": "$k_0$",
        "shrink": "shrinkage",
        "tol": "tolerance",
    },
    "metric": _named(
        "u k t i j h",
        "",
        "of norm against level form extra text wrong normalize per series factor first last model window report "
        "cumulate years order top target",
    )
    | {"r_hat": r"$\hat r$", "r2": "PCA components", "ar_order": "AR order", "di_constant": "DI constant"},
}
OWN = {("fitted", "noise"): "noise multiplier"} | {
    (rule, "r"): "static factors" for rule in ("bai_ng_shocks", "amengual_watson", "amengual_watson_a")
}
DGPS = (
    "bai_ng",
    "alessi",
    "few_shocks",
    "boivin_ng",
    "fitted",
    "e1",
    "e2",
    "local",
    "persistent",
    "spiked",
    "structural",
    "trends",
)
METHODS = {"dgp": DGPS, "estimator": ESTIMATORS, "metric": METRICS}

Use = tuple[str, str | None]  # a word, and its name there; None where it is the user's own


def _parameter(role: Role, method: str, axis: str) -> Use:
    name = axis.removeprefix(f"{role}_")
    promised = role == "dgp" and name in ("T", "n")  # they mean the same in every DGP
    if method not in METHODS[role] and not promised:
        return axis, None
    return axis, OWN.get((method, name), PARAMETERS[role].get(name))


def _methods(config: Config, label: str) -> list[str]:
    """Those that an estimator's label stands for."""
    if names := bare_names(config.estimators):
        return [name for name in names if label_of(name) == label]
    specs = config.estimators.get(label)
    return [str(spelled_out(one, label)["method"]) for one in (specs if isinstance(specs, list) else [specs])]


def _metric(spec: MetricSpec, of_scores: bool) -> str | None:
    name = METRICS.get(spec.name)
    reshaped = spec.name == "upsilon" and "form" in (spec.model_extra or {})
    if name is None or reshaped or spec.label not in (None, spec.name):
        return None
    statistic, argument = statistic_parts(spec.statistic)
    if not of_scores:
        name = STATISTICS.get(statistic, "mean " if spec.name == "mean" else "").format(argument) + name
    return f"{name} (relative)" if spec.relative_to else name


def uses(outline: Outline, of_scores: bool) -> Iterator[Use]:
    """Each place where a study has a word. With `of_scores`, a metric is named without its statistic."""
    config = outline.config
    yield from {"estimator": None, "metric": None, "dgp": "DGP"}.items()
    for cell in outline.cells:
        dgp = (
            config.dgp.get(cell.labels["dgp"]) if isinstance(config.dgp, dict) and "dgp" in cell.labels else config.dgp
        )
        method = str(dgp.get("name") if isinstance(dgp, dict) else dgp)
        yield from (_parameter("dgp", method, axis) for axis in cell.labels if axis != "dgp")
        yield from ((value, None) for value in cell.labels.values() if isinstance(value, str))
    for estimator in outline.estimators:
        for method in _methods(config, estimator.label):
            yield estimator.label, ESTIMATORS.get(method) if method == estimator.label else None
            for axis, value in estimator.axes.items():
                yield _parameter("estimator", method, axis)
                if isinstance(value, str):
                    is_rule = method in ESTIMATORS and axis.removeprefix("estimator_") == "r"
                    yield value, ESTIMATORS.get(value) if is_rule else None
    for metric in outline.metrics:
        spec = outline.spec(metric)
        yield metric.label, _metric(spec, of_scores)
        yield from (_parameter("metric", spec.name, axis) for axis in (*metric.axes, *metric.index))
        yield from ((value, None) for value in metric.axes.values() if isinstance(value, str))

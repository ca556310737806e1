"""Every built-in DGP, estimator and metric, by the name that configs use."""

from collections.abc import Callable
from typing import Any, Literal

from factorsim.dgps import bai_ng as bai_ng_designs
from factorsim.dgps.boivin_ng import boivin_ng
from factorsim.dgps.local import local as local_design
from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural
from factorsim.estimators.components import constrained, lagged, pca, weighted
from factorsim.estimators.number import bridge, edge, given, local, penalties, ratios, serial, stability
from factorsim.metrics import common, counts, diffusion, factors, forecasts, residuals

Role = Literal["dgp", "estimator", "metric"]
Functions = dict[str, Callable[..., Any]]

DGPS: Functions = {
    "spiked": spiked,
    "e1": bai_ng_designs.e1,
    "e2": bai_ng_designs.e2,
    "local": local_design,
    "structural": structural,
    "boivin_ng": boivin_ng,
}

RULES: Functions = {
    "ic_p1": penalties.ic_p1,
    "ic_p2": penalties.ic_p2,
    "ic_p3": penalties.ic_p3,
    "pc_p1": penalties.pc_p1,
    "pc_p2": penalties.pc_p2,
    "pc_p3": penalties.pc_p3,
    "aic3": penalties.aic3,
    "bic3": penalties.bic3,
    "er": ratios.er,
    "gr": ratios.gr,
    "ed": edge.ed,
    "abc": stability.abc,
    "hallin_liska": stability.hallin_liska,
    "bridge": bridge.bridge,
    "fr": local.fr,
    "fc": local.fc,
    "fd": local.fd,
    "bn": local.bn,
    "bn_sqrt_n": local.bn_sqrt_n,
    "lam_yao": serial.lam_yao,
    "ljung_box": serial.ljung_box,
    "rank_test": serial.rank_test,
    "bootstrap_test": serial.bootstrap_test,
}

COMPONENTS: Functions = {
    "pca": pca.pca,
    "covariance_pca": pca.covariance_pca,
    "capped": pca.capped,
    "scaled": pca.scaled,
    "capped_shrunk": pca.capped_shrunk,
    "lagged_pca": lagged.lagged_pca,
    "projected_pca": lagged.projected_pca,
    "gls": weighted.gls,
    "gls_true": weighted.gls_true,
    "weighted_pca": weighted.weighted_pca,
    "constrained": constrained.constrained,
    "penalized": constrained.penalized,
    "constrained_tuned": constrained.constrained_tuned,
}

METRICS: Functions = {
    "mean": counts.mean,
    "p_correct": counts.p_correct,
    "pct_over": counts.pct_over,
    "pct_under": counts.pct_under,
    "criterion": counts.criterion,
    "upsilon": counts.upsilon,
    "concentration": counts.concentration,
    "err_avg": common.err_avg,
    "err_max": common.err_max,
    "err_avg_s": common.err_avg_s,
    "err_avg_rest": common.err_avg_rest,
    "common_mse": common.common_mse,
    "rmse": common.rmse,
    "r2_on_pca": common.r2_on_pca,
    "trace_r2": factors.trace_r2,
    "factor_mse": factors.factor_mse,
    "factor_correlation": factors.factor_correlation,
    "factor_error": factors.factor_error,
    "loading_distance": factors.loading_distance,
    "spike_alignment": factors.spike_alignment,
    "residual_covariance": residuals.residual_covariance,
    "tau_star": residuals.tau_star,
    "true_covariance": residuals.true_covariance,
    "forecast_gap": diffusion.forecast_gap,
    "forecast_mse": diffusion.forecast_mse,
    "panel_forecast": forecasts.panel_forecast,
    "series_forecast": forecasts.series_forecast,
    "hindsight_msfe": forecasts.hindsight_msfe,
}

CATALOGUE: dict[Role, Functions] = {
    "dgp": DGPS,
    "estimator": {**RULES, "fixed": given.fixed, "truth": given.true_count, **COMPONENTS},
    "metric": METRICS,
}

# A method is at version 1 unless listed. Raise its version whenever its numbers or a default change:
# the version is part of the key of its stored results, which are then computed afresh.
VERSIONS: dict[tuple[Role, str], int] = {}

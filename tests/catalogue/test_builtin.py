"""`list`, `estimate`, the methods page and the schema follow the catalogue's order, which moving a file can change."""

import pytest

from factorsim.catalogue.builtin import CATALOGUE

# A new method need not be added: it may stand anywhere among these.
ORDER = {
    "dgp": """
        bai_ng boivin_ng fitted e1 e2 local spiked structural trends
    """,
    "estimator": """
        ic_p1 ic_p2 ic_p3 pc_p1 pc_p2 pc_p3 aic3 bic3 rank_ic er gr tcr gavish_donoho bema0 bema ed onatski_test act
        screenot abc bridge fr fc fd bn bn_sqrt_n parallel dpa ddpa ddpa_plus bcv tkcv mker mktcr huber_count kaiser
        explained_variance vote hallin_liska bai_ng_shocks amengual_watson ipc1 ipc2 ipc3 ljung_box rank_test
        bootstrap_test lam_yao fixed truth pca covariance_pca capped scaled capped_shrunk lagged_pca projected_pca
        constrained penalized constrained_tuned hetero_pca gls gls_true weighted_pca kendall_pca huber_pca huber_cells
        two_step qml optimal_shrinkage poet varimax l1_rotation em tall_project tall_wide xiong_pelger common_se
        advise
    """,
    "metric": """
        covariance_loss gap_mse coverage interval_width mean p_correct pct_over pct_under distribution criterion
        concentration upsilon set_covers set_size flagged err_avg err_max err_avg_s err_avg_rest common_mse rmse
        r2_on_pca trace_r2 factor_mse factor_correlation factor_error loading_distance spike_alignment
        residual_covariance tau_star true_covariance forecast_gap forecast_mse panel_forecast series_forecast
        hindsight_msfe seconds
    """,
}


@pytest.mark.parametrize("role", ORDER)
def test_the_built_in_methods_keep_their_order(role):
    pinned = ORDER[role].split()
    assert [name for name in CATALOGUE[role] if name in pinned] == pinned

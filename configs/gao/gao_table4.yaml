title: "Gao-Tsay, Table 4: forecast errors for 49 industry portfolios (standard deviation)"
paper: Gao-Tsay
# Unchecked against print: these data were not at hand.
data:
  source: Kenneth French's daily returns of 49 industry portfolios, as downloaded from his data library
  start: 1988-07-13
  end: 1990-11-23
estimators:
  gt: {method: projected_pca, r: 6, k0: 5, K: [1, 2, 3, 4, 5, 6, 7]}
  bn: {method: covariance_pca, r: 11}
  lyb: {method: lagged_pca, r: 1, k0: 5}
metrics:
  - &error {name: panel_forecast, label: fe, first: 500, h: [1, 2, 3], ar_order: [1, 2, 3]}
  - {<<: *error, label: fe_std, report: std}
table: {rows: [h, ar_order], columns: [estimator, K], cell: "{fe} ({fe_std})"}
published: published/gao_table4.csv

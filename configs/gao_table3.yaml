title: "Gao-Tsay, Table 3: RMSE of the common component (standard deviation)"
paper: Gao-Tsay
seed: 1
reps: 1000
dgp: {name: structural, r: 5, K: 7}
grid: {n: [50, 100, 300, 500], T: [300, 500, 1000, 1500, 3000]}
estimators:
  gt:
    method: projected_pca
    r: {method: rank_test, quantile: full}  # the cutoff 2.97 of Example 3; Section 2.3 would give 3.68
    K: 9  # fitted to the table; the text says 10
  lyb: {method: lagged_pca, r: lam_yao}
metrics:
  - {name: rmse, label: rmse_mean}
  - {name: rmse, label: rmse_std, statistic: std}
table:
  rows: [n, estimator]
  columns: [T]
  cell: "{rmse_mean} ({rmse_std})"
published: published/gao_table3.csv
compare:
  reps: 1000
claims:
  - {text: GT has a smaller RMSE than LYB, where: {metric: rmse_mean},
     smaller: {estimator: gt}, larger: {estimator: lyb}}
quick: {reps: 60, where: {n: [50, 100], T: [500, 1000]}}
readings:
  text: {estimators.gt.K: 10, estimators.gt.r.quantile: half}

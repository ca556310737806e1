title: "Gao-Tsay, Table 1: P(r̂ = r) by Ljung-Box, small n"
paper: Gao-Tsay
seed: 1
reps: 1000
dgp: {name: structural, r: 3}
grid: {n: [5, 10, 15, 20], T: [200, 500, 1000, 1500, 3000]}
estimators:
  ljung_box: {lags: 10}
  gt: {method: projected_pca, r: ljung_box, K: all}
metrics:
  - {name: p_correct, only: ljung_box}
  - {name: loading_distance, only: gt}
  - {name: rmse, per: period, only: gt}
table: {rows: [n], columns: [T], where: {metric: p_correct}}
published: published/gao_table1.csv
compare: {reps: 1000}

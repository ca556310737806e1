title: "Gao-Tsay, Table 2: P(r̂ = r) by the rank test, large n"
paper: Gao-Tsay
seed: 1
reps: 1000
dgp: {name: structural, r: 5}
grid:
  delta1, delta2: [[0, 0], [0.4, 0.5], [0.5, 0.4]]
  K: [3, 7]
  n: [50, 100, 300, 500]
  T: [300, 500, 1000, 1500, 3000]
estimators:
  rank_test:
    method: lagged_pca  # the count, with the loadings that Figure 2 scores
    r:
      method: rank_test
      quantile: full  # the cutoff 2.97 of Example 3; Section 2.3 would give 3.68
metrics: [p_correct, loading_distance]
table: {rows: [delta1, delta2, n], columns: [K, T], where: {metric: p_correct}}
published: published/gao_table2.csv
compare: {reps: 1000}
readings:
  text: {estimators.rank_test.r.quantile: half}

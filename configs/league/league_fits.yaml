title: "League of fits: error in the common component, relative to PCA"
paper: League tables
seed: 1
reps: 60
dgp:  # three factors; theta = 3 makes the noise as large as the signal
  white: &white {name: bai_ng, r: 3, theta: 3}
  weak: {<<: *white, strength: 0.6}
  correlated: {<<: *white, rho: 0.5, beta: 0.2, J: 3, normalize: true}
  spiked: {name: spiked, r: 3, rho_f: 0.9}  # persistent factors, and strongly correlated noise in a fifth of the series
  unequal: {<<: *white, hetero: 10}
  very unequal: {<<: *white, hetero: 1000}
  wild periods: {<<: *white, df: 3}
  very wild periods: {<<: *white, df: 2}
  wild cells: {<<: *white, theta: 1, noise_df: 3}
  very wild cells: {<<: *white, theta: 1, noise_df: 2}
grid:
  T, n: [[50, 30], [200, 50], [50, 200]]
preprocess: demean
estimators:  # all but optimal_shrinkage are told the number of factors
  pca: {r: 3}
  pca_standardized: {method: pca, r: 3, preprocess: standardize}
  weighted_pca: {r: 3}
  kendall_pca: {r: 3}
  huber_pca: {r: 3}
  huber_cells: {r: 3}
  qml: {r: 3}
  two_step: {r: 3, preprocess: standardize}
  dynamic_qml: {r: 3, preprocess: standardize}
  hetero_pca: {r: 3}
  optimal_shrinkage: {}
metrics:
  # The median, because the mean error does not exist under the heaviest tails.
  - {name: common_mse, statistic: median, relative_to: pca}
  - loading_distance
  - {name: seconds, only_where: {dgp: white}, digits: 4}
table: {where: {metric: common_mse}, rows: [dgp, T, n], columns: [estimator], digits: 2, best: true}
labels: {pca_standardized: {tex: standardized PCA}}
ranking:
  - {metric: common_mse, detail: [dgp]}
  - {metric: loading_distance, detail: [dgp]}
quick: {reps: 2, where: {T: 200}}

title: "League of fits: relative error in the panel's covariance"
paper: League tables
seed: 1
reps: 100
dgp:
  white: &white {name: bai_ng, r: 3, theta: 3, covariance: true}
  unequal: {<<: *white, hetero: 10}
  correlated: {<<: *white, beta: 0.2, J: 3, normalize: true}
grid:
  T, n: [[50, 30], [200, 50], [50, 200]]
preprocess: demean
estimators:
  sample: {method: poet, r: 0, c: 0}  # no factors and no threshold: the sample covariance
  poet: {r: 3}
  poet_c1: {method: poet, r: 3, c: 1}
  qml: {r: 3}
  dynamic_qml: {r: 3, preprocess: standardize}
metrics: [covariance_loss]
table: {rows: [dgp, T, n], columns: [estimator], digits: 3}
labels: {poet_c1: {tex: 'POET, $c = 1$'}}
ranking: {detail: [dgp]}
quick: {reps: 3}

title: "League of the rules that count trends: P(r̂ = r)"
seed: 1
reps: 200
dgp:
  white noise: {name: trends, rho: 0, ma: 0}
  ARMA noise: {name: trends}
  persistent noise: {name: trends, rho: 0.9}
  lagged loadings: {name: trends, p: 1}
  four trends: {name: trends, r: 4}
grid:
  T, n: [[60, 40], [300, 60], [60, 200]]
preprocess: none
estimators:
  ipc1: {r_max: 10}
  ipc2: {r_max: 10}
  ipc3: {r_max: 10}
metrics:
  - p_correct
  - {name: mean, digits: 1}
  - {name: seconds, only_where: {dgp: white noise}}
table: {rows: [T, n, estimator], columns: [dgp], where: {metric: p_correct}, digits: 2}
ranking: {metric: p_correct, detail: [dgp, n]}
labels: {estimator: rule, dgp: design}
quick: {reps: 2, where: {n: 40}}

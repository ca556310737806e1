title: "League of the rules that count dynamic shocks: P(q̂ = q)"
seed: 1
reps: 50
dgp:
  white noise: {name: bai_ng, r: 3, theta: 3}
  correlated noise: {name: bai_ng, r: 3, rho: 0.5, beta: 0.2, normalize: true}
  Barigozzi-Cho: {name: spiked, r: 5}
  one lag: {name: trends, r: 2, p: 1, differences: true, shocks: true}
  two lags: {name: trends, r: 2, p: 2, differences: true, shocks: true}
grid:
  T, n: [[60, 40], [300, 60], [60, 200]]
preprocess: standardize
estimators:
  hallin_liska: {r_max: 10}
  bai_ng_shocks: {r_max: 10}
  amengual_watson: {r_max: 10}
  amengual_watson_a: {r_max: 10}
metrics:
  - p_correct
  - {name: mean, digits: 1}
  - {name: seconds, only_where: {dgp: white noise}}
table: {rows: [T, n, estimator], columns: [dgp], where: {metric: p_correct}, digits: 2}
ranking: {metric: p_correct, detail: [dgp, n]}
labels: {estimator: rule, dgp: design}
quick: {reps: 2, where: {n: 40}}

title: "League of the rules that count serially dependent directions: P(r̂ = r)"
seed: 1
reps: 50
dgp:
  white noise: {name: structural, r: 3}
  spiked noise: {name: structural, r: 3, K: 3}
  weak factors: {name: structural, r: 3, K: 3, delta1: 0.4, delta2: 0.5}
  Barigozzi-Cho: {name: spiked, r: 2}  # its noise is not white, as these rules presume
grid:
  T, n: [[100, 10], [500, 20], [60, 80]]
preprocess: standardize
estimators:
  lam_yao: {}
  ljung_box: {}
  rank_test: {r_max: 10}
  bootstrap_test: {r_max: 10, draws: 100}  # a tenth of the usual draws, for time
metrics:
  - p_correct
  - {name: mean, digits: 1}
  - {name: seconds, only_where: {dgp: white noise}}
table: {rows: [T, n, estimator], columns: [dgp], where: {metric: p_correct}, digits: 2}
ranking: {metric: p_correct, detail: [dgp, n]}
labels: {estimator: rule, dgp: design}
quick: {reps: 2, where: {n: 10}}

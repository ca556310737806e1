title: "Coverage and width of Bai's 95% intervals for the common component"
paper: League tables
seed: 1
reps: 200
dgp:
  white: &white {name: bai_ng, r: 3}
  unequal: {<<: *white, hetero: 10}
  serial: {<<: *white, rho: 0.5, normalize: true}
  cross: {<<: *white, beta: 0.2, J: 3, normalize: true}
  wild cells: {<<: *white, noise_df: 3}
grid:
  T, n: [[50, 30], [200, 100]]
estimators:
  uncentred: {method: common_se, r: 3}
  demeaned: {method: common_se, r: 3, preprocess: demean}
  means_ignored: {method: common_se, r: 3, preprocess: demean, mean: false}
metrics: [coverage, interval_width]
table: {rows: [dgp, T, n], columns: [metric, estimator], digits: 3}
claims:
  - {text: "Under white noise at T = 200, n = 100 the intervals cover more than 93%", smaller: 0.93,
     larger: {metric: coverage, dgp: white, T: 200, estimator: [uncentred, demeaned]}}
  - {text: They cover less than 97% there, larger: 0.97,
     smaller: {metric: coverage, dgp: white, T: 200, estimator: [uncentred, demeaned]}}
quick: {reps: 20, where: {T: 200}}

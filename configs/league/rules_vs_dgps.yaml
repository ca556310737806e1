title: "Every rule against every design: P(r̂ = r) at T = 200, n = 60"
seed: 1
reps: 200
dgp:
  E1 independent: {name: e1, r: 3}
  E1 correlated: {name: e1, r: 3, beta: 0.1, rho: 0.6}
  E2 heteroskedastic: {name: e2, r: 3}
  spiked noise: {name: spiked, r: 5, calibration: ratio}
  local factors: {name: local}
  structural: {name: structural, r: 5, K: 3}
  Boivin-Ng groups: {name: boivin_ng, r: 2}
grid: {T: 200, n: 60}
preprocess: standardize
estimators:
  ic_p1: {r_max: 10}
  ic_p2: {r_max: 10}
  ic_p3: {r_max: 10}
  pc_p1: {r_max: 10}
  pc_p2: {r_max: 10}
  pc_p3: {r_max: 10}
  aic3: {r_max: 10}
  bic3: {r_max: 10}
  er: {r_max: 10}
  gr: {r_max: 10}
  ed: {r_max: 10}
  abc: {r_max: 10}
  hallin_liska: {r_max: 10}
  bridge: {r_max: 10}
  fr: {r_max: 10}
  fc: {r_max: 10}
  fd: {r_max: 10}
  bn: {r_max: 10}
  bn_sqrt_n: {r_max: 10}
  lam_yao: {r_max: 10}
  ljung_box: {}
  rank_test: {r_max: 10}
  bootstrap_test: {r_max: 10, draws: 100}  # a tenth of the usual draws, for time
metrics: [p_correct]
table: {rows: [estimator], columns: [dgp], digits: 2}
labels: {estimator: rule, dgp: design}
figures:
  - {name: p_correct, kind: heatmap, title: "P(r̂ = r): every rule against every design (T = 200, n = 60)",
     x: estimator, y: dgp}
quick: {reps: 3}

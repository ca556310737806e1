title: "League of the rules that count static factors: P(r̂ = r)"
seed: 1
reps: 50
dgp:
  Caner-Han E1: {name: e1, r: 3, beta: 0.1, rho: 0.6}
  Caner-Han E2: {name: e2, r: 3}
  Barigozzi-Cho: {name: spiked, r: 5}
  Freyaldenhoven: {name: local}
  Gao-Tsay: {name: structural, r: 3}  # their Example 1; in Example 2 the noise is as pervasive as the factors
  Ouysse: {name: boivin_ng, r: 2}
  white noise: {name: bai_ng, r: 3, theta: 3}
  unequal noise: {name: bai_ng, r: 3, theta: 3, hetero: 30}
  correlated noise: {name: bai_ng, r: 3, rho: 0.5, beta: 0.2, normalize: true}
  weak factors: {name: bai_ng, r: 3, strength: [1, 0.75, 0.6]}
  wild periods: {name: bai_ng, r: 3, df: 2}
  wild cells: {name: bai_ng, r: 3, noise_df: 2}
grid:
  T, n: [[60, 40], [300, 60], [60, 200]]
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
  rank_ic: {r_max: 10}
  er: {r_max: 10}
  gr: {r_max: 10}
  tcr: {r_max: 10}
  ed: {r_max: 10}
  onatski_test: {r_max: 10}
  act: {r_max: 10}
  screenot: {r_max: 10}
  abc: {r_max: 10}
  bridge: {r_max: 10}
  fr: {r_max: 10}
  fc: {r_max: 10}
  fd: {r_max: 10}
  bn: {r_max: 10}
  bn_sqrt_n: {r_max: 10}
  ddpa: {r_max: 10}
  ddpa_plus: {r_max: 10}
  bcv: {r_max: 10}
  tkcv: {r_max: 10}
  mker: {r_max: 10, preprocess: none}
  mktcr: {r_max: 10, preprocess: none}
  huber_count: {r_max: 10, preprocess: demean}
  gavish_donoho: {}
  bema0: {}
  bema: {}
  parallel: {}
  dpa: {}
  kaiser: {}
  explained_variance: {}
metrics:
  - p_correct
  - {name: mean, digits: 1}
  - {name: seconds, only_where: {dgp: white noise}}
table: {rows: [T, n, estimator], columns: [dgp], where: {metric: p_correct}, digits: 2}
ranking: {metric: p_correct, detail: [dgp, n]}
labels: {estimator: rule, dgp: design}
quick: {reps: 1, where: {n: 40}}

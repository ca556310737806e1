title: "League of the rules that count static factors: P(r̂ = r)"
seed: 1
reps: 25
dgp:  # Each label ends in its true count. tools/headline.py chooses on the odd places, and judges on the even ones.
  "white noise, 0": {name: bai_ng, r: 0}
  "correlated, 0": {name: bai_ng, r: 0, rho: 0.5, beta: 0.2, normalize: true}
  "wild periods, 0": {name: bai_ng, r: 0, df: 2}
  "white noise, 1": {name: bai_ng, r: 1}
  "correlated, 1": {name: bai_ng, r: 1, rho: 0.5, beta: 0.2, normalize: true}
  "wild periods, 2": {name: bai_ng, r: 2, df: 2}
  "Ouysse, 2": {name: boivin_ng, r: 2}
  "dominant, 2": {name: bai_ng, r: 2, factor_variance: [10, 1]}
  "one sign, 3": {name: bai_ng, r: 3, loading_law: uniform, loading_mean: 1}
  "weak, 3": {name: bai_ng, r: 3, strength: [1, 0.75, 0.6]}
  "Caner-Han E1, 3": {name: e1, r: 3, beta: 0.1, rho: 0.6}
  "Gao-Tsay, 3": {name: structural, r: 3}  # their Example 1; in Example 2 the noise is as pervasive as the factors
  "unequal noise, 4": {name: bai_ng, r: 4, theta: 4, hetero: 30}
  "correlated, 4": {name: bai_ng, r: 4, rho: 0.5, beta: 0.2, normalize: true}
  "wild cells, 4": {name: bai_ng, r: 4, noise_df: 2}
  "Barigozzi-Cho, 5": {name: spiked, r: 5}
  "Caner-Han E2, 5": {name: e2, r: 5}
  "mostly positive, 5": {name: bai_ng, r: 5, loading_mean: 1}
  "Freyaldenhoven, 6": {name: local}
  "white noise, 7": {name: bai_ng, r: 7, theta: 3}
grid:
  T, n: [[60, 40], [300, 60], [60, 200], [200, 200]]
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
  bema0: {}  # bema is left out: at 200 x 200 it costs more than twice all the others together
  parallel: {}
  dpa: {}
  kaiser: {}
  explained_variance: {}
  # As their authors recommend, where that is not the default.
  er_authors: {method: er, r_max: 10, mock: true, preprocess: double_demean}
  gr_authors: {method: gr, r_max: 10, mock: true, preprocess: double_demean}
  abc_paper: {method: abc, r_max: 10, settings: paper}
  # These tell the effect of a rule from that of its preprocessing.
  gr_mock: {method: gr, r_max: 10, mock: true}
  mker_standardized: {method: mker, r_max: 10, preprocess: standardize}
  mktcr_standardized: {method: mktcr, r_max: 10, preprocess: standardize}
  always_3: {method: fixed, k: 3}  # the best constant answer
metrics:
  - p_correct
  - {name: mean, digits: 1}
  - {name: seconds, only_where: {dgp: "white noise, 7"}}
table: {rows: [T, n, estimator], columns: [dgp], where: {metric: p_correct}, digits: 2}
ranking: {metric: p_correct, detail: [dgp]}
labels:
  estimator: rule
  dgp: design
  er_authors: {tex: 'ER, as its authors'}
  gr_authors: {tex: 'GR, as its authors'}
  abc_paper: {tex: 'ABC, as its paper'}
  gr_mock: {tex: 'GR with the mock'}
  mker_standardized: {tex: 'MKER, standardised'}
  mktcr_standardized: {tex: 'MKTCR, standardised'}
  always_3: {tex: 'Always 3'}
quick: {reps: 1, where: {n: 40}}

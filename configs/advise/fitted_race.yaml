title: "The rules on panels like yours: P(r̂ = r)"
seed: 1
reps: 100
data:
  source: any panel of stationary series, with at least 18 periods and 18 series
dgp: {name: fitted}
grid:
  r: [1, 2, 3, 4, 6]
  noise: [1, 2]  # 1 is the panel's own level
preprocess: standardize
estimators:
  ic_p1: {}
  ic_p2: {}
  pc_p2: {}
  bic3: {}
  rank_ic: {}
  er: {}
  gr: {}
  tcr: {}
  ed: {}
  act: {}
  screenot: {}
  dpa: {}
  ddpa_plus: {}
  fr: {r_max: 8}
  fc: {r_max: 8}
  fd: {r_max: 8}
  bn_sqrt_n: {r_max: 8}
metrics: [p_correct]
table:
  rows: [estimator]
  columns: [noise, r]
  digits: 2
  notes: >-
    These shares are optimistic, since simulated noise is simpler than real noise. A low one rules a rule out;
    the highest does not make a rule the best.
labels: {estimator: rule}
figures:
  - {name: p_correct, kind: heatmap, title: "P(r̂ = r) on panels like yours", x: r, y: estimator, columns: noise}
quick: {reps: 5}

title: "Caner-Han, Table 7: the bridge's mean r̂ (% over | % under) as alpha varies"
paper: Caner-Han
seed: 1
reps: 1000
dgp: {name: e1, n: 100, T: 100}
grid:
  beta, rho: [[0, 0], [0.1, 0.6]]
  r: [0, 1, 3, 5]
preprocess: standardize  # not in the text
estimators:
  bridge:
    alpha: [0.1, 0.15, 0.25, 0.35, 0.4]
metrics:
  - {name: mean, digits: 2}
  - {name: pct_over, digits: 0}
  - {name: pct_under, digits: 0}
table:
  rows: [beta, rho, alpha]
  columns: [r]
  cell: "{mean} ({pct_over} | {pct_under})"
published: published/caner_table7.csv
compare:
  reps: 1000
  # Chosen with the results in view; docs/papers/caner-han.md gives the evidence.
  known:
    - where: {rho: 0.6, r: [0, 5], alpha: 0.1}
      reason: &ends with correlated errors the ends of the range of alpha differ; unexplained
    - where: {rho: 0.6, r: 5, alpha: [0.35, 0.4]}
      reason: *ends
quick: {reps: 50, where: {alpha: [0.1, 0.25]}}
readings:
  text:
    preprocess: none
    estimators: {bridge.nu: inside, bridge.gradient: printed}

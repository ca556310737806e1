title: "Does `advise` hold the true count in a short list? Designs with 0 to 8 factors"
seed: 15
reps: 10
dgp:
  # Known while the method was made.
  E1 independent: {name: e1, r: 3}
  E1 correlated: {name: e1, r: 3, beta: 0.1, rho: 0.6}
  E2 heteroskedastic: {name: e2, r: 3}
  spiked noise: {name: spiked, r: 5, calibration: ratio}
  local factors: {name: local}
  structural: {name: structural, r: 5}
  Boivin-Ng groups: {name: boivin_ng, r: 2}
  noise tied to 20 neighbours: {name: bai_ng, r: 3, rho: 0.5, beta: 0.2, J: 10}
  elliptical t(3): {name: bai_ng, r: 3, theta: 3, df: 3}
  weak factors: {name: bai_ng, r: 3, strength: [1, 0.8, 0.6]}
  no factor: {name: bai_ng, r: 0, noise_df: 4}
  # Held out: written down, and the method frozen, before any result on them was seen.
  "new: Boivin-Ng with four factors": {name: boivin_ng, r: 4, C: 15, sigma2: 4}
  "new: one large group": {name: "advise_designs.py:one_large_group"}
  "new: three sectors": {name: "advise_designs.py:three_sectors"}
  "new: clusters of five": {name: "advise_designs.py:clusters_of_five"}
  "new: spatial noise": {name: "advise_designs.py:spatial"}
  "new: long-memory noise": {name: "advise_designs.py:long_memory"}
  "new: seasonal noise": {name: "advise_designs.py:seasonal"}
  "new: volatility break": {name: "advise_designs.py:volatility_break"}
  "new: outliers": {name: "advise_designs.py:outliers"}
  "new: dominant factor": {name: "advise_designs.py:dominant_factor"}
  "new: correlated factors": {name: "advise_designs.py:correlated_factors"}
  "new: sparse loadings": {name: "advise_designs.py:sparse_loadings"}
  "new: five-point scale": {name: "advise_designs.py:five_point_scale"}
grid:
  "T, n": [[50, 50], [200, 60], [60, 150], [400, 80], [80, 300], [220, 220]]
preprocess: standardize
estimators:
  advise: {}
  ed: {}
  gr: {mock: true}
  vote: {}
  ed ± 1: {method: "advise_designs.py:ed_and_neighbours"}
metrics:
  - {name: p_correct, only: [advise, ed, gr, vote]}
  - {name: pct_over, only: advise}
  - {name: set_covers, label: covers, only: [advise, ed ± 1]}
  - {name: set_size, label: size, only: [advise, ed ± 1]}
  # The set without its two additions, and with the second opinion alone.
  - {name: set_covers, label: weighty covers, extra: weighty, only: advise}
  - {name: set_size, label: weighty size, extra: weighty, only: advise}
  - {name: set_covers, label: seconded covers, extra: seconded, only: advise}
  - {name: set_size, label: seconded size, extra: seconded, only: advise}
  - {name: flagged, label: no count, text: no count, only: advise}
  - {name: flagged, label: misfit, text: no world fits, only: advise}
  - {name: flagged, label: trends, text: trend, only: advise}
  - {name: flagged, label: narrow, text: narrow, only: advise}
  - {name: flagged, label: dissent, text: second opinion, only: advise}
  - {name: flagged, label: dissent and wrong, text: second opinion, wrong: true, only: advise}
  - {name: flagged, label: undetermined, text: not determined, only: advise}
  - {name: flagged, label: undetermined and wrong, text: not determined, wrong: true, only: advise}
table:
  rows: [dgp, T, n]
  columns: [metric, estimator]
  where: {metric: [p_correct, covers, size]}
  digits: 2
ranking: [p_correct, covers, size]
labels: {dgp: design}
quick: {reps: 1, where: {T: 50}}

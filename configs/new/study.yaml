# `factorsim list --all` shows every built-in DGP, estimator and metric, and `factorsim list NAME` explains one.
title: Counting factors when the errors are serially correlated
seed: 1
reps: 100                                     # raise it later: finished replications are kept
# precision: 0.02                             # or stop each cell once its standard errors are this small

dgp: {name: methods.py:my_dgp, r: 3, n: 60}   # the parameters that stay fixed; or a built-in, such as bai_ng
grid:                                         # every combination is a cell
  T: [60, 120]
  rho: [0, 0.3, 0.6]
preprocess: standardize                       # or demean, or none

estimators:                                   # label: {method: ..., its parameters}; a list of values tries each
  mine: {method: methods.py:my_estimator, margin: 1.1}
  ic_p2: {r_max: 8}                           # without `method`, the label names a built-in
  er: {r_max: 8}
  ed: {r_max: 8}

metrics:
  - p_correct
  - {name: methods.py:my_metric, label: miss}
  # - {name: mean, label: bias, statistic: {bias: 3}}   # or rmse, std, quantile, coverage, rejection
  # - {name: methods.py:cutoff, only: mine}
  # - seconds

labels:                                       # for display only; `tex` is for LaTeX and figures
  T: {tex: '$T$'}
  rho: {tex: '$\rho$'}
  ic_p2: {tex: '$IC_{p2}$', text: IC_p2}
  er: ER
  ed: ED
  p_correct: {tex: '$P(\hat r = r)$', text: P(correct)}
  miss: {tex: '$E|\hat r - r|$'}

table:
  rows: [T, rho]
  columns: [metric, estimator]
  digits: 2
  se: true                                    # Monte Carlo standard errors, in parentheses
  best: true                                  # bold for the best, and for those within a paired test of it
  label: tab:counts
  notes: The errors follow an AR(1) with Student's t shocks.

figures:                                      # kind: line, box, histogram, heatmap or nested
  - {name: correct, kind: line, where: {metric: p_correct}, x: rho, color: estimator, columns: T,
     title: The share of correct counts}

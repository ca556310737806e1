# yaml-language-server: $schema=study.schema.json
# Copy this file with:  factorsim new NAME --from example
# `factorsim list --all` shows every DGP, estimator and metric with its parameters.
title: How many factors, when the errors are correlated?
seed: 1
reps: 200

dgp: {name: e1, r: 3, n: 100, beta: 0.1}  # the parameters that stay fixed
grid:                                     # every combination is a cell
  T: [50, 100]
  rho: [0, 0.6]
preprocess: standardize                   # or demean, or none

estimators:                               # label: {method: ..., its parameters}
  bai_ng: {method: ic_p2, r_max: 10}
  onatski: {method: ed, r_max: 10}
  growth_ratio: {method: gr, r_max: 10}

metrics: [p_correct, mean]
table: {rows: [T, rho], columns: [metric, estimator], digits: 2}

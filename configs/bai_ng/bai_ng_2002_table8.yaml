title: "Bai-Ng, Table VIII: mean r̂, serially and cross-correlated noise"
paper: Bai-Ng
seed: 1
reps: 1000
dgp: {name: bai_ng, r: 5, theta: 5, rho: 0.5, beta: 0.2}
grid:
  n, T: [[100, 40], [100, 60], [200, 60], [500, 60], [1000, 60], [100, 100], [200, 100], [500, 100],
         [40, 100], [60, 100], [60, 200], [60, 500]]
# `preprocess` and `penalty` depart from the text, and were chosen with the results in view; see docs/papers/bai-ng.md.
preprocess: demean
estimators:
  pc_p1: {}
  pc_p2: {}
  pc_p3: {}
  ic_p1: {}
  ic_p2: {}
  ic_p3: {}
  aic3: {penalty: printed}
  bic3: {penalty: printed}
metrics: [mean]
table: {rows: [n, T], columns: [estimator], digits: 2}
published: published/bai_ng_2002_table8.csv
compare:
  reps: 1000
  # Chosen with the results in view; docs/papers/bai-ng.md gives the evidence.
  known:
    - where: {}
      reason: the printed table does not come from the stated design, on which the criteria count the noise too
quick: {reps: 100, where: {n: [100, 200], T: [40, 60]}}
readings:
  text:
    preprocess: standardize
    estimators: {aic3.penalty: formula, bic3.penalty: formula}

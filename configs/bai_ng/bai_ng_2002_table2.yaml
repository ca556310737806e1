title: "Bai-Ng, Table II: mean r̂, three factors in white noise"
paper: Bai-Ng
seed: 1
reps: 1000
dgp: {name: bai_ng, r: 3, theta: 3}
grid:
  n, T: [[100, 40], [100, 60], [200, 60], [500, 60], [1000, 60], [100, 100], [200, 100], [500, 100],
         [40, 100], [60, 100], [60, 200], [60, 500], [10, 50], [10, 100], [20, 100]]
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
published: published/bai_ng_2002_table2.csv
compare: {reps: 1000}
quick: {reps: 100, where: {n: [100, 200], T: [40, 60]}}
readings:
  text:
    preprocess: standardize
    estimators: {aic3.penalty: formula, bic3.penalty: formula}

title: "Alessi-Barigozzi-Capasso, Table 1: the counts with noise no larger than the signal"
paper: Alessi-Barigozzi-Capasso
seed: 1
reps: 1000
dgp: {name: alessi, n: 200, T: 200}
grid:
  r, theta: [[1, 0.5], [1, 1], [5, 2.5], [5, 5]]
  design: [1, 2, 3, 4]
# Three things are not in the text, and were chosen with the results in view: the standardisation, and the `width` and
# `shuffle` that `settings: paper` has. docs/papers/alessi-barigozzi-capasso.md gives the evidence.
preprocess: standardize
estimators:
  abc: {r_max: 10, settings: paper}
  ic_p1: {r_max: 10}
metrics:
  - {name: distribution, only: abc}
  - p_correct
  - {name: mean, label: rmse, statistic: {rmse: r}, digits: 2}
table: {rows: [r, theta, design], columns: [estimator, metric, r_hat]}
published: published/alessi_2010_table1.csv
compare: {reps: 1000}
quick: {reps: 20, where: {r: 5, design: [1, 4]}}
readings:
  text:
    preprocess: none
    estimators: {abc.width: 0, abc.shuffle: false}

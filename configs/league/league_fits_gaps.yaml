title: "League of fits: error in the common component at the gaps, relative to EM"
paper: League tables
seed: 1
reps: 60
dgp:  # three factors; theta = 3 makes the noise as large as the signal
  white: &white {name: bai_ng, r: 3, theta: 3}
  unequal: {<<: *white, hetero: 10}
grid:
  T, n: [[50, 30], [200, 50], [50, 200]]
  gaps, gap_share: [[block, 0.1], [block, 0.4], [ragged, 0.1], [random, 0.1], [random, 0.4]]
preprocess: standardize
estimators:
  em: {r: 3}
  tall_project: {r: 3}
  tall_wide: {r: 3}
  xiong_pelger: {r: 3}
  two_step: {r: 3}
  dynamic_qml: {r: 3}
metrics:  # gaps at random leave no complete series, which the tall methods need
  - {name: gap_mse, label: edge_mse, relative_to: em, only_where: {gaps: [block, ragged]}}
  - {name: gap_mse, label: scattered_mse, relative_to: em, only_where: {gaps: random}, only: [xiong_pelger, two_step, dynamic_qml]}
  - {name: seconds, only_where: {dgp: white, gaps: ragged}, digits: 4}
  - name: seconds
    label: scattered_seconds
    only_where: {dgp: white, gaps: random}
    only: [em, xiong_pelger, two_step, dynamic_qml]
    digits: 4
table:
  where: {metric: [edge_mse, scattered_mse]}
  rows: [dgp, gaps, gap_share, T, n]
  columns: [metric, estimator]
  digits: 2
labels: {edge_mse: {tex: MSE at the edge}, scattered_mse: {tex: MSE in scattered gaps}}
ranking:
  - {metric: edge_mse, detail: [gaps]}
  - {metric: scattered_mse, detail: [gap_share], cost: scattered_seconds}
quick: {reps: 3, where: {dgp: white}}

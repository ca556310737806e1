title: "Caner-Han, Table 6: mean r̂ (% over | % under), weaker factors"
paper: Caner-Han
seed: 1
reps: 1000
dgp: {name: e1, beta: 0.1, rho: 0.6, noise: 2}  # E1, as the table's note says; the text says E2
grid:
  r: [1, 3, 5]
  n, T: [[50, 50], [100, 50], [100, 100], [100, 200], [200, 100], [200, 200]]
preprocess: standardize  # not in the text
estimators:
  bridge: {}  # its defaults depart from the text in the guard and the gradient
  ic_p1: {r_max: 10}
  hallin_liska: {r_max: 10, log: false}  # their IC_1, with customary settings: the paper gives none
  ed: {r_max: 10, passes: 5}
  er: {r_max: 10, mock: true}  # k = 0 competes, which the text does not say
  gr: {r_max: 10, mock: true}  # likewise
metrics:
  - {name: mean, digits: 2}
  - {name: pct_over, digits: 0}
  - {name: pct_under, digits: 0}
table:
  rows: [r, n, T]
  columns: [estimator]
  cell: "{mean} ({pct_over} | {pct_under})"
published: published/caner_table6.csv
compare:
  reps: 1000
  # Chosen with the results in view; docs/papers/caner-han.md gives the evidence.
  known:
    - where: {estimator: hallin_liska}
      reason: the paper gives none of this rule's settings, and customary ones do not reproduce its column
    - where: {estimator: bridge, r: [3, 5], T: 50}
      reason: the bridge's mean is too low where weak factors meet a short sample; unexplained
    - where: {estimator: bridge, r: 5, n: 100, T: 200}
      reason: the printed bridge keeps fewer factors here; unexplained
claims:
  - {text: The bridge over-estimates less often than IC_p1, where: {metric: pct_over},
     smaller: {estimator: bridge}, larger: {estimator: ic_p1}}
  - {text: "With one or three factors, the bridge's bias is smaller than ED's", where: {metric: mean, r: [1, 3]},
     distance_from: r, smaller: {estimator: bridge}, larger: {estimator: ed}}
  - {text: "At n = 200, the bridge's bias is smaller than ER's and GR's", where: {metric: mean, r: [1, 3, 5], n: 200},
     distance_from: r, smaller: {estimator: bridge}, larger: {estimator: [er, gr]}}
  - {text: "At n = 100 and T = 200, the bridge's bias is smaller than ER's and GR's",
     where: {metric: mean, r: [1, 3, 5], n: 100, T: 200},
     distance_from: r, smaller: {estimator: bridge}, larger: {estimator: [er, gr]}}
quick: {reps: 100, where: {n: [50, 100], T: 50}}
readings:
  text:
    dgp: {name: e2, noise: 2}
    preprocess: none
    estimators: {bridge.nu: inside, bridge.gradient: printed, er.mock: false, gr.mock: false}

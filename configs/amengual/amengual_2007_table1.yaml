title: "Amengual-Watson, Table 1: P(q̂ = q) and the RMSE of q̂, with P(r̂ = r) for the static factors"
paper: Amengual-Watson
seed: 1
reps: 1000  # the paper has 5000
# Three defaults depart from the text, and were chosen with the results in view: the design's `orthonormal` and
# `equal_roots`, and the rules' `restandardize`. docs/papers/amengual-watson.md gives the evidence.
dgp: {name: few_shocks}
grid:
  rho: [0, 0.5]
  design: [1, 2, 3, 4]
  n: [20, 30, 40, 50, 100]
  T: [100]
preprocess: standardize
estimators:
  amengual_watson_a: {r_max: 10}
  amengual_watson: {r_max: 10}
  bai_ng_shocks: {r_max: 10}
  bai_ng_shocks_2: {method: bai_ng_shocks, r_max: 10, statistic: 2}
  ic_p2: {r_max: 10}
metrics:
  - {name: p_correct, only: &shocks [amengual_watson_a, amengual_watson, bai_ng_shocks, bai_ng_shocks_2]}
  - {name: count_error, label: rmse, statistic: {rmse: 0}, only: *shocks}
  - {name: p_correct, label: p_correct_static, only: ic_p2}
table: {rows: [rho, design, n, T], columns: [estimator, metric], digits: 2}
published: published/amengual_2007_table1.csv
compare: {reps: 5000}
quick: {reps: 50, where: {n: 50}}
readings:
  text:
    dgp: {orthonormal: false, equal_roots: true}
    estimators: {amengual_watson_a.restandardize: false, amengual_watson.restandardize: false}

# Each method is pinned once per case in its list. A case holds the method's parameters, and under `on` the
# keys of a config that replace those of pins.STUDY. A method that is not listed gets one case, at its defaults.
# `tolerance` is for single precision and for iterations that amplify rounding; counts are always exact.
# `only` lists the parts to pin, and `extras: true` pins an estimator's extras too.
dgp:
  e1: [{}, {rho: 0.5, beta: 0.2, noise: 2}]
  spiked: [{}, {serial: false, calibration: ratio}]
  local: [{}, {errors: entrywise, alpha: 0.7}]
  structural: [{}, {K: 3, delta1: 0.4, delta2: 0.5}]
  boivin_ng: [{}, {design: masked}, {rescale: false, sum_of_squares: 1}]

estimator:
  ic_p2: [{}, &large {on: {dgp: {name: spiked, T: 300, n: 260}}}, &wide {on: {dgp: {name: e1, T: 30, n: 70}}}]
  er: [{}, {mock: true}, *large]
  gr: [{}, {mock: true}, *large]
  ed: [{}, *large]
  fixed: [{k: 2}]
  hallin_liska: [{tolerance: 1e-4}, {log: false, tolerance: 1e-4}]
  bridge:
    - {tolerance: 1e-2}
    - {nu: inside, r_max: 3, tolerance: 1e-2}  # with noise columns, its count turns on rounding
    - {solver: local}
    - {solver: local, gradient: printed}
    - {solver: global}
  lam_yao: [&serial {on: {dgp: {name: structural, T: 200, n: 10}, preprocess: none}}]
  ljung_box: [*serial]
  rank_test: [{<<: *serial, tolerance: 1e-3}]
  bootstrap_test: [{<<: *serial, draws: 200}]
  pca: [{r: ic_p2}, {r: 3, sample: split}, {<<: *large, r: 5}, {<<: *wide, r: 3}]
  capped: [{r: 6}, {r: ic_p1, sample: split, count_on: halves}]
  scaled: [{r: 6}, {r: 6, c: 1.1, power: 2}]
  capped_shrunk: [{r: 6}]
  lagged_pca: [{<<: *serial, r: 3}]
  projected_pca: [{<<: *serial, r: 3}, {<<: *serial, r: 3, K: lower}, {<<: *serial, r: 3, K: all}]
  gls_true: [&groups {on: {dgp: {name: boivin_ng, T: 40, n: 24, design: masked}}, r: 1}]
  constrained: [{<<: *groups, m: 0.5}, *groups, {<<: *groups, risk: forecast}]
  penalized: [{<<: *groups, mu: 0.5, relative: true}]
  constrained_tuned: [*groups]

metric:
  mean: [&rule {on: {estimators: [ic_p3]}}]
  p_correct: [*rule]
  pct_over: [*rule]
  pct_under: [{on: {estimators: [er]}}]
  criterion: [*rule]
  upsilon: [&local {on: {estimators: [fr]}}, {<<: *local, form: ratio}, {<<: *local, form: difference}]
  concentration: [*local]
  err_avg: [{}, {normalize: true}]
  err_avg_s: [&spiked {on: {dgp: {name: spiked, T: 60, n: 40, r: 2}, estimators: {pca: {r: 4}}}}]
  err_avg_rest: [*spiked]
  spike_alignment: [*spiked]
  rmse: [{}, {per: period}]
  r2_on_pca: [{r2: 1}]
  true_covariance: [&target {on: {dgp: {name: boivin_ng, T: 40, n: 12, r: 3}}}]
  forecast_gap: [*target]
  forecast_mse: [*target]
  rolling_forecast: [{<<: *target, first: 35}, {<<: *target, first: 35, against: target}]
  panel_forecast: [{first: 55}, {first: 55, model: di, h: 2, window: rolling}]
  series_forecast:
    - {series: 2, first: 55}
    - {series: 2, first: 55, report: relative, cumulate: true, h: 2}
    - {series: 2, first: 55, di_constant: false}
  hindsight_msfe: [{last: 4, order: 1}]

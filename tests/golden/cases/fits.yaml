dgp:
  persistent: [{}, {calibration: 100, most_noise: 1, covariance: true}, {calibration: population, rho_e: 0, tau: 0}]

estimator:
  qml: [{r: 3, extras: true, tolerance: 1e-4}]
  two_step: [{r: 3}, {r: 2, p: 2}, &holes {r: 2, on: {dgp: {name: persistent, T: 60, n: 20, gaps: random}}}]
  dynamic_qml: [{r: 3, extras: true}, {<<: *holes, p: 2, extras: true}]
  sample_covariance: [{extras: true}]
  poet: [{r: 3, extras: true}]
  varimax: [{r: 3, tolerance: 1e-4}]
  l1_rotation: [{r: 2, tolerance: 1e-3}]
  common_se: [{r: 3, extras: true}, {r: 3, lags: 3, mean: false, extras: true}]
  em: [{r: ic_p2, extras: true, on: &random {dgp: {name: e1, T: 60, n: 40, gaps: random}}}]
  tall_project: [&ragged {r: 3, on: {dgp: {name: e1, T: 60, n: 40, gaps: ragged}}}, {<<: *ragged, refit: false}]
  tall_wide: [&block {r: 3, on: {dgp: {name: e1, T: 60, n: 40, gaps: block}}}, {<<: *block, refit: false}]
  xiong_pelger: [{r: 3, on: *random}]

metric:
  coverage: [&intervals {on: {estimators: {common_se: {r: 3}}}}, {<<: *intervals, level: 0.5}]
  interval_width: [*intervals]
  covariance_loss:
    - &poet {on: {dgp: {name: boivin_ng, T: 60, n: 30}, estimators: {poet: {r: 1}}}}
    - {<<: *poet, of: noise, norm: spectral}
    - {<<: *poet, norm: inverse}
    - {<<: *poet, target: population}
  gap_mse:
    - &filled {on: {<<: *random, estimators: {xiong_pelger: {r: 3}}}}
    - {<<: *filled, against: panel}

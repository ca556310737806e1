dgp:
  bai_ng:
    - {}
    - {theta: 2, rho: 0.5, beta: 0.2, J: 4, normalize: true, alternate: true, covariance: true}
    - {df: 2, strength: [1, 0.8, 0.6], hetero: 10, noise_df: 3}
  alessi: [{}, {design: 2}, {design: 3}, {design: 4}]
  few_shocks: [{rho: 0.5}, {design: 2, orthonormal: false}, {design: 3}, {design: 4}]
  trends: [{}, {p: 1, differences: true}]

estimator:
  aic3: [{}, {penalty: printed}]
  bic3: [{}, {penalty: printed}]
  bema: [{draws: 20, tolerance: 1e-3}]
  bcv: [{repeats: 2}]
  mker: [{}, {c: 0.01, on: {dgp: {name: bai_ng, T: 30, n: 70, df: 2}}}]
  ipc1: [&levels {on: {dgp: {name: trends, T: 60, n: 40}, preprocess: none}}]
  ipc2: [*levels]
  ipc3: [*levels]
  bai_ng_shocks: [{r: 4, only: [count], on: &lags {dgp: {name: trends, T: 60, n: 40, p: 1, differences: true}}}, {}]
  amengual_watson: [{r: 4, only: [count], on: *lags}, {}, {restandardize: false}]
  amengual_watson_a: [{on: {dgp: &few {name: few_shocks, T: 60, n: 40}}}, {restandardize: false}]

metric:
  count_error: [{on: {dgp: *few, estimators: [ic_p3, bai_ng_shocks]}}]

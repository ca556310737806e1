dgp:
  bai_ng:
    - {}
    - {theta: 2, rho: 0.5, beta: 0.2, J: 4, normalize: true, alternate: true, covariance: true}
    - {df: 2, strength: [1, 0.8, 0.6], hetero: 10, noise_df: 3}
  trends: [{}, {p: 1, differences: true}]

estimator:
  bema: [{draws: 20, tolerance: 1e-3}]
  bcv: [{repeats: 2}]
  mker: [{}, {c: 0.01, on: {dgp: {name: bai_ng, T: 30, n: 70, df: 2}}}]
  ipc1: [&levels {on: {dgp: {name: trends, T: 60, n: 40}, preprocess: none}}]
  ipc2: [*levels]
  ipc3: [*levels]
  bai_ng_shocks: [{r: 4, only: [count], on: &lags {dgp: {name: trends, T: 60, n: 40, p: 1, differences: true}}}, {}]
  amengual_watson: [{r: 4, only: [count], on: *lags}, {}]

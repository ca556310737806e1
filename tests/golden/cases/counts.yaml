dgp:
  bai_ng:
    - {}
    - {theta: 2, rho: 0.5, beta: 0.2, J: 4, normalize: true, alternate: true, covariance: true}
    - {df: 2, strength: [1, 0.8, 0.6], hetero: 10, noise_df: 3}
  trends: [{}, {p: 1, differences: true}]

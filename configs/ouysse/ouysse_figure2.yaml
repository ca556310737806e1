title: "Ouysse, Figure 2: MSE of the factors against the multiplier"
paper: Ouysse
seed: 1
reps: 2000
dgp: {name: boivin_ng, T: 100, n: 50}
grid: {design: [plain, masked], r: [1, 2]}
estimators:  # r is known throughout, as in the paper
  cnpc: {method: penalized, r: truth, relative: true, mu: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]}
  pca: {r: truth}
metrics: [factor_mse]
table: {rows: [estimator, mu], columns: [design, r]}
labels: {cnpc: Cn-PC, mu: {tex: '$\mu / \mu_{\max}$', text: mu / mu_max}}
figures:
  - {name: figure2, kind: line, title: "Figure 2: MSE of the factors", x: mu, color: estimator,
     rows: design, columns: r}
claims:
  - {text: "With one factor, a larger multiplier lowers the MSE (plain)", where: {design: plain, r: 1},
     smaller: {estimator: cnpc, mu: [0.2, 0.4, 0.6, 0.8, 1]}, larger: {estimator: pca}}
  - {text: "With one factor, a larger multiplier lowers the MSE (masked)", where: {design: masked, r: 1},
     smaller: {estimator: cnpc, mu: [0.2, 0.4, 0.6, 0.8, 1]}, larger: {estimator: pca}}

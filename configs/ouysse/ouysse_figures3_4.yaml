title: "Ouysse, Figures 3 and 4: accuracy against the bound m"
paper: Ouysse
seed: 1
reps: 2000
dgp: {name: boivin_ng, T: 100, n: 50}
grid: {design: [plain, masked], r: [1, 2]}
estimators:  # r is known throughout, as in the paper
  cnpc: {method: constrained, r: truth, m: [0.1, 0.3, 0.5, 0.7, 0.9, 1]}
  pca: {r: truth}
  gls: {r: truth}
metrics: [trace_r2, factor_mse, common_mse]
table: {rows: [design, estimator, m], columns: [metric, r]}
figures:
  - {name: figure3, kind: line, title: "Figure 3: trace R² of the factors", where: {metric: trace_r2},
     x: m, color: estimator, rows: design, columns: r}
  - {name: figure4, kind: line, title: "Figure 4: MSE of the factors and of the common component",
     where: {metric: [factor_mse, common_mse]}, x: m, color: estimator, rows: design, columns: [metric, r]}
claims:
  - {text: Cn-PC spans the factors better than PCA (plain), where: {metric: trace_r2, design: plain},
     smaller: {estimator: pca}, larger: {estimator: cnpc, m: [0.1, 0.3, 0.5, 0.7, 0.9]}}
  - {text: Cn-PC spans the factors better than PCA (masked), where: {metric: trace_r2, design: masked},
     smaller: {estimator: pca}, larger: {estimator: cnpc, m: [0.1, 0.3, 0.5, 0.7, 0.9]}}

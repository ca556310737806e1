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
metrics:
  - trace_r2
  - factor_mse
  - common_mse
  - {name: factor_mse, label: mse_ratio, relative_to: pca}
table: {rows: [design, estimator, m], columns: [metric, r]}
labels: {cnpc: Cn-PC, mse_ratio: factor MSE relative to PCA}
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
  - {text: "With one factor, PCA's trace R² is above 0.9", where: {metric: trace_r2, r: 1},
     smaller: 0.9, larger: {estimator: pca}}
  - {text: "With one factor, Cn-PC's trace R² is 0.97 or more", where: {metric: trace_r2, r: 1},
     smaller: 0.965, larger: {estimator: cnpc, m: [0.1, 0.3, 0.5, 0.7, 0.9]}}
  - {text: "With two factors, PCA's trace R² is below 0.5", where: {metric: trace_r2, r: 2},
     smaller: {estimator: pca}, larger: 0.5}
  - {text: "With two factors, Cn-PC's trace R² reaches 0.75 (masked)", where: {metric: trace_r2, r: 2, design: masked},
     smaller: 0.745, larger: {estimator: cnpc}}
  - {text: GLS cuts the factors' MSE by 22%, where: {metric: mse_ratio}, smaller: {estimator: gls}, larger: 0.785}
  - {text: Cn-PC cuts the factors' MSE by 5% or more, where: {metric: mse_ratio},
     smaller: {estimator: cnpc, m: [0.1, 0.3, 0.5, 0.7, 0.9]}, larger: 0.955}

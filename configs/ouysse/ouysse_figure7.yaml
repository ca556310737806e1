title: "Ouysse, Figure 7: diffusion-index forecasts against the bound m"
paper: Ouysse
seed: 1
reps: 1000
dgp: {name: boivin_ng, T: 120, n: 130}
grid: {design: [plain, masked]}
estimators:
  cnpc: {method: constrained, r: 1, m: [0.1, 0.3, 0.5, 0.7, 0.9, 1]}
  pca: {r: 1}
  weighted_pca: {r: 1}
metrics: [forecast_gap, forecast_mse]  # on fitted values; see also ouysse_figure7_rolling
table: {rows: [estimator, m], columns: [metric, design]}
labels: {cnpc: Cn-PC, weighted_pca: weighted PC}
figures:
  - {name: figure7, kind: line, title: "Figure 7: forecasts from estimated factors", x: m, color: estimator,
     rows: design, columns: metric}
claims:
  - {text: Weighted PC forecasts better than PCA, where: {metric: forecast_gap},
     smaller: {estimator: weighted_pca}, larger: {estimator: pca}}
  - {text: "For small m, Cn-PC forecasts better than weighted PC", where: {metric: forecast_gap},
     smaller: {estimator: cnpc, m: [0.1, 0.3, 0.5]}, larger: {estimator: weighted_pca}}
quick: {reps: 10}

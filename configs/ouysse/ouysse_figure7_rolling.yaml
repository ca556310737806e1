title: "Ouysse, Figure 7: diffusion-index forecasts from a rolling window"
paper: Ouysse
seed: 1
reps: 10  # the paper has 1,000; each one fits every estimator 120 times
chunk: 5
dgp: {name: boivin_ng, T: 240, n: 130}  # a window of 120 periods, and 120 forecasts
grid: {design: [plain, masked]}
estimators:
  cnpc: {method: constrained, r: 1, m: [0.1, 0.5, 0.9]}
  pca: {r: 1}
  weighted_pca: {r: 1}
metrics:
  - {name: rolling_forecast, label: gap, first: 120}
  - {name: rolling_forecast, label: msfe, first: 120, against: target}
table: {rows: [estimator, m], columns: [metric, design]}
labels: {cnpc: Cn-PC, weighted_pca: weighted PC, gap: gap to the infeasible forecast, msfe: MSFE}
figures:
  - {name: figure7, kind: line, title: "Figure 7: forecasts from a rolling window", x: m, color: estimator,
     rows: metric, columns: design}
claims:
  - {text: Weighted PC forecasts better than PCA, where: {metric: gap},
     smaller: {estimator: weighted_pca}, larger: {estimator: pca}}
  - {text: "For small m, Cn-PC forecasts better than weighted PC", where: {metric: gap},
     smaller: {estimator: cnpc, m: [0.1, 0.5]}, larger: {estimator: weighted_pca}}
quick: {reps: 2, where: {design: plain}}

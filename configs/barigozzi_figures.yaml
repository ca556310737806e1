title: "Barigozzi-Cho, Figures 1 and 2: the estimated r, and what the sixth eigenvector finds"
paper: Barigozzi-Cho
seed: 1
reps: 1000
dgp:
  name: spiked
  r: 5
  calibration: ratio  # as for Table 1
grid: {T: [500, 2000], n: [200, 500, 1000], phi: [0.5, 1, 2]}
preprocess: standardize  # as for Table 1
estimators:
  bn: {method: ic_p2, r_min: 1, r_max: sqrt}
  ah: {method: gr, r_max: sqrt}
  pca: {r: 6}
metrics:
  - {name: mean, only: [bn, ah]}
  - {name: pct_under, only: [bn, ah], digits: 1}
  - {name: spike_alignment, statistic: median, only: pca}
table: {rows: [T, n, phi], columns: [metric, estimator], digits: 2}
labels: {mean: r̂, spike_alignment: alignment}
figures:
  - {name: figure1, kind: box, title: "Figure 1: r̂ by Bai-Ng (bn) and Ahn-Horenstein (ah)",
     where: {metric: mean}, x: phi, color: estimator, rows: n, columns: T, reference: 5}
  - {name: figure2, kind: box, title: "Figure 2: |w₆′v₁|, the sixth eigenvector against the largest spike",
     where: {metric: spike_alignment}, x: phi, rows: n, columns: T}
claims:
  - {text: Bai-Ng over-estimates r, where: {metric: mean}, smaller: 5, larger: {estimator: bn}}
  - {text: The sixth eigenvector lies close to the largest spike (median above 0.8),
     smaller: 0.8, larger: {metric: spike_alignment}}
quick: {where: {T: 500, n: 200}}
readings:
  text: {dgp.calibration: root, preprocess: none}

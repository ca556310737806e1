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
  - {name: pct_over, only: [bn, ah], digits: 1}
  - {name: pct_under, only: [bn, ah], digits: 1}
  - {name: spike_alignment, statistic: median, only: pca}
table: {rows: [T, n, phi], columns: [metric, estimator], digits: 2}
labels:
  bn: Bai-Ng
  ah: Ahn-Horenstein
  mean: {text: r̂, tex: '$\hat r$'}
  spike_alignment: {text: alignment, tex: '$|\langle \hat w_6, v_1 \rangle|$'}
figures:
  - {name: figure1, kind: box, title: "Figure 1: the estimated number of factors",
     where: {metric: mean}, x: phi, color: estimator, rows: n, columns: T, reference: 5}
  - {name: figure2, kind: box, title: "Figure 2: the sixth eigenvector against the largest spike",
     where: {metric: spike_alignment}, x: phi, rows: n, columns: T}
claims:
  - {text: Bai-Ng over-estimates r, where: {metric: mean}, smaller: 5, larger: {estimator: bn}}
  - {text: The sixth eigenvector lies close to the largest spike (median above 0.8),
     smaller: 0.8, larger: {metric: spike_alignment}}
  - {text: No replication counts fewer than r, smaller: {metric: pct_under}, larger: 0.05}
  - {text: Bai-Ng over-estimates more often than Ahn-Horenstein, where: {metric: pct_over},
     smaller: {estimator: ah}, larger: {estimator: bn}}
  - {text: Bai-Ng's count is higher at T = 2000 than at 500, where: &bn {metric: mean, estimator: bn},
     smaller: {T: 500}, larger: {T: 2000}}
  - {text: Ahn-Horenstein's count is higher at T = 2000 than at 500, where: &ah {metric: mean, estimator: ah},
     smaller: {T: 500}, larger: {T: 2000}}
  - {text: Bai-Ng's count is highest at phi = 2, where: *bn, smaller: {phi: [0.5, 1]}, larger: {phi: 2}}
  - {text: Ahn-Horenstein's count is highest at phi = 2, where: *ah, smaller: {phi: [0.5, 1]}, larger: {phi: 2}}
quick: {where: {T: 500, n: 200}}
readings:
  text: {dgp.calibration: root, preprocess: none}

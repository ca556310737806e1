title: "Gao-Tsay, Figures A1 and A2: the counts of BN and LYB under spiked noise"
paper: Gao-Tsay
seed: 1
reps: 100  # the paper has 1,000
dgp: {name: structural, r: 5}  # the main text does not give these figures' deltas or sample sizes
grid: {K: [3, 7], n: [50, 100, 300, 500], T: [300, 1000]}
estimators:
  bn: {method: ic_p1, r_min: 1, r_max: 20}
  lyb: {method: lam_yao}
metrics:
  - {name: mean, label: count}
  - {name: mean, label: median, statistic: median}
table: {rows: [K, n], columns: [metric, estimator, T], digits: 1}
labels: {bn: BN, lyb: LYB}
figures:
  - {name: figureA1, kind: box, title: "Figure A1: BN's count, where r = 5", where: {metric: count, estimator: bn},
     x: n, rows: K, columns: T, reference: 5, ylabel: number of factors}
  - {name: figureA2, kind: box, title: "Figure A2: LYB's count, where r = 5", where: {metric: count, estimator: lyb},
     x: n, rows: K, columns: T, reference: 5, ylabel: number of factors}
claims:  # a mean within 0.5 of r + K rounds to it
  - {text: "At n = 50, BN's mean count is above three times r", where: {metric: count, n: 50},
     smaller: 15, larger: {estimator: bn}}
  - {text: "With K = 3, both mean counts are above 7.5", where: {metric: count, K: 3},
     smaller: 7.5, larger: {estimator: [bn, lyb]}}
  - {text: "With K = 3 and n >= 100, both are below 8.5", where: {metric: count, K: 3, n: [100, 300, 500]},
     smaller: {estimator: [bn, lyb]}, larger: 8.5}
  - {text: "With K = 7, both mean counts are above 11.5", where: {metric: count, K: 7},
     smaller: 11.5, larger: {estimator: [bn, lyb]}}
  - {text: "With K = 7 and n >= 100, both are below 12.5", where: {metric: count, K: 7, n: [100, 300, 500]},
     smaller: {estimator: [bn, lyb]}, larger: 12.5}
quick: {reps: 20, where: {n: [50, 100]}}

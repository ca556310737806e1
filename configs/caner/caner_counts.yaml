title: "Caner-Han, Section 4: the number of factors in the US economy"
paper: Caner-Han
data:
  source: >-
    the monthly panel of Stock and Watson (2005) in FRED-MD's layout; the paper has 132 series, and the
    figures in the docs come from the 131 that De Mol, Giannone and Reichlin distribute
  start: 1960-01
  end: 2003-12
  outliers: median
preprocess: standardize
estimators:
  bridge:  # its default gradient was chosen with these printed counts in view
    alpha: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]
  ic_p1: {r_max: 10}
  pc_p1: {r_max: 10}
  hallin_liska: {r_max: 10, log: false}
  abc: {r_max: 10}
  ed: {r_max: 10, passes: 5}
  er: {r_max: 10}
  gr: {r_max: 10}
labels: {mean: factors}
metrics: [mean]
table: {rows: [estimator, alpha], columns: [metric], digits: 0}
published: published/caner_counts.csv
compare:
  # Chosen with the results in view; docs/papers/caner-han.md gives the evidence.
  known:
    - where: {estimator: bridge, alpha: 0.4}
      reason: the printed counts fall from 2 to 1 and rise to 2 again as alpha grows, and ours stay at 1; unexplained
    - where: {estimator: [ic_p1, pc_p1]}
      reason: one of the paper's 132 series is missing, and IC_p1 is nearly tied between 7 and 8
    - where: {estimator: hallin_liska}
      reason: the paper gives none of this rule's settings
readings:
  text:
    estimators: {bridge.nu: inside, bridge.gradient: printed}
  global: {estimators.bridge.solver: global}  # the minimiser of the paper's objective

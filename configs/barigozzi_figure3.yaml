title: "Barigozzi-Cho, Figure 3: R² of each over-fitted common component on a smaller PCA's"
paper: Barigozzi-Cho
# Unchecked against print: the paper lists neither its series nor the plotted values. Any panel will do.
data:
  source: any panel; the paper has 101 quarterly US macroeconomic series, 1960Q2 to 2012Q3
preprocess: standardize
estimators:
  pca: &counts {r: [6, 10]}
  cap: {<<: *counts, method: capped}
  sc: {<<: *counts, method: scaled}
  cs: {<<: *counts, method: capped_shrunk}
metrics:
  - {name: r2_on_pca, r2: [3, 6]}
table: {rows: [series], columns: [r2, r, estimator], digits: 2}
labels: {r2_on_pca: R² per series, cap: capped, sc: scaled, cs: capped and shrunk}
figures:
  - {name: figure3a, kind: box, title: "Figure 3: 6 components against 3", where: {r: 6, r2: 3}, x: estimator}
  - {name: figure3b, kind: box, title: "Figure 3: 10 components against 6", where: {r: 10, r2: 6}, x: estimator}
claims:  # each series is a cell
  - {text: "With 10 components against 6, scaling lies nearer 1 than PCA", where: {r: 10, r2: 6},
     smaller: {estimator: pca}, larger: {estimator: sc}}
  - {text: "With 10 components against 6, capping with shrinkage lies nearer 1 than PCA", where: {r: 10, r2: 6},
     smaller: {estimator: pca}, larger: {estimator: cs}}

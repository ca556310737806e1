title: "Freyaldenhoven, Figures 6 and 7: mean r̂ / P(r̂ = 6) as the errors grow more correlated"
paper: Freyaldenhoven
seed: 1
reps: 500
dgp:
  name: local
  n: 300
  T: 500
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
grid:  # the paper does not give its grid
  rho: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
  beta: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
estimators:
  ah: {method: fr, u: 0}  # Ahn-Horenstein, with this paper's mock value
  fr: {}
  bn: {}
  bn_sqrt_n: {g: 1}  # inferred from Table 3; the text has 0.7
  fc: {}  # the default h = 0.1 corrects the text's threshold, which always gives 0
  ao: {method: ed, r_max: 15}
labels: {ah: AH, fr: FR, bn: BN, bn_sqrt_n: {text: BN sqrt n, tex: 'BN$_{\sqrt{n}}$'}, fc: FC, ao: AO}
metrics: [mean, p_correct]
table: {rows: [rho, beta], columns: [estimator], digits: 2, cell: "{mean} / {p_correct}"}
figures:
  - {name: figure6, kind: heatmap, title: "Figure 6: P(r̂ = 6)", where: {metric: p_correct},
     x: beta, y: rho, columns: estimator}
  - {name: figure7, kind: heatmap, title: "Figure 7: mean r̂", where: {metric: mean},
     x: beta, y: rho, columns: estimator}
published: published/freyaldenhoven_figures6_7.csv  # the two means that Section 5 quotes
compare: {reps: 500}
claims:
  - {text: FR is right more often than AH, where: {metric: p_correct},
     smaller: {estimator: ah}, larger: {estimator: fr}}
  - {text: "Without correlation, FR and FC beat BN", where: {metric: p_correct, rho: 0, beta: 0},
     smaller: {estimator: bn}, larger: {estimator: [fr, fc]}}
  - {text: FC is right more often than BN, where: {metric: p_correct},
     smaller: {estimator: bn}, larger: {estimator: fc}}
  - {text: FR is right more often than AO, where: {metric: p_correct},
     smaller: {estimator: ao}, larger: {estimator: fr}}
  - {text: FR is right more often than FC, where: {metric: p_correct},
     smaller: {estimator: fc}, larger: {estimator: fr}}
  - {text: FR's bias is smaller than FC's, where: {metric: mean},
     distance_from: 6, smaller: {estimator: fr}, larger: {estimator: fc}}
  - {text: "At rho = 0.3 and beta = 0.1, FR and FC beat the other rules",
     where: {metric: p_correct, rho: 0.3, beta: 0.1},
     smaller: {estimator: [ah, bn, bn_sqrt_n, ao]}, larger: {estimator: [fr, fc]}}
quick: {where: {rho: [0, 0.3], beta: [0, 0.1]}}
readings:
  text:
    dgp.errors: recursive
    estimators: {bn_sqrt_n.g: 0.7, fc.h: 10}

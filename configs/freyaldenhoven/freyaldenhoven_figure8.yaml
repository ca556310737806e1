title: "Freyaldenhoven, Figure 8: mean r̂ / P(r̂ = 6) as the noise grows"
paper: Freyaldenhoven
seed: 1
reps: 500
dgp:
  name: local
  n: 300
  T: 500
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
grid: {theta: [0.5, 1, 1.5, 2, 2.5, 3]}  # the paper does not give its grid
estimators:
  ah: {method: fr, u: 0}  # Ahn-Horenstein, with this paper's mock value
  fr: {}
  bn: {}
  bn_sqrt_n: {g: 1}  # inferred from Table 3; the text has 0.7
  fc: {}  # the default h = 0.1 corrects the text's threshold, which always gives 0
  ao: {method: ed, r_max: 15}
labels: {ah: AH, fr: FR, bn: BN, bn_sqrt_n: {text: BN sqrt n, tex: 'BN$_{\sqrt{n}}$'}, fc: FC, ao: AO}
metrics: [mean, p_correct]
table: {rows: [theta], columns: [estimator], digits: 2, cell: "{mean} / {p_correct}"}
figures:
  - {name: figure8, kind: line, title: "Figure 8: the rules as the noise grows", x: theta, color: estimator,
     columns: metric, reference: {mean: 6}}
claims:
  - {text: FR is right more often than AO, where: {metric: p_correct},
     smaller: {estimator: ao}, larger: {estimator: fr}}
  - {text: FR is right more often than FC, where: {metric: p_correct},
     smaller: {estimator: fc}, larger: {estimator: fr}}
readings:
  text:
    dgp.errors: recursive
    estimators: {bn_sqrt_n.g: 0.7, fc.h: 10}

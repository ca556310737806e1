title: "Freyaldenhoven, Table 3: mean r̂ / P(r̂ = 6)"
paper: Freyaldenhoven
seed: 1
reps: 500
dgp:
  name: local
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
grid:
  n, T: [[100, 100], [100, 150], [150, 100], [150, 250], [150, 500], [300, 250], [300, 500], [300, 750],
         [500, 250], [500, 500], [500, 750], [1000, 1000]]
estimators:
  ah: {method: fr, u: 0}  # Ahn-Horenstein, with this paper's mock value
  fr: {z: 16}  # the table keeps n = 300's value of z at every n
  bn: {}
  bn_sqrt_n: {g: 1}  # inferred from Table 3; the text has 0.7
  fc: {z: 16}  # the default h = 0.1 corrects the text's threshold, which always gives 0
  ao: {method: ed, r_max: 15}
labels: {ah: AH, fr: FR, bn: BN, bn_sqrt_n: {text: BN sqrt n, tex: 'BN$_{\sqrt{n}}$'}, fc: FC, ao: AO}
metrics: [mean, p_correct]
table: {rows: [n, T], columns: [estimator], digits: 2, cell: "{mean} / {p_correct}"}
published: published/freyaldenhoven_table3.csv
compare:
  reps: 50  # the paper says 500, but its table behaves as 50: see docs/papers/freyaldenhoven.md
  significant: 3  # means from 10 up are printed with one decimal
claims:
  - {text: FR is right more often than AH, where: {metric: p_correct},
     smaller: {estimator: ah}, larger: {estimator: fr}}
  - {text: FC is right more often than BN, where: {metric: p_correct},
     smaller: {estimator: bn}, larger: {estimator: fc}}
quick: {reps: 100, where: {n: [100, 150, 300]}}
readings:
  text:
    dgp.errors: recursive
    estimators: {fr.z: null, fc.z: null, bn_sqrt_n.g: 0.7, fc.h: 10}

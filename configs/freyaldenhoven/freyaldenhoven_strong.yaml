title: "Freyaldenhoven, Appendix A.4: mean r̂ / P(r̂ = 6) with six strong factors"
paper: Freyaldenhoven
# Section 5 gives this design and a summary of its results. The appendix with the numbers was not at hand.
seed: 1
reps: 500
dgp:
  name: local
  exponents: [1, 1, 1, 1, 1, 1]
  errors: entrywise  # inferred from Table 3; the text has AR(1) recursions
preprocess: standardize
grid:  # Table 3's sizes, without its largest
  n, T: [[100, 100], [100, 150], [150, 100], [150, 250], [150, 500], [300, 250], [300, 500], [300, 750],
         [500, 250], [500, 500], [500, 750]]
estimators:  # as for Table 3
  ah: {method: fr, u: 0}
  fr: {z: 16}
  bn: {}
  bn_sqrt_n: {g: 1}
  fc: {z: 16}
  ao: {method: ed, r_max: 15}
labels: {ah: AH, fr: FR, bn: BN, bn_sqrt_n: {text: BN sqrt n, tex: 'BN$_{\sqrt{n}}$'}, fc: FC, ao: AO}
metrics: [mean, p_correct]
table: {rows: [n, T], columns: [estimator], digits: 2, cell: "{mean} / {p_correct}"}
claims:  # "no worse" fails only where a claim is reversed
  - {text: FR is right no less often than AH, where: {metric: p_correct},
     smaller: {estimator: ah}, larger: {estimator: fr}}
  - {text: FC is right no less often than BN, where: {metric: p_correct},
     smaller: {estimator: bn}, larger: {estimator: fc}}
  - {text: FR and FC are right no less often than BN sqrt n, where: {metric: p_correct},
     smaller: {estimator: bn_sqrt_n}, larger: {estimator: [fr, fc]}}
  - {text: "With n up to 150, AO is right more often than FR and FC", where: {metric: p_correct, n: [100, 150]},
     smaller: {estimator: [fr, fc]}, larger: {estimator: ao}}
quick: {where: {n: [100, 150]}}

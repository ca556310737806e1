dgp:
  fitted:
    - {on: {dgp: {name: fitted, panel: small_panel.csv, r: 2}}}
    - {on: {dgp: {name: fitted, panel: small_panel.csv, r: 0, noise: 2}}}

estimator:
  advise: [{extras: true}, {r_max: 4, extras: true, on: {dgp: {name: local, T: 50, n: 80}}}]

metric:
  set_covers: [&advised {on: {estimators: {advise: {r_max: 4, draws: 10}}}}]
  set_size: [*advised]
  flagged: [{on: {estimators: {ic_p1: {r_max: 4}}}}]

title: "Gao-Tsay, Table 1: P(r̂ = r) by Ljung-Box, small n"
paper: Gao-Tsay
seed: 1
reps: 1000
dgp: {name: structural, r: 3}
grid: {n: [5, 10, 15, 20], T: [200, 500, 1000, 1500, 3000]}
estimators:
  ljung_box: {lags: 10}
  gt: {method: projected_pca, r: ljung_box, K: all}
metrics:
  - {name: p_correct, only: ljung_box}
  - {name: loading_distance, only: gt}
  - {name: rmse, per: period, only: gt}
table: {rows: [n], columns: [T], where: {metric: p_correct}}
figures:
  - {name: figure1a, kind: box, title: "Figure 1a: distance between the estimated and true loading spaces",
     where: {metric: loading_distance}, x: T, columns: n}
  - {name: figure1b, kind: box, title: "Figure 1b: RMSE of the common component", where: {metric: rmse},
     x: T, columns: n, log: true}
claims:
  - {text: The test is right less often as n grows from 5 to 20, where: {metric: p_correct},
     smaller: {n: 20}, larger: {n: 5}}
  - {text: The loading distance falls from T = 200 to T = 3000, where: {metric: loading_distance},
     smaller: {T: 3000}, larger: {T: 200}}
  - {text: "The test is right more often at T = 3000 than at T = 200", where: {metric: p_correct},
     smaller: {T: 200}, larger: {T: 3000}}
  - {text: "The loading distance is largest at T = 200", where: {metric: loading_distance},
     smaller: {T: [500, 1000, 1500, 3000]}, larger: {T: 200}}
  - {text: "The loading distance is smallest at T = 3000", where: {metric: loading_distance},
     smaller: {T: 3000}, larger: {T: [200, 500, 1000, 1500]}}
  - {text: "The loading distance rises from n = 5 to n = 10", where: {metric: loading_distance},
     smaller: {n: 5}, larger: {n: 10}}
  - {text: "The loading distance rises from n = 10 to n = 15", where: {metric: loading_distance},
     smaller: {n: 10}, larger: {n: 15}}
  - {text: "The loading distance rises from n = 15 to n = 20", where: {metric: loading_distance},
     smaller: {n: 15}, larger: {n: 20}}
  - {text: "The RMSE is largest at T = 200", where: {metric: rmse},
     smaller: {T: [500, 1000, 1500, 3000]}, larger: {T: 200}}
  - {text: "The RMSE is smallest at T = 3000", where: {metric: rmse},
     smaller: {T: 3000}, larger: {T: [200, 500, 1000, 1500]}}
  - {text: "The RMSE rises from n = 5 to n = 10", where: {metric: rmse},
     smaller: {n: 5}, larger: {n: 10}}
  - {text: "The RMSE rises from n = 10 to n = 15", where: {metric: rmse},
     smaller: {n: 10}, larger: {n: 15}}
  - {text: "The RMSE rises from n = 15 to n = 20", where: {metric: rmse},
     smaller: {n: 15}, larger: {n: 20}}
quick: {reps: 200}
published: published/gao_table1.csv
compare: {reps: 1000}

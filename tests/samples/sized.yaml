version: 2
alpha: "5"
goods: [café, kiln, piano]
sizes: {café: "3/2", kiln: "4"}
cake: "1/2"
agents:
  - {name: Renée, goods: [café, piano], cake: [["0", "1/2"]]}
  - {name: bob, goods: [kiln], count: 3}
allocation: {goods: [café], cake: [["0", "1/4"]]}

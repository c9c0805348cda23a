version: 1
alpha: 2
goods: [café, g2, "007"]
cake: 0.9
agents:
  - {name: Zoë, goods: [café], cake: [[0, 0.9]]}
  - name: bob
    goods: [g2, "007"]
    cake:
      - [0, 1/2]
    count: 2
  - {name: cy}
allocation: {goods: [g2], cake: [[0, 0.5]]}

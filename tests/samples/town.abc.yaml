description: A made-up election in Sankt Pölten
profile: [[0], [0, 1], [2], []]
voter_weights: [1, 0.5, 0.5, 0.5]
num_cand: 3
committeesize: 2

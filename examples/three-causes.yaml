# A robot wears out, one lane is slow, and so is the handling at one station. The diagnosis tells them apart.
plant: single-lane-plant.yaml
orders: { generate: poisson, count: 90, interval: 60 }
faults:
  - { kind: wear, robot: R2, factor: 0.5, from: 0, until: 7200 }
  - { kind: slow-lane, between: [b, c], factor: 2, from: 1500 }
  - { kind: slow-station, station: Mill, factor: 3, from: 3000 }
travelNoise: 0.1

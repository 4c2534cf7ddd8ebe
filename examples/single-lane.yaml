# The way to the paint shop is closed for two minutes.
plant: single-lane-plant.yaml
orders: { generate: poisson, count: 40, interval: 40 }
faults:
  - { kind: closure, between: [c, paint], from: 300, until: 420 }
travelNoise: 0.1

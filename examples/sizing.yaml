# How many robots does the small factory need? Try: tropifleet size examples/sizing.yaml --p95 240
plant: factory-plant.yaml
orders: { generate: flows, duration: 14400, flows: sizing-flows.csv }
travelNoise: 0.1

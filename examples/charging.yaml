# An hour and a half, with a wave of 24 orders every 20 minutes. The robots charge in the lulls between them.
plant: charging-plant.yaml
orders: { generate: periodic, count: 120, interval: 1200, size: 24, jitter: 120 }
travelNoise: 0.1

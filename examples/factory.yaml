# A shift in the small factory that `npm start` shows. Each part is due at its next machine within ten minutes.
plant: factory-plant.yaml
orders:
  generate: flows
  duration: 28800
  flows:
    # Shafts are sawn and turned.
    - { from: Store, station: Saw, perHour: 16, dueIn: 600 }
    - { from: Saw, station: Lathe, perHour: 16, dueIn: 600 }
    - { from: Lathe, station: Assembly, perHour: 16, dueIn: 600 }
    # Housings are milled, drilled and painted.
    - { from: Store, station: Mill, perHour: 12, dueIn: 600 }
    - { from: Mill, station: Drill, perHour: 12, dueIn: 600 }
    - { from: Drill, station: Paint, perHour: 12, dueIn: 600 }
    - { from: Paint, station: Oven, perHour: 12, dueIn: 600 }
    - { from: Oven, station: Assembly, perHour: 12, dueIn: 600 }
    # Gearboxes are made of both.
    - { from: Assembly, station: Shipping, perHour: 12, dueIn: 600 }
travelNoise: 0.05

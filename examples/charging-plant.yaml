# Four robots share two chargers. Their batteries are small, so that an hour shows several charges.
#
#          saw       mill      paint
#           |         |         |
#     p2 -- d ------- e ------- f -- p4
#           |         |         |
#     p1 -- a ------- b ------- c -- store
#           |         |         |
#           p3        c1        c2
returnHome: false
stations:
  - { id: Saw, node: saw, loadTime: 8, unloadTime: 8 }
  - { id: Mill, node: mill, loadTime: 8, unloadTime: 8 }
  - { id: Paint, node: paint, loadTime: 8, unloadTime: 8 }
  - { id: Store, node: store, loadTime: 8, unloadTime: 8 }
robots:
  - { id: R, count: 4, speed: 1, battery: { range: 1500, chargeTime: 700, standby: 36000, charge: 70 } }
parkingPlaces: [p1, p2, p3, p4]
chargers:
  - { id: C1, node: c1 }
  - { id: C2, node: c2 }
charging: { reserve: 15 }
layout:
  nodes:
    - { id: a, x: 0, y: 0 }
    - { id: b, x: 20, y: 0 }
    - { id: c, x: 40, y: 0 }
    - { id: d, x: 0, y: 14 }
    - { id: e, x: 20, y: 14 }
    - { id: f, x: 40, y: 14 }
    - { id: saw, x: 0, y: 20 }
    - { id: mill, x: 20, y: 20 }
    - { id: paint, x: 40, y: 20 }
    - { id: store, x: 46, y: 0 }
    - { id: p1, x: -6, y: 0 }
    - { id: p2, x: -6, y: 14 }
    - { id: p3, x: 0, y: -6 }
    - { id: p4, x: 46, y: 14 }
    - { id: c1, x: 20, y: -6 }
    - { id: c2, x: 40, y: -6 }
  edges:
    - { from: a, to: b }
    - { from: b, to: a }
    - { from: b, to: c }
    - { from: c, to: b }
    - { from: d, to: e }
    - { from: e, to: d }
    - { from: e, to: f }
    - { from: f, to: e }
    - { from: a, to: d }
    - { from: d, to: a }
    - { from: b, to: e }
    - { from: e, to: b }
    - { from: c, to: f }
    - { from: f, to: c }
    - { from: d, to: saw }
    - { from: saw, to: d }
    - { from: e, to: mill }
    - { from: mill, to: e }
    - { from: f, to: paint }
    - { from: paint, to: f }
    - { from: c, to: store }
    - { from: store, to: c }
    - { from: a, to: p1 }
    - { from: p1, to: a }
    - { from: d, to: p2 }
    - { from: p2, to: d }
    - { from: a, to: p3 }
    - { from: p3, to: a }
    - { from: f, to: p4 }
    - { from: p4, to: f }
    - { from: b, to: c1 }
    - { from: c1, to: b }
    - { from: c, to: c2 }
    - { from: c2, to: c }

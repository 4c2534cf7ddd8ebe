# Three robots share one two-way lane. Each station and each parking place is in a bay of its own.
#
#     saw       mill      paint     store
#      |         |         |         |
#      a ------- b ------- c ------- d
#      |         |         |
#      p1        p2        p3
returnHome: false
traffic: { clearance: 1.5 }
stations:
  - { id: Saw, node: saw, loadTime: 5, unloadTime: 5 }
  - { id: Mill, node: mill, loadTime: 5, unloadTime: 5 }
  - { id: Paint, node: paint, loadTime: 5, unloadTime: 5 }
  - { id: Store, node: store, loadTime: 5, unloadTime: 5 }
robots:
  - { id: R, count: 3, speed: 1 }
parkingPlaces: [p1, p2, p3]
layout:
  nodes:
    - { id: a, x: 0, y: 0 }
    - { id: b, x: 8, y: 0 }
    - { id: c, x: 16, y: 0 }
    - { id: d, x: 24, y: 0 }
    - { id: saw, x: 0, y: 4 }
    - { id: mill, x: 8, y: 4 }
    - { id: paint, x: 16, y: 4 }
    - { id: store, x: 24, y: 4 }
    - { id: p1, x: 0, y: -4 }
    - { id: p2, x: 8, y: -4 }
    - { id: p3, x: 16, y: -4 }
  edges:
    - { from: a, to: b }
    - { from: b, to: a }
    - { from: b, to: c }
    - { from: c, to: b }
    - { from: c, to: d }
    - { from: d, to: c }
    - { from: a, to: saw }
    - { from: saw, to: a }
    - { from: b, to: mill }
    - { from: mill, to: b }
    - { from: c, to: paint }
    - { from: paint, to: c }
    - { from: d, to: store }
    - { from: store, to: d }
    - { from: a, to: p1 }
    - { from: p1, to: a }
    - { from: b, to: p2 }
    - { from: p2, to: b }
    - { from: c, to: p3 }
    - { from: p3, to: c }

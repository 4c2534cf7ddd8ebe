# A small factory. Parts go from machine to machine on a one-way ring, which an aisle cuts in two. The paint shop lies
# at the end of a single lane, where robots take turns. The batteries are small, so that robots soon go to charge.
#
#                 Saw    Lathe          Mill   Drill
#                  |       |             |       |
#          n1 --> n2 ---> n3 --> n4 --> n5 ---> n6 --> n7                  Paint
#          ^       |       |     |       |       |     |                     |
#          |       p1     p6     a1     p7       p2    v                     |
#   Store- w                     |                     e -- g1 -- g2 -- g3 - yard
#          ^       p3     p4     a2     p8       p5    |                     |
#          |       |       |     |       |       |     v                     |
#          s1 <-- s2 <--- s3 <-- s4 <-- s5 <--- s6 <-- s7                   Oven
#                  |       |             |       |
#              Shipping Assembly         C1      C2
returnHome: false
traffic: { clearance: 1.5 }
stations:
  - { id: Store, node: store, loadTime: 6, unloadTime: 6, colour: green }
  - { id: Saw, node: saw, loadTime: 8, unloadTime: 8, colour: yellow }
  - { id: Lathe, node: lathe, loadTime: 8, unloadTime: 8, colour: yellow }
  - { id: Mill, node: mill, loadTime: 8, unloadTime: 8, colour: blue }
  - { id: Drill, node: drill, loadTime: 8, unloadTime: 8, colour: blue }
  - { id: Paint, node: paint, loadTime: 10, unloadTime: 10, colour: purple }
  - { id: Oven, node: oven, loadTime: 10, unloadTime: 10, colour: purple }
  - { id: Assembly, node: assembly, loadTime: 8, unloadTime: 8, colour: turquoise }
  - { id: Shipping, node: shipping, loadTime: 6, unloadTime: 6, colour: green }
robots:
  - { id: R, count: 5, speed: 1.5, battery: { range: 3000, chargeTime: 500, charge: 60 } }
parkingPlaces: [p1, p2, p3, p4, p5, p6, p7, p8]
chargers:
  - { id: C1, node: c1 }
  - { id: C2, node: c2 }
layout:
  nodes:
    - { id: n1, x: 0, y: 18 }
    - { id: n2, x: 6, y: 18 }
    - { id: n3, x: 12, y: 18 }
    - { id: n4, x: 18, y: 18 }
    - { id: n5, x: 24, y: 18 }
    - { id: n6, x: 30, y: 18 }
    - { id: n7, x: 36, y: 18 }
    - { id: s1, x: 0, y: 0 }
    - { id: s2, x: 6, y: 0 }
    - { id: s3, x: 12, y: 0 }
    - { id: s4, x: 18, y: 0 }
    - { id: s5, x: 24, y: 0 }
    - { id: s6, x: 30, y: 0 }
    - { id: s7, x: 36, y: 0 }
    - { id: w, x: 0, y: 9 }
    - { id: e, x: 36, y: 9 }
    - { id: a1, x: 18, y: 12 }
    - { id: a2, x: 18, y: 6 }
    - { id: g1, x: 40, y: 9 }
    - { id: g2, x: 44, y: 9 }
    - { id: g3, x: 48, y: 9 }
    - { id: yard, x: 52, y: 9 }
    - { id: store, x: -4, y: 9 }
    - { id: saw, x: 6, y: 22 }
    - { id: lathe, x: 12, y: 22 }
    - { id: mill, x: 24, y: 22 }
    - { id: drill, x: 30, y: 22 }
    - { id: paint, x: 52, y: 14 }
    - { id: oven, x: 52, y: 4 }
    - { id: assembly, x: 12, y: -4 }
    - { id: shipping, x: 6, y: -4 }
    - { id: c1, x: 24, y: -4 }
    - { id: c2, x: 30, y: -4 }
    - { id: p1, x: 6, y: 14 }
    - { id: p2, x: 30, y: 14 }
    - { id: p3, x: 6, y: 4 }
    - { id: p4, x: 12, y: 4 }
    - { id: p5, x: 30, y: 4 }
    - { id: p6, x: 12, y: 14 }
    - { id: p7, x: 24, y: 14 }
    - { id: p8, x: 24, y: 4 }
  edges:
    # The ring
    - { from: n1, to: n2 }
    - { from: n2, to: n3 }
    - { from: n3, to: n4 }
    - { from: n4, to: n5 }
    - { from: n5, to: n6 }
    - { from: n6, to: n7 }
    - { from: n7, to: e }
    - { from: e, to: s7 }
    - { from: s7, to: s6 }
    - { from: s6, to: s5 }
    - { from: s5, to: s4 }
    - { from: s4, to: s3 }
    - { from: s3, to: s2 }
    - { from: s2, to: s1 }
    - { from: s1, to: w }
    - { from: w, to: n1 }
    # The aisle
    - { from: n4, to: a1 }
    - { from: a1, to: n4 }
    - { from: a1, to: a2 }
    - { from: a2, to: a1 }
    - { from: a2, to: s4 }
    - { from: s4, to: a2 }
    # The single lane
    - { from: e, to: g1 }
    - { from: g1, to: e }
    - { from: g1, to: g2 }
    - { from: g2, to: g1 }
    - { from: g2, to: g3 }
    - { from: g3, to: g2 }
    - { from: g3, to: yard }
    - { from: yard, to: g3 }
    # A bay for each station, charger and parking place
    - { from: w, to: store }
    - { from: store, to: w }
    - { from: n2, to: saw }
    - { from: saw, to: n2 }
    - { from: n3, to: lathe }
    - { from: lathe, to: n3 }
    - { from: n5, to: mill }
    - { from: mill, to: n5 }
    - { from: n6, to: drill }
    - { from: drill, to: n6 }
    - { from: yard, to: paint }
    - { from: paint, to: yard }
    - { from: yard, to: oven }
    - { from: oven, to: yard }
    - { from: s3, to: assembly }
    - { from: assembly, to: s3 }
    - { from: s2, to: shipping }
    - { from: shipping, to: s2 }
    - { from: s5, to: c1 }
    - { from: c1, to: s5 }
    - { from: s6, to: c2 }
    - { from: c2, to: s6 }
    - { from: n2, to: p1 }
    - { from: p1, to: n2 }
    - { from: n6, to: p2 }
    - { from: p2, to: n6 }
    - { from: s2, to: p3 }
    - { from: p3, to: s2 }
    - { from: s3, to: p4 }
    - { from: p4, to: s3 }
    - { from: s6, to: p5 }
    - { from: p5, to: s6 }
    - { from: n3, to: p6 }
    - { from: p6, to: n3 }
    - { from: n5, to: p7 }
    - { from: p7, to: n5 }
    - { from: s5, to: p8 }
    - { from: p8, to: s5 }

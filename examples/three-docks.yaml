# Three loading stations and twenty robots, one of which slows down.
plant:
  loadingStations:
    - { id: L1, loadTime: 5 }
    - { id: L2, loadTime: 5, distance: { L1: 40 } }
    - { id: L3, loadTime: 5, distance: { L1: 80, L2: 40 } }
  stations:
    - { id: S1, unloadTime: 5, distance: { L1: 20, L2: 55, L3: 95 } }
    - { id: S2, unloadTime: 5, distance: { L1: 35, L2: 35, L3: 70 } }
    - { id: S3, unloadTime: 5, distance: { L1: 60, L2: 25, L3: 60 } }
    - { id: S4, unloadTime: 5, distance: { L1: 70, L2: 35, L3: 35 } }
    - { id: S5, unloadTime: 5, distance: { L1: 95, L2: 55, L3: 20 } }
    - { id: S6, unloadTime: 5, distance: { L1: 90, L2: 100, L3: 130 } }
    - { id: S7, unloadTime: 5, distance: { L1: 120, L2: 110, L3: 120 } }
    - { id: S8, unloadTime: 5, distance: { L1: 130, L2: 100, L3: 90 } }
  robots:
    - { id: R1, speed: 1.5, home: L1 }
    - { id: R2, speed: 1, home: L2 }
    - { id: R3, speed: 1, home: L3 }
    - { id: R4, speed: 0.75, home: L1 }
    - { id: R5, speed: 1.5, home: L2 }
    - { id: R6, speed: 1, home: L3 }
    - { id: R7, speed: 1, home: L1 }
    - { id: R8, speed: 0.75, home: L2 }
    - { id: R9, speed: 1.5, home: L3 }
    - { id: R10, speed: 1, home: L1 }
    - { id: R11, speed: 1, home: L2 }
    - { id: R12, speed: 0.75, home: L3 }
    - { id: R13, speed: 1.5, home: L1 }
    - { id: R14, speed: 1, home: L2 }
    - { id: R15, speed: 1, home: L3 }
    - { id: R16, speed: 0.75, home: L1 }
    - { id: R17, speed: 1.5, home: L2 }
    - { id: R18, speed: 1, home: L3 }
    - { id: R19, speed: 1, home: L1 }
    - { id: R20, speed: 0.75, home: L2 }
orders: { generate: poisson, count: 120, interval: 12 }
faults:
  - { kind: slowdown, robot: R5, factor: 0.4, from: 300 }

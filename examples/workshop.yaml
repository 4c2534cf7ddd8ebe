# Parts go from machine to machine, and a robot drives from each drop straight to its next pick.
plant:
  returnHome: false
  stations:
    - { id: saw, loadTime: 8, unloadTime: 8 }
    - { id: lathe, loadTime: 8, unloadTime: 8, distance: { saw: 20 } }
    - { id: mill, loadTime: 8, unloadTime: 8, distance: { lathe: 15 } }
    - { id: grinder, loadTime: 8, unloadTime: 8, distance: { mill: 25 } }
    - { id: washer, loadTime: 8, unloadTime: 8, distance: { grinder: 20, saw: 30 } }
  robots:
    - { id: R, count: 3, speed: 1 }
orders: { generate: poisson, count: 60, interval: 35 }

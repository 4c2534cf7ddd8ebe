# A small workshop: a store and a dock supply three work places.
loadingStations:
  - { id: store, loadTime: 8 }
  - { id: dock, loadTime: 12, distance: { store: 20 } }
stations:
  - { id: press, distance: { store: 24, dock: 38 }, unloadTime: 6, colour: red }
  - { id: welding, distance: { store: 41, dock: 27 }, unloadTime: 6, colour: blue }
  # The aisle to the paint shop is one-way.
  - { id: paint, distance: { store: { out: 65, back: 30 }, dock: 52 }, unloadTime: 10, colour: green }
robots:
  - { id: R1, speed: 1.2 }
  - { id: R2, speed: 0.9 }
  - { id: R3, speed: 0.9, home: dock }
callBoxes:
  - { id: store-box }
  - { id: dock-box, from: dock }

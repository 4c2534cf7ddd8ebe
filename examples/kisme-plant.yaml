# The paper's plant with three KIS.BOX call boxes, as `tropifleet emulate kisme` serves them.
# For real boxes, change the url and the assets: see docs/call-boxes.md.
loadingStations:
  - { id: L1, loadTime: 5 }
stations:
  - { id: S1, distance: 30, unloadTime: 5, colour: red }
  - { id: S2, distance: 25, unloadTime: 5, colour: blue }
  - { id: S3, distance: 28, unloadTime: 5, colour: green }
  - { id: S4, distance: 43, unloadTime: 5, colour: yellow }
  - { id: S5, distance: 33, unloadTime: 5, colour: purple }
robots:
  - { id: R1, speed: 1 }
  - { id: R2, speed: 0.75 }
  - { id: R3, speed: 0.5 }
callBoxes:
  - { id: box1, kisme: { assetId: 2001, urn: "urn:rafi:sbox:0000000000a1" } }
  - { id: box2, kisme: { assetId: 2002, urn: "urn:rafi:sbox:0000000000a2" } }
  # R3 takes no orders while this box is offline.
  - { id: box3, robot: R3, kisme: { assetId: 2003, urn: "urn:rafi:sbox:0000000000a3" } }
kisme: { url: "http://127.0.0.1:9000/kisapi/v1", dialect: kisapi }

/** A one-way square of 10 m sides, A → B → C → D → A, with a parking place P on a loop from D to A. */
export function ringPlant(changes = {}) {
  return {
    loadingStations: [{ id: "L1", node: "A", loadTime: 5 }],
    stations: [
      { id: "S1", node: "B", unloadTime: 5 },
      { id: "S2", node: "C", unloadTime: 5 },
    ],
    robots: [
      { id: "R1", speed: 1 },
      { id: "R2", speed: 2, parking: "P" },
    ],
    layout: {
      nodes: [
        { id: "A", x: 0, y: 0 },
        { id: "B", x: 10, y: 0 },
        { id: "C", x: 10, y: 10 },
        { id: "D", x: 0, y: 10 },
        { id: "P", x: -3, y: 4 },
      ],
      edges: [
        { from: "A", to: "B" },
        { id: "east", from: "B", to: "C" },
        { from: "C", to: "D" },
        { from: "D", to: "A" },
        { from: "D", to: "P", length: 8 },
        { from: "P", to: "A" },
      ],
    },
    ...changes,
  };
}

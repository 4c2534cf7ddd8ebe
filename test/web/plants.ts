const machine = (id, distance) => ({ id, loadTime: 8, unloadTime: 8, distance });

/** Five places that load and unload, with distances alone, and robots that differ. */
export const machines = {
  returnHome: false,
  stations: [
    machine("store"),
    machine("saw", { store: 30 }),
    machine("mill", { saw: 25, store: 45 }),
    machine("lathe", { mill: 20, store: 40 }),
    machine("pack", { lathe: 30, store: 25 }),
  ],
  robots: [
    { id: "F1", speed: 1, type: "forklift", carries: ["pallet"] },
    { id: "T", count: 2, speed: 1.2, carries: ["bin"] },
  ],
  callBoxes: [{ id: "box", from: "pack" }],
};

const nodes = Array.from({ length: 16 }, (_, index) => ({ id: `n${2 * index}`, x: 2 * index, y: 0 }));

/** A node every 2 m, a parking place at 0 m, and a station every 10 m. Beyond B, only forklifts may drive. */
export const corridor = {
  returnHome: false,
  stations: ["A", "B", "C"].map((id, index) => ({ id, node: `n${10 * (index + 1)}`, loadTime: 5, unloadTime: 5 })),
  robots: [{ id: "R1", speed: 1, type: "forklift", parking: "n0" }],
  layout: {
    nodes,
    edges: nodes.slice(1).flatMap(({ id, x }, index) => {
      const [before, types] = [nodes[index].id, x > 20 ? ["forklift"] : undefined];
      return [
        { from: before, to: id, types },
        { from: id, to: before, types },
      ];
    }),
  },
};

export const battery = (charge, more = {}) => ({ range: 1000, chargeTime: 500, charge, ...more });

/** No layout, and robots go home. One charger is at their loading station, and one 40 m away. */
export const withChargers = (charges, chargers = { near: "L1", far: "S2" }) => ({
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [
    { id: "S1", distance: 20, unloadTime: 5 },
    { id: "S2", distance: 40, unloadTime: 5 },
  ],
  robots: charges.map((charge, index) => ({
    id: `R${index + 1}`,
    speed: 1,
    ...(charge !== undefined && { battery: battery(charge) }),
  })),
  chargers: Object.entries(chargers).map(([id, node]) => ({ id, node })),
});

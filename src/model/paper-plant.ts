import type { Plant } from "./plant.ts";

/** The plant of the paper's section 4. It omits the handling times; its Table 12 needs their sum to be 10 s. */
export const paperPlant: Plant = {
  loadingStations: [{ id: "L1", loadTime: 5 }],
  stations: [
    { id: "S1", distance: 30, unloadTime: 5, colour: "red" },
    { id: "S2", distance: 25, unloadTime: 5, colour: "blue" },
    { id: "S3", distance: 28, unloadTime: 5, colour: "green" },
    { id: "S4", distance: 43, unloadTime: 5, colour: "yellow" },
    { id: "S5", distance: 33, unloadTime: 5, colour: "purple" },
  ],
  robots: [
    { id: "R1", speed: 1 },
    { id: "R2", speed: 0.75 },
    { id: "R3", speed: 0.5 },
  ],
  callBoxes: [{ id: "box1" }, { id: "box2" }, { id: "box3" }],
};

import { placesOf, pointOfNode } from "../../src/drawing/hall.ts";
import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import { item } from "../../src/support/item.ts";
import type { Site } from "../data/snapshot.ts";
import type { Palette } from "../ui/theme.ts";
import { type Blocks, discs, strips } from "./blocks.ts";
import { heatOf, heatStepOf } from "./heat-scale.ts";
import { laneWidthAt } from "./zoom.ts";

const LEAST_PIXELS = { lane: 5, station: 14 };
/** In the hall's spacing: above the bays, and each colour a little above the cooler one. */
const ABOVE = { least: 0.031, step: 0.001 };

/** Colours the lanes and stations by how long robots have waited for them. */
export class HeatMarks {
  readonly layers: readonly [lanes: Blocks, spots: Blocks];
  readonly #site: Site;

  constructor(site: Site) {
    const { hall, lanes } = site;
    this.#site = site;
    this.layers = [
      strips(lanes.length + 1, hall.spacing),
      discs(2 * lanes.length + placesOf(hall).length, hall.spacing),
    ];
  }

  lay(waiting: WaitingView | undefined, spacingInPixels: number, colour: Palette): void {
    const [{ hall }, [lanes, spots]] = [this.#site, this.layers];
    for (const layer of this.layers) layer.clear();
    const step = waiting && heatStepOf(waiting);
    if (!waiting || !step) return;
    const lookOf = (seconds: number) => ({
      above: ABOVE.least + ABOVE.step * Math.ceil(seconds / step),
      paint: colour(heatOf(seconds, step)),
    });
    // A wait may outlast its lane or station, if the plant file is edited.
    const nodes = new Set(hall.nodes);
    const width = Math.max(laneWidthAt(hall, spacingInPixels), LEAST_PIXELS.lane / spacingInPixels);
    for (const { between, seconds } of waiting.lanes.filter(({ between }) => between.every((id) => nodes.has(id)))) {
      const [ends, { above, paint }] = [between.map((node) => pointOfNode(hall, node)), lookOf(seconds)];
      lanes.addStrip(item(ends, 0), item(ends, 1), { width, above }, paint);
      for (const end of ends) spots.addDisc(end, { width, above }, paint);
    }
    const places = new Map(placesOf(hall).map((place) => [place.id, place]));
    for (const { id, seconds } of waiting.stations) {
      const [place, { above, paint }] = [places.get(id), lookOf(seconds)];
      if (place) spots.addDisc(place, { width: Math.max(0.66, LEAST_PIXELS.station / spacingInPixels), above }, paint);
    }
  }
}

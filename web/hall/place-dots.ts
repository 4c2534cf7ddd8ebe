import { placesOf } from "../../src/drawing/hall.ts";
import type { Site } from "../data/snapshot.ts";
import { type Palette, paintOf } from "../ui/theme.ts";
import { type Blocks, discs } from "./blocks.ts";
import { roomForEach } from "./zoom.ts";

const DOT_PIXELS = 8;
/** In the hall's spacing: a bay's width, and a height above all markings. */
const [BAY, ABOVE] = [0.76, 0.041];

/** From so far away that a station would vanish, it is a dot of its colour. */
export class PlaceDots {
  readonly layer: Blocks;
  readonly #site: Site;

  constructor(site: Site) {
    this.#site = site;
    this.layer = discs(placesOf(site.hall).length + site.hall.chargers.length, site.hall.spacing);
  }

  lay(spacingInPixels: number, colour: Palette): void {
    const { hall, colours } = this.#site;
    const places = placesOf(hall);
    const dot = { width: Math.min(DOT_PIXELS / spacingInPixels, roomForEach(hall, places.length) / 4), above: ABOVE };
    this.layer.clear();
    if (dot.width <= BAY) return;
    for (const place of places) this.layer.addDisc(place, dot, colour(paintOf(colours.get(place.id))));
    for (const charger of hall.chargers) this.layer.addDisc(charger, dot, colour("paint-charging"));
  }
}

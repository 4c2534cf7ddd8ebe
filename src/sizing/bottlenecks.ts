import { lanesOf } from "../model/floor/lanes.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { laneOfSubject, laneSubject, type PlaceMeasure } from "../model/time-use.ts";
import { item } from "../support/item.ts";
import type { Bottleneck, TriedSize } from "./results.ts";

/** The places that robots waited for, the worst first. The chargers are shared, and so count as one. */
export function bottlenecksOf(model: PlantModel, size: TriedSize): Bottleneck[] {
  const delivered = Math.max(1, size.orders - size.undelivered);
  const by = (measure: PlaceMeasure, whole: number) =>
    new Map(
      size.entries.flatMap(({ kind, subject, seconds }) => (kind === measure ? [[subject, seconds / whole]] : [])),
    );
  const [stationWaits, chargerWaits] = [by("station-wait", delivered), by("charger-wait", delivered)];
  const stations = [...by("station-use", size.seconds)].map(
    ([station, use]): Bottleneck => ({ kind: "station", station, use, waiting: stationWaits.get(station) ?? 0 }),
  );
  const chargerUse = by("charger-use", size.seconds);
  const chargers = [...new Set([...chargerWaits.keys(), ...chargerUse.keys()])].sort();
  const charging: Bottleneck[] =
    chargers.length > 0
      ? [
          {
            kind: "charger",
            chargers,
            use: sum(chargerUse.values()) / chargers.length,
            waiting: sum(chargerWaits.values()),
          },
        ]
      : [];
  return [...stretchesOf(model, by("lane-wait", delivered)), ...stations, ...charging].sort(
    (first, second) => second.waiting - first.waiting,
  );
}

function sum(values: Iterable<number>): number {
  return [...values].reduce((all, value) => all + value, 0);
}

/** A lane from one junction to the next may be many edges, and the lanes of a zone hold one robot between them. */
function stretchesOf({ layout, plant, stationNodes }: PlantModel, waits: ReadonlyMap<string, number>): Bottleneck[] {
  if (!layout) return [];
  const lanes = lanesOf(layout);
  const neighbours = new Map<string, string[]>();
  for (const lane of lanes.ends.keys()) {
    const [first, second] = lanes.between(lane);
    if (first === second) continue;
    neighbours.set(first, [...(neighbours.get(first) ?? []), second]);
    neighbours.set(second, [...(neighbours.get(second) ?? []), first]);
  }
  const onToJunction = (nodes: string[]) => {
    for (;;) {
      const last = item(nodes, nodes.length - 1);
      const joined = neighbours.get(last) ?? [];
      const next = joined.find((node) => !nodes.includes(node));
      if (joined.length !== 2 || stationNodes.has(last) || next === undefined) return nodes;
      nodes.push(next);
    }
  };
  const zones = plant.traffic?.zones ?? [];
  const stretches = new Map<string, Bottleneck>();
  for (const [subject, seconds] of waits) {
    const ends = laneOfSubject(subject);
    const zone = zones.find(({ nodes }) => ends.some((end) => nodes.includes(end)));
    const path = onToJunction(onToJunction([...ends]).reverse());
    const nodes = zone?.nodes ?? (item(path, 0) < item(path, path.length - 1) ? path : path.reverse());
    const key = zone?.id ?? laneSubject([item(nodes, 0), item(nodes, 1)]);
    stretches.set(key, { kind: "lane", nodes, zone: zone?.id, waiting: seconds + (stretches.get(key)?.waiting ?? 0) });
  }
  return [...stretches.values()];
}

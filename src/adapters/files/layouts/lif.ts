import { InputError } from "../../../support/input-error.ts";
import { validate } from "../../../support/validate.ts";
import { unknownName } from "../../../support/wording.ts";
import { checked, type Source } from "../source.ts";
import { readLayouts } from "./lif-reader.ts";
import { type LifLayout, lifSchema, unreadKeys } from "./lif-schema.ts";
import { type Site, warningOn } from "./site.ts";

/** Reads VDMA's Layout Interchange Format 1.0. All layouts of a file become one, since edges may cross them. */
export function lifSite(source: Source, vehicleType: string | undefined): Site {
  const file = checked(source, (value) => validate(lifSchema, value));
  const { layouts } = file;
  const types = vehicleTypesIn(layouts);
  if (vehicleType !== undefined && !types.includes(vehicleType)) {
    throw new InputError(`--vehicle-type: ${unknownName("vehicle type", vehicleType, types)}`);
  }
  const read = readLayouts(layouts, vehicleType);
  const unread = warningOn(
    "keys that LIF lacks, or whose values cannot be read, are dropped",
    unreadKeys(source.value, file),
  );
  const site = { ...read, warnings: [...read.warnings, ...unread] };
  if (vehicleType !== undefined || types.length < 2) return site;
  return { ...site, byVehicleType: () => new Map(types.map((type) => [type, readLayouts(layouts, type)])) };
}

function vehicleTypesIn(layouts: readonly LifLayout[]): string[] {
  const typesOfEach = layouts
    .flatMap(({ nodes, edges }) => [
      ...nodes.map((node) => node.vehicleTypeNodeProperties),
      ...edges.map((edge) => edge.vehicleTypeEdgeProperties),
    ])
    .map((entries) => entries.flatMap(({ vehicleTypeId }) => vehicleTypeId ?? []));
  return [...new Set(typesOfEach.flat())];
}

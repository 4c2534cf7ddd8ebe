import { type Factsheet, supportOf } from "./factsheet.ts";
import { PROFILES, type Profile } from "./profiles.ts";
import type { VehicleSettings } from "./settings.ts";
import type { OptionalField, Wire } from "./wire/messages.ts";
import { type Spelling, version2 } from "./wire/version-2.ts";
import { version3 } from "./wire/version-3.ts";

/** How one vehicle is spoken to: what its version, its profile, its settings and its factsheet come to together. */
export interface Dialect {
  readonly version: string;
  readonly wire: Wire;
  readonly profile: Profile;
  readonly factsheet: Factsheet;
  supports(field: OptionalField): boolean;
  requires(field: OptionalField): boolean;
}

export function profileOf({ profile = "standard" }: VehicleSettings): Profile {
  return PROFILES[profile];
}

/** The version in which to answer a vehicle that states this one. Minor versions are meant to be compatible. */
export function versionToSpeak(stated: string): string | undefined {
  if (/^(2\.[01]|3\.0)(\.\d{1,4})?$/.test(stated)) return stated;
  return /^3(\.|$)/.test(stated) ? "3.0.0" : undefined;
}

export function dialectOf(settings: VehicleSettings, heardVersion: string | undefined, factsheet: Factsheet): Dialect {
  const profile = profileOf(settings);
  const version = settings.version ?? heardVersion ?? profile.version ?? "2.1.0";
  const known = new Map<OptionalField, ReturnType<typeof supportOf>>();
  for (const field of profile.unsupported ?? []) known.set(field, "unsupported");
  for (const field of profile.required ?? []) known.set(field, "required");
  const support = (field: OptionalField) => {
    if (!known.has(field)) known.set(field, supportOf(factsheet, field));
    return known.get(field);
  };
  return {
    version,
    wire: version.startsWith("3") ? version3 : version2(spellingOf(settings, version)),
    profile,
    factsheet,
    supports: (field) => support(field) !== "unsupported",
    requires: (field) => support(field) === "required",
  };
}

/** A profile knows its client's keys, so the two switches count only without one. */
function spellingOf(settings: VehicleSettings, version: string): Spelling {
  const isVersion20 = version.startsWith("2.0");
  const { alsoInstantActionsKey = isVersion20, alsoDeviationXyKey = isVersion20 } = settings;
  return (
    profileOf(settings).spelling ?? {
      actionKeys: alsoInstantActionsKey ? ["actions", "instantActions"] : ["actions"],
      alsoDeviationXy: alsoDeviationXyKey,
    }
  );
}

import type { StationColour } from "../model/plant.ts";

/** The eight of the paper's Table 3. Black is off. */
export type LedColour = StationColour | "white" | "black";

/** What a physical box tells: the state of a button (Table 4), or the colour of its LED (Table 9). */
export type Reading = (
  | { readonly datapoint: "button1" | "button2"; readonly value: boolean }
  | { readonly datapoint: "button1Color" | "button2Color"; readonly value: LedColour }
) & {
  /** Milliseconds on the device's clock. Stamps are compared with each other, and never with our own time. */
  readonly stamp: number | undefined;
  /** `event` came by itself, `lookup` was asked for after connecting, and `echo` is the work of our own command. */
  readonly origin: "event" | "lookup" | "echo";
};

interface Heard {
  readonly value: Reading["value"];
  /** Of the last change. */
  readonly stamp?: number | undefined;
  /** Of the last change that was a press, or could pass for one if it were replayed. */
  readonly pressStamp?: number | undefined;
  readonly pressValue?: Reading["value"] | undefined;
}

/** What makes a press count once. It is part of the box's state, and so is stored together with the press's order. */
export interface DeviceMemory {
  readonly asset: string;
  readonly heard: Readonly<Partial<Record<Reading["datapoint"], Heard>>>;
  /** From an order until the LED is known to be white again. Green is then our acknowledgement, not a press. */
  readonly acknowledging?: boolean | undefined;
  /** The box has reported a button's release, so a further `true` from it is a button that is held. */
  readonly reportsReleases?: boolean | undefined;
}

export function isOutdated(memory: DeviceMemory | undefined, { datapoint, stamp }: Reading): boolean {
  return isBefore(stamp, memory?.heard[datapoint]?.stamp);
}

/** Whether a reading changes what is known. All others are discarded (the paper's section 3.9). */
export function isNews(memory: DeviceMemory | undefined, reading: Reading, locked: boolean): boolean {
  if (isOutdated(memory, reading)) return false;
  const known = memory?.heard[reading.datapoint];
  // A command's reply may have brought the colour already, but only its echo says when.
  const datesOurCommand = reading.origin === "echo" && (reading.stamp ?? known?.stamp) !== known?.stamp;
  return isChange(memory, reading) || datesOurCommand || endsAcknowledgement(memory, reading, locked);
}

/** The paper shows no release. From a box that sends none, only the later stamp marks the next press. */
function isChange(memory: DeviceMemory | undefined, { datapoint, value, stamp, origin }: Reading): boolean {
  const known = memory?.heard[datapoint];
  if (known?.value !== value) return true;
  return value === true && origin === "event" && !memory?.reportsReleases && isBefore(known.stamp ?? -Infinity, stamp);
}

function endsAcknowledgement(memory: DeviceMemory | undefined, reading: Reading, locked: boolean): boolean {
  return memory?.acknowledging === true && !locked && reading.datapoint === "button1Color" && reading.value === "white";
}

/** Whether a reading that is news comes from an operator's finger, and has not been counted before. */
export function isPress(memory: DeviceMemory, reading: Reading): boolean {
  const { heard, acknowledging } = memory;
  const { datapoint, value, stamp, origin } = reading;
  const known = heard[datapoint];
  // What a box shows when we first meet it was done before our time.
  if (origin === "echo" || (origin === "lookup" && !known) || !isChange(memory, reading)) return false;
  const isLater = (than: Heard | undefined) => stamp === undefined || stamp > (than?.pressStamp ?? -Infinity);
  // Steps of a selection may share a stamp: the paper's are whole seconds, and a cloud may stamp a batch at once.
  switch (datapoint) {
    case "button1":
      return value === true && (isLater(known) || isLater(heard.button2));
    case "button2":
      return value === true && isLater(known);
    case "button2Color":
      return isLater(known) || (value !== known?.pressValue && isLater(heard.button1Color));
    case "button1Color":
      if ((known?.value ?? "white") !== "white" || value === "white") return false;
      // A selection that changed after the press no longer says which station was meant.
      return (
        isLater(known) && !(acknowledging && value === "green") && !isBefore(stamp, heard.button2Color?.pressStamp)
      );
  }
}

export function remember(memory: DeviceMemory, reading: Reading, locked: boolean): DeviceMemory {
  const { datapoint, value, stamp, origin } = reading;
  const known = memory.heard[datapoint];
  const isRelease = origin === "event" && known?.value === true && value === false;
  const looksLikePress =
    value === true || (datapoint === "button1Color" && value !== "white") || isPress(memory, reading);
  const pressStamp = (looksLikePress ? stamp : undefined) ?? known?.pressStamp;
  const pressValue = looksLikePress ? value : known?.pressValue;
  return {
    asset: memory.asset,
    heard: { ...memory.heard, [datapoint]: { value, stamp: stamp ?? known?.stamp, pressStamp, pressValue } },
    acknowledging: memory.acknowledging && !endsAcknowledgement(memory, reading, locked),
    reportsReleases: isRelease || memory.reportsReleases,
  };
}

export function withoutStamps(memory: DeviceMemory): DeviceMemory {
  const heard = Object.entries(memory.heard).map(([datapoint, { value }]) => [datapoint, { value }]);
  return { ...memory, heard: Object.fromEntries(heard) };
}

function isBefore(stamp: number | undefined, other: number | undefined): boolean {
  return stamp !== undefined && other !== undefined && stamp < other;
}

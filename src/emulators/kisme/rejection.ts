import { unknownName } from "../../support/wording.ts";
import type { EmulatedBox } from "./box.ts";

export class Rejection extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

export function boxWith(key: "id" | "assetId" | "urn", name: string, boxes: readonly EmulatedBox[]): EmulatedBox {
  const names = boxes.map(({ setUp }) => String(setUp[key]));
  const box = boxes[names.indexOf(name)];
  if (!box) throw new Rejection(404, unknownName(key === "id" ? "box" : key, name, names));
  return box;
}

export function reachable(box: EmulatedBox): EmulatedBox {
  if (!box.online) throw new Rejection(409, "the box is offline");
  return box;
}

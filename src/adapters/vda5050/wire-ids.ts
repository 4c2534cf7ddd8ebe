import { createHash } from "node:crypto";
import type { Factsheet } from "./factsheet.ts";
import { isReferenceTo, type VehicleState } from "./vehicle-state.ts";

/** A vehicle that wants numbers may keep them in 32 bits. */
const MOST_DIGITS = 9;
const MOST_REMEMBERED = 5000;

export function fitsAsId(id: string, { idLength = Infinity, hasNumericalIds }: Factsheet): boolean {
  return Buffer.byteLength(id) <= idLength && (!hasNumericalIds || /^\d+$/.test(id));
}

/** Replaces each ID that a vehicle could not take with a number, the same after a restart, and reads those back. */
export class WireIds {
  readonly #factsheet: Factsheet;
  readonly #digits: number;
  readonly #originals = new Map<string, string>();
  readonly #nodeNumbers = new Map<string, string>();
  readonly #nodesByNumber = new Map<string, string>();

  constructor(factsheet: Factsheet, nodes: readonly string[]) {
    this.#factsheet = factsheet;
    this.#digits = Math.min(MOST_DIGITS, factsheet.idLength ?? Infinity);
    const unfit = this.#hasLimits ? nodes.filter((node) => !fitsAsId(node, factsheet)) : [];
    const taken = new Set(unfit.length > 0 ? nodes : []);
    let number = 10 ** this.#digits;
    for (const node of unfit) {
      while (taken.has(String(--number)));
      this.#nodeNumbers.set(node, String(number));
      this.#nodesByNumber.set(String(number), node);
    }
  }

  node(id: string): string {
    return this.#nodeNumbers.get(id) ?? id;
  }

  /** For an ID that is never read back. */
  other(id: string): string {
    if (fitsAsId(id, this.#factsheet)) return id;
    const least = 10 ** (this.#digits - 1);
    return String(least + (createHash("sha256").update(id).digest().readUIntBE(0, 6) % (9 * least)));
  }

  /** For an order or an action. */
  own(id: string): string {
    const short = this.other(id);
    if (short !== id) this.#remember(short, id);
    return short;
  }

  readBack(state: VehicleState): VehicleState {
    if (!this.#hasLimits) return state;
    const own = (id: string) => this.#originals.get(id) ?? id;
    const node = (id: string) => this.#nodesByNumber.get(id) ?? id;
    // The requests of a long halt must not crowd out the order that the vehicle holds, or its actions.
    const held = own(state.orderId);
    for (const short of [state.orderId, ...state.actionStates.map(({ actionId }) => actionId)]) {
      const id = this.#originals.get(short);
      if (id === held || id?.startsWith(`${held}.`)) this.#remember(short, id);
    }
    const referenced = (key: string, value: string) => {
      if (isReferenceTo(key, "nodeId")) return node(value);
      return isReferenceTo(key, "orderId") || isReferenceTo(key, "actionId") ? own(value) : value;
    };
    return {
      ...state,
      orderId: held,
      lastNodeId: node(state.lastNodeId),
      nodeStates: state.nodeStates.map((ahead) => ({ ...ahead, nodeId: node(ahead.nodeId) })),
      actionStates: state.actionStates.map((action) => ({ ...action, actionId: own(action.actionId) })),
      errors: state.errors.map((error) => ({
        ...error,
        errorReferences: error.errorReferences.map(({ referenceKey, referenceValue }) => ({
          referenceKey,
          referenceValue: referenced(referenceKey, referenceValue),
        })),
      })),
    };
  }

  /** The map keeps the sequence of use, so the first is the stalest. */
  #remember(short: string, id: string): void {
    this.#originals.delete(short);
    this.#originals.set(short, id);
    const [stalest = ""] = this.#originals.keys();
    if (this.#originals.size > MOST_REMEMBERED) this.#originals.delete(stalest);
  }

  get #hasLimits(): boolean {
    return this.#factsheet.idLength !== undefined || this.#factsheet.hasNumericalIds === true;
  }
}

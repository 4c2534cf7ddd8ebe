import type { NodeMessage, Wire } from "./messages.ts";

/** The text of 2.0 and its first schemas disagreed on two keys, and clients have followed either. */
export interface Spelling {
  readonly actionKeys: readonly ("actions" | "instantActions")[];
  readonly alsoDeviationXy: boolean;
}

/** Versions 2.0 and 2.1. */
export function version2({ actionKeys, alsoDeviationXy }: Spelling): Wire {
  return {
    order: (message) => (alsoDeviationXy ? { ...message, nodes: message.nodes.map(withBothSpellings) } : message),
    instantActions({ actionId, actionType }) {
      const blockingType = actionType.endsWith("Request") ? "NONE" : "HARD";
      return Object.fromEntries(actionKeys.map((key) => [key, [{ actionId, actionType, blockingType }]]));
    },
    // Some clients would carry them out a second time.
    repeatsJointActions: false,
    takesUpdateAfterCancel: true,
    takesRequestsInManualMode: true,
  };
}

function withBothSpellings({ nodePosition, ...node }: NodeMessage) {
  return {
    ...node,
    nodePosition: nodePosition && { ...nodePosition, allowedDeviationXy: nodePosition.allowedDeviationXY },
  };
}

import { counted, quote } from "../../support/wording.ts";
import type { Dialect } from "./dialect.ts";
import type { ActionMessage, EdgeMessage, OrderMessage } from "./wire/messages.ts";

/** Why a vehicle could not take this message, apart from its size in bytes. */
export function objectionTo({ nodes, edges }: OrderMessage, dialect: Dialect): string | undefined {
  const { factsheet, profile } = dialect;
  if (profile.needsDistinctEdges && new Set(edges.map(({ edgeId }) => edgeId)).size < edges.length)
    return "it has an edge twice";
  return [
    excess("it", nodes.length, "node", factsheet.nodes),
    ...nodes.map(({ nodeId, actions }) => ofActions(`node ${quote(nodeId)}`, actions, factsheet.nodeActions, dialect)),
    ...edges.map((edge) => ofEdge(edge, dialect)),
  ].find((objection) => objection !== undefined);
}

function ofEdge({ edgeId, actions, trajectory }: EdgeMessage, dialect: Dialect): string | undefined {
  if (actions.length === 0 && !trajectory) return undefined;
  const [{ factsheet, profile }, place] = [dialect, `edge ${quote(edgeId)}`];
  // To drive on without them might take it through a door that is shut.
  if (profile.skipsEdgeActions && actions.length > 0) return `${place} has actions, which its client would skip`;
  return (
    ofActions(place, actions, factsheet.edgeActions, dialect) ??
    excess(place, trajectory?.controlPoints.length ?? 0, "control point", factsheet.controlPoints) ??
    excess(place, trajectory?.knotVector.length ?? 0, "knot", factsheet.knots)
  );
}

function ofActions(place: string, actions: readonly ActionMessage[], most: number | undefined, { factsheet }: Dialect) {
  const parameters = Math.max(0, ...actions.map(({ actionParameters = [] }) => actionParameters.length));
  return (
    excess(place, actions.length, "action", most) ??
    excess(`an action of ${place}`, parameters, "parameter", factsheet.actionParameters)
  );
}

function excess(subject: string, count: number, noun: string, most = Infinity): string | undefined {
  return count > most ? `${subject} has ${counted(count, noun)}, and its factsheet allows ${most}` : undefined;
}

import type { LayoutNode } from "../../../model/layout/layout.ts";
import { asNumber } from "./lenient.ts";
import type { LifAction } from "./lif-schema.ts";
import { isCharging, roleOf } from "./purpose.ts";
import { type ActionParameters, type Handling, ROLES, type Role, type SiteBuilder } from "./site.ts";

/** LIF's values are all text, but VDA 5050 wants these as numbers. */
const NUMBERS: ReadonlySet<string> = new Set(["height", "depth"]);

const isRequired = ({ requirementType, required }: LifAction) => requirementType === "REQUIRED" || required === true;

/** Whether the dispatcher sends such an action itself, when an order or a battery calls for it. */
function isOurs(action: LifAction): boolean {
  const { actionType = "" } = action;
  if (/^(pick|drop|(start|stop)Charging)$/i.test(actionType)) return true;
  return !isRequired(action) && (roleOf(actionType) !== undefined || isCharging(actionType));
}

/** The types of those that tell what a node is for. */
export function tellingActions(actions: readonly LifAction[]): string[] {
  return actions.filter(isOurs).flatMap(({ actionType }) => actionType ?? []);
}

/** Those that go with every order that holds the node or edge. */
export function requiredActions(actions: readonly LifAction[] = []): LayoutNode["actions"] {
  const required = actions
    .filter((action) => isRequired(action) && !isOurs(action))
    .flatMap((action) => {
      const { actionType, blockingType = "HARD" } = action;
      const parameters = Object.entries(parametersOf(action)).map(([key, value]) => ({ key, value }));
      const actionParameters = parameters.length > 0 ? parameters : undefined;
      return actionType === undefined ? [] : [{ actionType, blockingType, actionParameters }];
    });
  return required.length > 0 ? required : undefined;
}

/** Names the actions of a node or an edge that will not be sent as the file has them. */
export function warnOfActions(builder: SiteBuilder, actions: readonly LifAction[], name: string, isOnStation: boolean) {
  for (const action of actions) {
    const { actionType = "", blockingType = "HARD", actionParameters = [] } = action;
    const [role, place] = [roleOf(actionType), `${actionType} on ${name}`];
    if (!isOurs(action)) {
      if (!isRequired(action)) builder.warn("optional and conditional actions are not sent", place);
    } else if (!isOnStation) builder.warn("actions for loads or charging are not sent outside stations", place);
    else if (actionType !== (role ?? "startCharging") && actionType !== "stopCharging") {
      builder.warn("these actions are sent under VDA 5050's names pick, drop or startCharging", place);
    } else if (role && blockingType !== "HARD")
      builder.warn("these actions are sent with the blocking type HARD", place);
    else if (!role && actionParameters.length > 0) builder.warn("the parameters of charging are not sent", place);
  }
}

/**
 * What a station's node offers. Shelves above one node share its actions, so there the station's own height counts for
 * more than a parameter of that name.
 */
export function handlingOf(
  offered: readonly LifAction[],
  { height, isShared }: { readonly height: number | undefined; readonly isShared: boolean },
  onDispute: () => void,
): Handling {
  const actionsFor = (role: Role) =>
    offered.filter((action) => isOurs(action) && roleOf(action.actionType ?? "") === role);
  const parametersFor = (role: Role) => {
    const [first = {}, ...others] = actionsFor(role).map(parametersOf);
    const agreed = Object.entries(first).filter(([key, value]) => others.every((other) => other[key] === value));
    if ([first, ...others].some((all) => Object.keys(all).length > agreed.length)) onDispute();
    const own = height === undefined ? [] : [["height", height] as const];
    return Object.fromEntries(isShared ? [...agreed, ...own] : [...own, ...agreed]);
  };
  return {
    roles: ROLES.filter((role) => actionsFor(role).length > 0),
    parameters: { pick: parametersFor("pick"), drop: parametersFor("drop") },
  };
}

function parametersOf({ actionParameters = [] }: LifAction): ActionParameters {
  return Object.fromEntries(
    actionParameters.flatMap(({ key, value }) => {
      const number = NUMBERS.has(key) ? asNumber(value) : undefined;
      return value === undefined ? [] : [[key, Number.isFinite(number) ? Number(number) : value]];
    }),
  );
}

import { isInUse, type Problem, type Scene, sentence, unchanged } from "./problem.ts";

/** Real seconds. A link takes a moment to come up after a start, and may reconnect at any time. */
const SECONDS_TO_CONNECT = 5;
/** The core tries to decide again every 5 s, and reports no failure in between. */
const SECONDS_WITHOUT_FAILURE = 11;

export const CANNOT_DECIDE = "deciding";

/** Nothing new is known of the robots then, and none can be told anything. */
export function isBlind({ links, storeFailure }: Scene): boolean {
  return storeFailure !== undefined || links[0]?.up === false;
}

function causeOfBox(id: string): string {
  return `call box ${id}`;
}

/** What is wrong with the dispatcher itself, and with its links. */
export function systemProblems(scene: Scene): Problem[] {
  return [cannotStore(scene), linksDown(scene), cannotDecide(scene), noneHeard(scene), boxesOffline(scene)].flat();
}

function cannotStore({ storeFailure, model }: Scene): Problem[] {
  if (!storeFailure) return [];
  const { advice } = storeFailure;
  return [
    {
      cause: "storing",
      kind: "cannot-store",
      severity: "critical",
      text: sentence(`The dispatcher cannot store its work${advice === undefined ? "" : `: ${advice}`}`),
      advice: "Check the disk or the database; the server's log has the cause. Work goes on by itself afterwards.",
      stops: model.robots.ids,
    },
  ];
}

function cannotDecide({ decisionFailedAt = -Infinity, now }: Scene): Problem[] {
  if (now - decisionFailedAt > SECONDS_WITHOUT_FAILURE) return [];
  return [
    {
      cause: CANNOT_DECIDE,
      kind: "cannot-decide",
      severity: "critical",
      text: "The dispatcher cannot give out orders.",
      advice: "The server's log has the cause. Restart the server, with another --policy if it happens again.",
    },
  ];
}

function linksDown({ links, model, timeScale }: Scene): Problem[] {
  return links.flatMap(({ name, up, detail }, index): Problem[] => {
    if (up) return [];
    const link = { cause: `link ${name}`, kind: "link-down", patience: SECONDS_TO_CONNECT * timeScale } as const;
    const retries = "Tropifleet keeps trying to connect.";
    if (index === 0) {
      const text = sentence(`The link to the robots is down: ${detail}`);
      const advice = `Check the network, and that the broker or the plant is running. ${retries}`;
      return [{ ...link, severity: "critical", text, advice, stops: model.robots.ids }];
    }
    const text = sentence(`The link to ${name} is down: ${detail}`);
    const advice = `The call boxes place no orders, so use the page Boxes meanwhile. Check the network. ${retries}`;
    return [{ ...link, text, advice, stops: model.plant.callBoxes.flatMap(({ robot }) => robot ?? []) }];
  });
}

/** When every vehicle is silent, the cause is most likely none of them. */
export function isFleetSilent({ state }: Scene): boolean {
  const vehicles = state.robots.filter(isInUse);
  return vehicles.length > 1 && vehicles.every(({ watch }) => watch.condition?.contact === "missing");
}

function noneHeard(scene: Scene): Problem[] {
  const { state, held, dispatcher } = scene;
  const [cause, vehicles] = ["silence", state.robots.filter(isInUse)];
  const before = held.get(cause);
  const isOneHeard = vehicles.some(({ watch }) => watch.condition?.contact === "heard");
  if (!isFleetSilent(scene) && !(before && vehicles.length > 1 && !isOneHeard)) return [];
  return [
    {
      cause,
      kind: "link-down",
      severity: "critical",
      text: `None of the ${vehicles.length} vehicles can be heard, though the broker answers.`,
      advice: "Check the wireless network, that the vehicles are on, and their names in the plant file.",
      stops: vehicles.map(({ id }) => id),
      patience: dispatcher.linkDelay ?? 0,
    },
  ];
}

function boxesOffline({ model, state, links, held, timeScale }: Scene): Problem[] {
  const isCloudDown = links.slice(1).some(({ up }) => !up);
  return model.plant.callBoxes.flatMap(({ id, kisme, robot }, index): Problem[] => {
    if (!kisme || state.callBoxes[index]?.online) return [];
    const before = held.get(causeOfBox(id));
    if (isCloudDown) return before ? [unchanged(before)] : [];
    return [
      {
        cause: causeOfBox(id),
        kind: "link-down",
        text: `Call box ${id} is offline.`,
        advice: "Check its power and its wireless network. It still works on the page Boxes.",
        stops: robot === undefined ? [] : [robot],
        patience: SECONDS_TO_CONNECT * timeScale,
      },
    ];
  });
}

const metresBetween = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);

/** The wheels and the lift under a test client. It cuts every corner as far as the node's deviation allows. */
class Chassis {
  isLoaded = false;
  isPaused = false;
  theta = 0;
  cornersCut = 0;
  /** The node whose corner it is in, and its deviation. */
  #corner;
  #legs = [];
  #work;

  constructor(build) {
    this.build = build;
    this.position = { x: build.start.x, y: build.start.y };
  }

  get isDriving() {
    return this.#legs.length > 0 && !this.isPaused;
  }

  get agvPosition() {
    return { ...this.position, theta: this.theta, mapId: "", positionInitialized: true };
  }

  /** It counts as there once it is within the deviation. */
  driveTo({ x, y, allowedDeviationXY: deviation = 0 }, arrive) {
    const corner = this.#corner;
    const length = corner && metresBetween(corner, { x, y });
    const share =
      length > 0 && metresBetween(corner, this.position) <= corner.deviation + 1e-9 && corner.deviation / length;
    const exit = share && share < 1 && { x: corner.x + share * (x - corner.x), y: corner.y + share * (y - corner.y) };
    if (exit) this.cornersCut++;
    this.#legs = [...(exit ? [{ ...exit, deviation: 0 }] : []), { x, y, deviation, arrive }];
  }

  stop() {
    this.#legs = [];
    this.#work = undefined;
  }

  /** What its maker would have written for a pick and a drop. Any other action is done at once. */
  handle({ actionType, actionParameters = [] }, finish) {
    const station = actionParameters.find(({ key }) => key === "stationName")?.value;
    if (actionType !== "pick" && actionType !== "drop") return finish("FINISHED");
    const end = () => {
      const isPossible = actionType === (this.isLoaded ? "drop" : "pick");
      if (isPossible) this.isLoaded = !this.isLoaded;
      finish(isPossible ? "FINISHED" : "FAILED");
    };
    this.#work = { seconds: this.build.secondsAt(station, actionType), end };
  }

  advance(seconds) {
    if (this.isPaused) return;
    const work = this.#work;
    if (work) work.seconds -= seconds;
    if (work?.seconds <= 0) {
      this.#work = undefined;
      work.end();
    }
    for (let metres = seconds * this.build.speed; metres > 0 && this.#legs.length > 0; ) {
      const [leg, { x, y }] = [this.#legs[0], this.position];
      const whole = metresBetween(leg, this.position);
      const left = Math.max(0, whole - leg.deviation);
      const share = Math.min(metres, left) / (whole || 1);
      this.position = { x: x + share * (leg.x - x), y: y + share * (leg.y - y) };
      if (left > 0) this.theta = Math.atan2(leg.y - y, leg.x - x);
      metres -= left;
      if (metres < 0) return;
      this.#legs.shift();
      if (leg.arrive) this.#corner = leg;
      leg.arrive?.();
    }
  }
}

/** What the ROS clients share: a chassis, and messages whose fields are fixed. */
export class RosClient {
  hasNews = true;
  /** Each message on which the real client would have raised an exception or crashed. */
  crashes = [];

  constructor({ build }) {
    this.build = build;
    this.chassis = new Chassis(build);
  }

  get isLoaded() {
    return this.chassis.isLoaded;
  }

  get stateMessage() {
    return this.state;
  }

  /** Runs the check, and notes a crash if it throws. */
  survives(check) {
    try {
      check();
      return true;
    } catch (error) {
      this.crashes.push(error.message);
      return false;
    }
  }
}

export const HEADER = "headerId timestamp version manufacturer serialNumber";
export const FIELDS = {
  order: `${HEADER} orderId orderUpdateId zoneSetId nodes edges`,
  node: "nodeId sequenceId nodeDescription released nodePosition actions",
  position: "x y theta allowedDeviationXY allowedDeviationTheta mapId mapDescription",
  edge: "edgeId sequenceId edgeDescription released startNodeId endNodeId maxSpeed maxHeight minHeight orientation direction rotationAllowed maxRotationSpeed trajectory length actions",
  action: "actionType actionId actionDescription blockingType actionParameters",
};

export function hasOnly(object, fields) {
  const unknown = Object.keys(object).find((key) => !fields.split(" ").includes(key));
  if (unknown) throw new Error(`unknown key ${unknown}`);
}

export const isOver = ({ actionStatus }) => actionStatus === "FINISHED" || actionStatus === "FAILED";

export const complaint = (errorType, errorLevel, errorDescription, references) => ({
  ...{ errorType, errorLevel, errorDescription },
  errorReferences: Object.entries(references).map(([referenceKey, value]) => ({
    referenceKey,
    referenceValue: `${value}`,
  })),
});

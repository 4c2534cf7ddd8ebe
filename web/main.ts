import type { StatusView } from "../src/server/routes/plant.ts";
import type { CallBoxView, OrderView, PlantView, RobotView } from "../src/server/views.ts";
import { get, post, Refused, signIn } from "./api.ts";
import { button, byId, element, keyedList, type Part, row, setText } from "./dom.ts";

const REFRESH_MS = 400;
let now = 0;

function act(path: string, body?: object): void {
  void post(path, body)
    .then(({ ignored = "" }) => ignored, String)
    .then((notice) => setText(byId("notice"), notice.replace(/^Error: /, "")))
    .then(refresh);
}

function callBox(id: string): Part<CallBoxView> {
  const led = element("span", "led");
  const caption = element("span");
  const press = (which: number) => () => act(`call-boxes/${encodeURIComponent(id)}/press`, { button: which });
  const buttons = [button("1 Select", press(1)), button("2 Confirm", press(2))];
  return {
    root: element("div", "box", element("h3", "", id), element("p", "", led, caption), ...buttons),
    show({ colour, flashing, locked, selected, order }) {
      led.style.background = colour;
      led.classList.toggle("flashing", flashing);
      setText(caption, locked ? `Locked: ${order} to ${selected}` : selected ? `${selected} (${colour})` : "Idle");
      for (const each of buttons) each.disabled = locked;
    },
  };
}

function robotRow(id: string): Part<RobotView> {
  let inService = true;
  const toggle = button("", () => act(`robots/${encodeURIComponent(id)}/${inService ? "disable" : "enable"}`));
  const stateOf = (robot: RobotView) => (robot.inService ? robot.state : `${robot.state}, out of service`);
  const { root, show } = row<RobotView>(
    [() => id, stateOf, ({ order = "" }) => order, ({ tripsMade }) => `${tripsMade}`],
    toggle,
  );
  return {
    root,
    show(robot) {
      ({ inService } = robot);
      setText(toggle, inService ? "Take out" : "Put back");
      show(robot);
    },
  };
}

function detailsOf({ cancelling, waitingFor, eta, reason, status, at, closedAt = at }: OrderView): string {
  if (waitingFor) return `Waiting for ${waitingFor}`;
  if (eta !== undefined) return `Expected in ${Math.ceil(eta - now)} s`;
  return cancelling ?? reason ?? (status === "delivered" ? `Took ${Math.round(closedAt - at)} s` : "");
}

function orderRow(id: string): Part<OrderView> {
  const cancel = button("Cancel", () => act(`orders/${encodeURIComponent(id)}/cancel`));
  const { root, show } = row<OrderView>(
    [() => id, ({ station }) => station, ({ status }) => status, ({ robot = "" }) => robot, detailsOf],
    cancel,
  );
  return {
    root,
    show(order) {
      cancel.hidden = order.closedAt !== undefined || order.cancelling !== undefined;
      show(order);
    },
  };
}

const showBoxes = keyedList(byId("boxes"), callBox);
const showRobots = keyedList(byId("robots"), robotRow);
const showOrders = keyedList(byId("orders"), orderRow);
const showStations = keyedList(byId("stations"), (id) => ({ root: new Option(id, id), show() {} }));

async function refresh(): Promise<void> {
  try {
    const [plant, status, { orders }] = await Promise.all([
      get<PlantView>("plant"),
      get<StatusView>("status"),
      get<{ orders: OrderView[] }>("orders?sort=newest&limit=30"),
    ]);
    ({ now } = status);
    setText(
      byId("summary"),
      `Simulated plant · policy ${status.policy} · ${status.queued} queued · clock ${Math.floor(now)} s`,
    );
    byId("sign-in").hidden = true;
    byId("call-boxes").hidden = status.callBoxes.length === 0;
    showStations(plant.stations);
    showBoxes(status.callBoxes);
    showRobots(status.robots);
    showOrders(orders);
  } catch (error) {
    const needsToken = error instanceof Refused && error.status === 401;
    byId("sign-in").hidden = !needsToken;
    setText(byId("summary"), needsToken ? "This server needs its token." : "The server does not answer. Trying again…");
  }
}

function onSubmit(id: string, handle: (fields: FormData) => void): void {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.target instanceof HTMLFormElement) handle(new FormData(event.target));
  });
}

async function keepRefreshing(): Promise<void> {
  await refresh();
  setTimeout(keepRefreshing, REFRESH_MS);
}

onSubmit("place", (fields) => act("orders", { station: fields.get("station") }));
onSubmit("sign-in", (fields) => signIn(String(fields.get("token"))));
void keepRefreshing();

import {
  Bot,
  Box,
  ChartGantt,
  ChartLine,
  ClipboardList,
  CodeXml,
  FlaskConical,
  ListOrdered,
  LogOut,
  Moon,
  Sun,
  ToggleLeft,
  TriangleAlert,
  WifiOff,
} from "lucide-preact";
import { useEffect } from "preact/hooks";
import { forgetToken, storedToken } from "./data/api.ts";
import { alarmCount, canAct, connection, excuse, snapshot } from "./data/connection.ts";
import type { Snapshot } from "./data/snapshot.ts";
import icon from "./icon.svg";
import { AnalysisPage } from "./pages/analysis.tsx";
import { BoxesPage, LoneBox } from "./pages/boxes.tsx";
import { OrdersPage } from "./pages/orders.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { ReferencePage } from "./pages/reference.tsx";
import { RobotsPage } from "./pages/robots.tsx";
import { SchedulePage } from "./pages/schedule.tsx";
import { ShiftPage } from "./pages/shift.tsx";
import { SignIn } from "./pages/sign-in.tsx";
import { AlarmBanner, AlarmsButton, AlarmsDrawer } from "./panels/alarms.tsx";
import { OrderDrawer } from "./panels/order-drawer.tsx";
import { SimulationDrawer } from "./panels/simulation-drawer.tsx";
import { Confirmation } from "./ui/dialogs.tsx";
import { counted } from "./ui/format.ts";
import { address, drawer } from "./ui/navigation.ts";
import { Notices } from "./ui/notices.tsx";
import { Badge, Empty } from "./ui/parts.tsx";
import { theme, toggleTheme } from "./ui/theme.ts";

const OVERVIEW = { path: "", title: "Hall", Icon: Box, Page: OverviewPage };
const PAGES = [
  OVERVIEW,
  { path: "orders", title: "Orders", Icon: ListOrdered, Page: OrdersPage },
  { path: "robots", title: "Robots", Icon: Bot, Page: RobotsPage },
  { path: "schedule", title: "Schedule", Icon: ChartGantt, Page: SchedulePage },
  { path: "shift", title: "Shift", Icon: ClipboardList, Page: ShiftPage },
  { path: "analysis", title: "Analysis", Icon: ChartLine, Page: AnalysisPage },
  { path: "boxes", title: "Boxes", Icon: ToggleLeft, Page: BoxesPage },
  { path: "api", title: "API", Icon: CodeXml, Page: ReferencePage },
];

export function App() {
  const { page, id } = address.value;
  const present = snapshot.value;
  const { title, Page } = PAGES.find(({ path }) => path === page) ?? OVERVIEW;
  const box = page === "boxes" && id ? id : undefined;
  const trouble =
    connection.value === "lost" ? "Offline" : alarmCount.value > 0 ? counted(alarmCount.value, "alarm") : "";
  useEffect(() => {
    document.title = `${trouble && `⚠ ${trouble} · `}${box ?? title} · Tropifleet`;
  }, [box, title, trouble]);

  if (connection.value === "locked") return <SignIn />;
  const waiting = <Empty title="Connecting…" />;
  return (
    <>
      {box === undefined && <Header present={present} current={title} />}
      <Troubles present={present} listsAlarms={Page === OverviewPage} />
      <main class={connection.value === "lost" ? "stale" : undefined}>
        <h1 class="unseen">{box ?? title}</h1>
        {!present ? waiting : box === undefined ? <Page {...present} /> : <LoneBox {...present} id={box} />}
      </main>
      {present && <Overlay {...present} />}
      <Confirmation />
    </>
  );
}

function Overlay(present: Snapshot) {
  const open = drawer.value;
  if (open === undefined) return <Notices />;
  if (open === "alarms") return <AlarmsDrawer {...present} />;
  return open === "simulation" ? <SimulationDrawer {...present} /> : <OrderDrawer {...present} id={open.order} />;
}

function Header({ present, current }: { present: Snapshot | undefined; current: string }) {
  const simulation = present?.status.simulation;
  const pages = PAGES.filter(
    ({ Page, title }) => Page !== BoxesPage || title === current || present?.status.callBoxes.length,
  );
  const state = connection.value;
  const openSimulation = () => {
    drawer.value = "simulation";
  };
  const signOut = () => {
    forgetToken();
    location.reload();
  };
  return (
    <header class="top">
      <a class="brand" href="#/">
        <img src={icon} alt="" width="26" height="26" />
        <span>Tropifleet</span>
      </a>
      <nav aria-label="Pages">
        {pages.map(({ path, title, Icon }) => (
          <a key={path} href={`#/${path}`} aria-current={title === current ? "page" : undefined}>
            <Icon />
            {title}
          </a>
        ))}
      </nav>
      <div class="tools">
        {state === "live" && !canAct.value && <Badge tone="quiet">Read only</Badge>}
        {present && state !== "lost" && <AlarmsButton {...present} />}
        <span class={state === "live" && present?.alarms.length ? "unseen" : `connection ${state}`} role="status">
          {state === "live" ? "Live" : state === "lost" ? "Offline" : "Connecting"}
        </span>
        {simulation && (
          <button type="button" class="simulated" onClick={openSimulation}>
            <FlaskConical />
            Simulation <span class="wide-only">{simulation.timeScale}×</span>
          </button>
        )}
        <button
          type="button"
          class="icon"
          aria-label={`Use the ${theme.value === "dark" ? "light" : "dark"} theme`}
          onClick={toggleTheme}
        >
          {theme.value === "dark" ? <Sun /> : <Moon />}
        </button>
        {storedToken() !== null && (
          <button type="button" class="icon" aria-label="Sign out" onClick={signOut}>
            <LogOut />
          </button>
        )}
      </div>
    </header>
  );
}

/** While the connection is lost, that is all that is known to be wrong. */
function Troubles({ present, listsAlarms }: { present: Snapshot | undefined; listsAlarms: boolean }) {
  const isLost = connection.value === "lost";
  return (
    <div class="troubles">
      {isLost && (
        <p class="trouble alarm" role="alert">
          <WifiOff />
          {excuse.value ?? "No connection to the dispatcher."} What you see may be out of date; this page keeps trying.
        </p>
      )}
      {present && !isLost && !listsAlarms && <AlarmBanner {...present} />}
      {present?.status.warnings.map((warning) => (
        <p key={warning} class="trouble warning" role="alert">
          <TriangleAlert />
          {warning}
        </p>
      ))}
    </div>
  );
}

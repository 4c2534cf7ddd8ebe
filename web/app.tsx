import {
  Bot,
  Box,
  ChartGantt,
  ChartLine,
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
import { chargingTroubles } from "./data/charging.ts";
import { canAct, connection, snapshot } from "./data/connection.ts";
import type { Snapshot } from "./data/snapshot.ts";
import icon from "./icon.svg";
import { AnalysisPage } from "./pages/analysis.tsx";
import { BoxesPage, LoneBox } from "./pages/boxes.tsx";
import { OrdersPage } from "./pages/orders.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { ReferencePage } from "./pages/reference.tsx";
import { RobotsPage } from "./pages/robots.tsx";
import { SchedulePage } from "./pages/schedule.tsx";
import { SignIn } from "./pages/sign-in.tsx";
import { OrderDrawer } from "./panels/order-drawer.tsx";
import { SimulationDrawer } from "./panels/simulation-drawer.tsx";
import { Confirmation } from "./ui/dialogs.tsx";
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
  { path: "analysis", title: "Analysis", Icon: ChartLine, Page: AnalysisPage },
  { path: "boxes", title: "Boxes", Icon: ToggleLeft, Page: BoxesPage },
  { path: "api", title: "API", Icon: CodeXml, Page: ReferencePage },
];

export function App() {
  const { page, id } = address.value;
  const present = snapshot.value;
  const { title, Page } = PAGES.find(({ path }) => path === page) ?? OVERVIEW;
  const box = page === "boxes" && id ? id : undefined;
  useEffect(() => {
    document.title = `${box ?? title} · Tropifleet`;
  }, [box, title]);

  if (connection.value === "locked") return <SignIn />;
  const waiting = <Empty title="Connecting…" />;
  return (
    <>
      {box === undefined && <Header present={present} current={title} />}
      <Troubles present={present} />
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
  return open === "simulation" ? <SimulationDrawer {...present} /> : <OrderDrawer {...present} id={open.order} />;
}

function Header({ present, current }: { present: Snapshot | undefined; current: string }) {
  const simulation = present?.status.simulation;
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
        {PAGES.map(({ path, title, Icon }) => (
          <a key={path} href={`#/${path}`} aria-current={title === current ? "page" : undefined}>
            <Icon />
            {title}
          </a>
        ))}
      </nav>
      <div class="tools">
        {state === "live" && !canAct.value && <Badge tone="quiet">Read only</Badge>}
        <span class={`connection ${state}`} role="status">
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

function Troubles({ present }: { present: Snapshot | undefined }) {
  const down = present?.status.links.filter(({ up }) => !up) ?? [];
  const troubles =
    connection.value === "lost"
      ? ["No connection to the dispatcher. What you see may be out of date; this page keeps trying."]
      : down.map(({ name, detail }) => `The link “${name}” is down: ${detail}`);
  const warnings = present ? [...present.status.warnings, ...chargingTroubles(present.status)] : [];
  return [...troubles, ...warnings].map((trouble) => (
    <p key={trouble} class="trouble" role="alert">
      {troubles.includes(trouble) ? <WifiOff /> : <TriangleAlert />}
      {trouble}
    </p>
  ));
}

import { render } from "preact";
import { App } from "./app.tsx";
import { stayConnected } from "./data/connection.ts";

void stayConnected();
render(<App />, document.body);

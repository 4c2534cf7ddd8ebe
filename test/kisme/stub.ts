import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { WebSocketServer } from "ws";

/**
 * A cloud that shares no code with ours. `answer` gives [status, body, headers] for each request. Its broker sends no
 * receipts, and answers CONNECT with `greeting`.
 */
export async function startStub(answer, greeting = "CONNECTED\nversion:1.2\n\n\0") {
  const [requests, upgrades, frames] = [[], [], []];
  const server = createServer(async (request, response) => {
    const { method, url: path, headers } = request;
    try {
      const sent = await text(request);
      const asked = { method, path, headers, body: sent === "" ? undefined : JSON.parse(sent) };
      requests.push(asked);
      const [status, body, replyHeaders] = await answer(asked);
      response.writeHead(status, replyHeaders).end(JSON.stringify(body));
    } catch {
      response.destroy();
    }
  });
  const sockets = new WebSocketServer({ server });
  sockets.on("connection", (socket, { url: path, headers }) => {
    upgrades.push({ path, headers });
    socket.on("message", (data) => {
      frames.push(String(data));
      if (String(data).startsWith("CONNECT")) socket.send(greeting);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets.clients) socket.terminate();
    server.close().closeAllConnections();
  });
  const send = (event) => {
    const id = /\nid:(.*)/.exec(frames.findLast((frame) => frame.startsWith("SUBSCRIBE")))[1];
    for (const socket of sockets.clients) socket.send(`MESSAGE\nsubscription:${id}\n\n${JSON.stringify(event)}\0`);
  };
  const host = `127.0.0.1:${server.address().port}`;
  return { url: `http://${host}`, host, requests, upgrades, frames, send };
}

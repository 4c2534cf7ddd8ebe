import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { generate, type Packet, parser } from "mqtt-packet";
import { explainedListening } from "../../support/listening.ts";

const HOST = "127.0.0.1";

interface Message {
  readonly topic: string;
  readonly payload: Buffer | string;
  readonly retain?: boolean | undefined;
}

interface Session {
  readonly filters: Set<string>;
  will?: Message | undefined;
  send(packet: Packet): void;
}

/** Just enough of MQTT 3.1.1 for a trial on one machine: wildcards, wills and retained messages, delivered at QoS 0. */
export async function startSmallBroker(port: number) {
  const sessions = new Map<Socket, Session>();
  const retained = new Map<string, Message>();
  const deliver = (session: Session, { topic, payload }: Message, retain: boolean) =>
    session.send({ cmd: "publish", topic, payload, retain, qos: 0, dup: false });
  const publish = (message: Message) => {
    if (message.retain && message.payload.length > 0) retained.set(message.topic, message);
    else if (message.retain) retained.delete(message.topic);
    for (const session of sessions.values()) {
      if ([...session.filters].some((filter) => matches(filter, message.topic))) deliver(session, message, false);
    }
  };

  /** False for a packet that ends the connection. */
  const handle = (session: Session, packet: Packet): boolean => {
    if (packet.cmd === "connect" && packet.protocolVersion !== 5) {
      session.will = packet.will;
      session.send({ cmd: "connack", returnCode: 0, sessionPresent: false });
    } else if (packet.cmd === "subscribe") {
      const filters = packet.subscriptions.map(({ topic }) => topic);
      session.send({ cmd: "suback", messageId: packet.messageId, granted: filters.map(() => 0) });
      for (const filter of filters) session.filters.add(filter);
      for (const message of retained.values()) {
        if (filters.some((filter) => matches(filter, message.topic))) deliver(session, message, true);
      }
    } else if (packet.cmd === "publish" && packet.qos < 2) {
      if (packet.qos === 1) session.send({ cmd: "puback", messageId: packet.messageId });
      publish(packet);
    } else if (packet.cmd === "pingreq") session.send({ cmd: "pingresp" });
    else {
      if (packet.cmd === "disconnect") session.will = undefined;
      return false;
    }
    return true;
  };

  const server = createServer({ noDelay: true }, (socket) => {
    const session: Session = { filters: new Set(), send: (packet) => socket.write(generate(packet)) };
    sessions.set(socket, session);
    const packets = parser();
    packets.on("packet", (packet) => handle(session, packet) || socket.destroy());
    packets.on("error", () => socket.destroy());
    socket.on("data", (bytes) => packets.parse(bytes));
    socket.on("error", () => socket.destroy());
    socket.on("close", () => {
      sessions.delete(socket);
      if (session.will) publish(session.will);
    });
  });
  try {
    await once(server.listen({ host: HOST, port }), "listening");
  } catch (error) {
    throw explainedListening(HOST, port, error);
  }
  return {
    url: new URL(`mqtt://${HOST}:${(server.address() as AddressInfo).port}`),
    async stop() {
      for (const socket of sessions.keys()) socket.destroy();
      await once(server.close(), "close");
    },
  };
}

function matches(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.split("/"), topic.split("/")];
  const isOpenEnded = wanted.at(-1) === "#";
  if (isOpenEnded) wanted.pop();
  const fits = isOpenEnded ? levels.length >= wanted.length : levels.length === wanted.length;
  return fits && wanted.every((level, index) => level === "+" || level === levels[index]);
}

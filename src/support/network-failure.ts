const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens there",
  ECONNRESET: "the connection was cut",
  ENOTFOUND: "there is no such host",
  ABORT_ERR: "no reply in time",
};

/** The commonest failures of a connection, in words that a shift leader can read. */
export function plainCauseOf(error: unknown): string | undefined {
  return CAUSES[Object(error).code];
}

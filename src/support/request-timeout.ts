const TO_SEND_A_REQUEST = 30_000;

/** For every `Fastify()`. */
export const REQUEST_TIMEOUT = {
  requestTimeout: TO_SEND_A_REQUEST,
  // Node.js would allow the headers 60 s, give the whole request the longer of the two, and look only every 30 s.
  http: { headersTimeout: TO_SEND_A_REQUEST, connectionsCheckingInterval: 500 },
};

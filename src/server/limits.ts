import { z } from "zod";

/** Each lies well above real use, and keeps one careless client from exhausting the server. */
export const LIMITS = { bodyBytes: 64 * 1024, eventStreams: 200 };

export const limitsSchema = z.object({
  /** Orders without a robot. */
  maxQueue: z.int().min(1).default(100_000),
  /** Requests a second from one address. */
  rateLimit: z.int().min(1).default(10_000),
});

export type Limits = z.output<typeof limitsSchema>;

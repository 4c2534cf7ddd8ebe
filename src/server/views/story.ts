import { z } from "zod";

export const storyView = z
  .object({
    delivered: z.number().describe("Loads delivered since the start"),
    tookTurns: z
      .object({ robot: z.string(), behind: z.string() })
      .optional()
      .describe("The first wait at the single lane"),
    charged: z.object({ robot: z.string(), charger: z.string() }).optional().describe("The first robot on a charger"),
    breakdown: z
      .object({
        robot: z.string(),
        repairedAt: z.number().describe("When it will be repaired, unless it is cleared off the lanes before"),
        wentRound: z.string().optional().describe("The first robot that took the long way"),
        isOver: z.boolean().describe("The robot is repaired, and back in service"),
      })
      .optional(),
  })
  .describe("What has happened so far in the demo of the factory");

export type StoryView = z.output<typeof storyView>;

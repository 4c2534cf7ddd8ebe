import { z } from "zod";
import { PROBLEMS, Problem } from "../../serving/problem.ts";
import { quote } from "../../support/wording.ts";
import { alarmView, viewOfAlarm } from "../views/alarms.ts";
import { idInPath, type Routes } from "./routes.ts";

export const alarmRoutes: Routes = async (app, { live }) => {
  app.get(
    "/alarms",
    {
      schema: {
        summary: "The alarms that hold now, the most harmful first",
        response: { 200: z.object({ alarms: z.array(alarmView) }), ...PROBLEMS },
      },
    },
    async () => {
      await live.alarms.refresh();
      return { alarms: live.alarms.holding.map((alarm) => viewOfAlarm(live.calendar, alarm)) };
    },
  );

  app.post(
    "/alarms/:id/acknowledge",
    {
      schema: {
        summary: "Say that an alarm has been seen",
        description:
          "It holds until its cause ends, and counts as new again if it gets worse. That of a failed order ends now. " +
          "404 if it does not hold.",
        params: idInPath,
        response: { 200: alarmView, ...PROBLEMS },
      },
    },
    async ({ params: { id } }) => {
      const alarm = await live.alarms.acknowledge(id);
      if (!alarm) throw new Problem(404, `No alarm ${quote(id)} holds now.`);
      return viewOfAlarm(live.calendar, alarm);
    },
  );
};

import { expect, it } from "vitest";
import { waitingMap } from "../../src/adapters/report/waiting-map.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { laneSubject } from "../../src/model/time-use.ts";
import { waitsTable } from "../../src/sizing/words.ts";
import { twoRooms } from "./sized.ts";

it("the table and the map call a lane's end by the station on it", () => {
  const plant = { ...twoRooms({ metres: 20 }), robots: [{ id: "R1", speed: 1, parking: "w2bay" }] };
  Object.assign(plant, { loadingStations: [], callBoxes: [] });
  const entries = [{ kind: "lane-wait", subject: laneSubject(["w1", "w1bay"]), seconds: 50 }];
  const size = { robots: 1, orders: 10, undelivered: 0, seconds: 3600, entries };
  const { rows } = waitsTable({ scenario: { plant } }, { robots: 1, sizes: [size] });
  expect(rows).toEqual([["the lane between w1 and West", "5.0", "-"]]);
  const labels = JSON.stringify(waitingMap(modelOf(plant), size, 0)).match(/<text[^>]*>(West|w1bay)</g);
  expect(labels).toEqual([expect.stringMatching(/font-weight.*>West</)]);
});

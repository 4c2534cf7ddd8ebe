import { useState } from "preact/hooks";
import type { EstimatesHistoryView, LessonView } from "../../src/server/routes/insights.ts";
import { DelayMap } from "../charts/delay-map.tsx";
import { DeliveryTrend, SpeedTrend, ThroughputTrend } from "../charts/trends.tsx";
import type { Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { Diagnosis } from "../panels/diagnosis.tsx";
import { KeyFigures, useStatistics } from "../panels/key-figures.tsx";
import { SlowLanes } from "../panels/slow-lanes.tsx";
import { duration } from "../ui/format.ts";
import { Card, Choice } from "../ui/parts.tsx";

const PERIODS = [900, 3600, 8 * 3600, 24 * 3600];
const NO_LESSONS: readonly LessonView[] = [];

export function AnalysisPage(present: Snapshot) {
  const [seconds, setSeconds] = useState(3600);
  const statistics = useStatistics(seconds);
  const history = useFresh<EstimatesHistoryView>("estimates/history?limit=1000", { gapMs: 2000, idleMs: 10_000 });
  const lessons = history?.changes ?? NO_LESSONS;
  return (
    <div class="analysis">
      <div class="tools full">
        <span class="note">Period, on the plant's clock</span>
        <Choice
          label="Period"
          options={PERIODS.map((period) => [period, duration(period)])}
          value={seconds}
          onChange={setSeconds}
        />
      </div>
      <KeyFigures present={present} statistics={statistics} />
      {history ? <DelayMap present={present} history={history} /> : <Card title="Delays">{null}</Card>}
      <Diagnosis {...present} most={4} />
      {present.site.plant.traffic && <SlowLanes {...present} />}
      <Card title="Learned speed" note="As a share of the speed in the plant file" class="full">
        <SpeedTrend present={present} lessons={lessons} seconds={seconds} />
      </Card>
      <Card title="Delivery time" note="From placing an order to its delivery">
        <DeliveryTrend statistics={statistics} />
      </Card>
      <Card title="Throughput" note="Deliveries an hour">
        <ThroughputTrend statistics={statistics} />
      </Card>
    </div>
  );
}

import type { EChartsOption } from "echarts";
import type { EChartsType } from "echarts/core";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Palette, palette } from "../ui/theme.ts";

interface ChartProps {
  /** What it shows, for whoever cannot see it. */
  readonly label: string;
  readonly height: number;
  /** The chart is drawn again whenever this is another function. */
  draw(colour: Palette, width: number): EChartsOption;
  /** The lines of the tooltip for an entry of a series. */
  tip(entry: number, series: number): readonly string[];
  readonly onPick?: (entry: number, series: number) => void;
}

export function Chart({ label, height, draw, tip, onPick }: ChartProps) {
  const host = useRef<HTMLDivElement>(null);
  const handlers = useRef({ tip, onPick });
  const [chart, setChart] = useState<EChartsType>();
  const [width, setWidth] = useState(0);
  const colour = palette.value;

  useEffect(() => {
    const element = host.current;
    let opened: EChartsType | undefined;
    const observer = new ResizeObserver(() => {
      opened?.resize();
      setWidth(element?.clientWidth ?? 0);
    });
    void import("./echarts.ts").then(({ init }) => {
      if (!element?.isConnected) return;
      opened = init(element);
      opened.on("click", ({ dataIndex, seriesIndex = 0 }) => handlers.current.onPick?.(dataIndex, seriesIndex));
      observer.observe(element);
      setChart(opened);
    });
    return () => {
      observer.disconnect();
      opened?.dispose();
    };
  }, []);

  useEffect(() => {
    handlers.current = { tip, onPick };
  });

  useEffect(() => {
    if (width === 0) return;
    const option = draw(colour, width);
    const common: EChartsOption = {
      animation: false,
      textStyle: { fontFamily: colour("font") },
      tooltip: {
        confine: true,
        transitionDuration: 0,
        backgroundColor: colour("surface"),
        borderColor: colour("line"),
        textStyle: { color: colour("ink"), fontSize: 13 },
        formatter: (about) => {
          const [{ dataIndex = 0, seriesIndex = 0 } = {}] = [about].flat();
          return asText(handlers.current.tip(dataIndex, seriesIndex));
        },
      },
    };
    chart?.setOption({ ...common, ...option }, { replaceMerge: ["series"] });
  }, [chart, draw, colour, width]);

  return <div ref={host} class="chart" role="img" aria-label={label} style={{ height: `${height}px` }} />;
}

/** ECharts takes a string for HTML, so a tooltip is only ever given to it as elements. */
function asText(lines: readonly string[]): HTMLElement {
  const tip = Object.assign(document.createElement("div"), { className: "tip" });
  tip.append(...lines.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  return tip;
}

export const GRID = {
  left: 4,
  right: 16,
  top: 12,
  bottom: 4,
  outerBoundsMode: "same",
  outerBoundsContain: "axisLabel",
} as const;

export function axis(colour: Palette, formatter: (value: number) => string) {
  return {
    type: "value",
    axisLine: { show: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: colour("line") } },
    axisLabel: { color: colour("muted"), hideOverlap: true, formatter },
  } as const;
}

export function namesAxis(colour: Palette, names: readonly string[]) {
  return {
    type: "category" as const,
    data: [...names],
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { color: colour("ink"), width: 90, overflow: "truncate" as const, hideOverlap: true },
  };
}

export function Legend({ entries }: { entries: readonly (readonly [style: string, text: string])[] }) {
  return (
    <p class="legend">
      {entries.map(([style, text]) => (
        <span key={text}>
          <i class={style} /> {text}
        </span>
      ))}
    </p>
  );
}

import type { JSX } from "preact";

import type { Outline } from "../../lib/verifying.js";
import { money, useWords, wholeEuros } from "../words/index.js";

/** The most months that are named below the bars. */
const LABELS = 6;

/** The monthly turnover as stacked bars. The table below it has the same figures. */
export function Chart({ outline: { months, rates }, title }: { outline: Outline; title: string }): JSX.Element {
  const words = useWords();
  const sum = (cents: bigint[]): bigint => cents.reduce((a, b) => a + b, 0n);
  const highest = months
    .map(({ cents }) => sum(cents.filter((part) => part > 0n)))
    .reduce((a, b) => (a > b ? a : b), 0n);
  const lowest = months
    .map(({ cents }) => sum(cents.filter((part) => part < 0n)))
    .reduce((a, b) => (a < b ? a : b), 0n);
  const step = roundStep((highest - lowest) / 4n);
  const [top, bottom] = [((highest + step - 1n) / step) * step, ((lowest - step + 1n) / step) * step];
  const share = (cents: bigint): string => `${Number((cents * 10_000n) / (top - bottom || 1n)) / 100}%`;
  const ticks = Array.from({ length: Number((top - bottom) / step) + 1 }, (_, index) => top - BigInt(index) * step);
  const bars = ({ month, cents }: Outline["months"][number]): JSX.Element[] =>
    cents.flatMap((part, rate) => {
      const below = sum(cents.slice(0, rate).filter((other) => other > 0n === part > 0n)) + (part < 0n ? part : 0n);
      const style = { bottom: share(below - bottom), height: share(part < 0n ? -part : part) };
      return part === 0n
        ? []
        : [<i class={`rate-${rate}`} style={style} title={`${month}, ${rates[rate]}: ${money(part, words)}`} />];
    });

  return (
    <div class="chart" role="img" aria-label={title}>
      <div class="ticks">
        {ticks.map((tick) => (
          <span>{wholeEuros(tick, words)}</span>
        ))}
      </div>
      <div class="plot">
        {ticks.map((tick) => (
          <hr class={tick === 0n ? "axis" : undefined} style={{ bottom: share(tick - bottom) }} />
        ))}
        {months.map((month, index) => (
          <div>
            {bars(month)}
            {index % Math.ceil(months.length / LABELS) === 0 && (
              <span>{month.month.replace(/^\d\d(\d\d)-(\d\d)$/, "$2/$1")}</span>
            )}
          </div>
        ))}
      </div>
      <p class="legend">
        {rates.map(
          (name, rate) =>
            months.some(({ cents }) => cents[rate] !== 0n) && (
              <span>
                <i class={`rate-${rate}`} /> {name}
              </span>
            ),
        )}
      </p>
    </div>
  );
}

/** The least of 1, 2, 5, 10, 20, … euros that is at least `cents`. */
function roundStep(cents: bigint): bigint {
  for (let power = 100n; ; power *= 10n) {
    const step = [power, 2n * power, 5n * power].find((candidate) => candidate >= cents);
    if (step) return step;
  }
}

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { OutlineTable } from "../../lib/verifying.js";

/** Where its columns do not fit side by side, each row becomes a block. */
export function Table({ table }: { table: OutlineTable }): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const fit = (): void => {
      const element = frame.current;
      element?.classList.remove("stacked");
      element?.classList.toggle("stacked", element.scrollWidth > element.clientWidth);
    };
    fit();
    addEventListener("resize", fit);
    return () => removeEventListener("resize", fit);
  }, [table]);
  const row = (cells: string[], Cell: "td" | "th"): JSX.Element => (
    <tr>
      {cells.map((cell, column) => (
        <Cell class={column < table.textColumns ? "text" : undefined} data-label={table.head[column]}>
          {cell}
        </Cell>
      ))}
    </tr>
  );
  return (
    <div ref={frame} class="scrolls" tabIndex={0} role="group" aria-label={table.title}>
      <table>
        <thead>{row(table.head, "th")}</thead>
        <tbody>{table.rows.map((cells) => row(cells, "td"))}</tbody>
        {table.foot && <tfoot>{row(table.foot, "td")}</tfoot>}
      </table>
    </div>
  );
}

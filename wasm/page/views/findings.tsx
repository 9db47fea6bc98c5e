import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { Outline, OutlineTable } from "../../lib/verifying.js";
import { useWords } from "../words/index.js";
import { Table } from "./table.js";

/** Further findings wait behind a button, but are always printed. */
const SHOWN = 12;
/** Of the receipts of one finding. The saved report has all. */
const LISTED = 500;

interface FindingsProps {
  findings: Outline["findings"];
  withPlaces: boolean;
  /** Vouches for the certificates inside the export. */
  onTrust?: (() => void) | undefined;
}

export function Findings({ findings, withPlaces, onTrust }: FindingsProps): JSX.Element | null {
  const words = useWords();
  const [showsAll, setShowsAll] = useState(false);
  const hidden = showsAll ? 0 : findings.length - SHOWN;
  const withTrust = findings.findIndex(({ finding }) => finding.code === "key.unvouched");
  if (findings.length === 0) return null;
  return (
    <div class="part">
      <h3>{words.report.findings}</h3>
      <ol class="findings">
        {findings.map(({ label, place, finding, affected }, index) => (
          <li class={`${finding.severity}${hidden > 0 && index >= SHOWN ? " only-in-print" : ""}`}>
            <p>
              <span class="weight">{label}</span> {withPlaces && <strong>{place}</strong>}
            </p>
            <p>{finding.message}</p>
            <p class="hint">{finding.advice}</p>
            {withPlaces && affected && <Affected table={affected} />}
            {onTrust && index === withTrust && (
              <button type="button" class="button small" onClick={onTrust}>
                {words.report.trust}
              </button>
            )}
            <small>
              {finding.rule} · {finding.code}
            </small>
          </li>
        ))}
      </ol>
      {hidden > 0 && (
        <button type="button" class="button small" onClick={() => setShowsAll(true)}>
          {words.report.more(hidden)}
        </button>
      )}
    </div>
  );
}

export function Affected({ table }: { table: OutlineTable }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const words = useWords().report;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{table.title}</summary>
      {isOpen && <Table table={{ ...table, rows: table.rows.slice(0, LISTED) }} />}
      {table.rows.length > LISTED && <small>{words.restIsSaved}</small>}
    </details>
  );
}

export function Limits({ limits }: Pick<Outline, "limits">): JSX.Element {
  return (
    <div class="part">
      <h3>{useWords().report.limits}</h3>
      <ul class="limits">
        {limits.map((limit) => (
          <li>{limit}</li>
        ))}
      </ul>
    </div>
  );
}

import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { Outline } from "../../lib/verifying.js";
import { adviceFor, useWords } from "../words/index.js";

/** Further findings wait behind a button, but are always printed. */
const SHOWN = 12;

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
  if (findings.length === 0) return null;
  return (
    <div class="part">
      <h3>{words.report.findings}</h3>
      <ol class="findings">
        {findings.map(({ label, place, finding }, index) => (
          <li class={`${finding.severity}${hidden > 0 && index >= SHOWN ? " only-in-print" : ""}`}>
            <p>
              <span class="weight">{label}</span> {withPlaces && <strong>{place}</strong>}
            </p>
            <p>{finding.message}</p>
            <p class="hint">{adviceFor(finding.code, finding.advice, words)}</p>
            {onTrust && finding.code === "key.unvouched" && (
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

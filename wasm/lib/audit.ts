import { type Language, TillsealError } from "./error.js";
import type * as bridge from "./generated/bridge.js";
import type { Rules } from "./generated/records.js";
import { Keys } from "./keys.js";
import type { Outline } from "./outline.js";
import { type Report, type Row, reportOf, rowOf } from "./report.js";
import { type NamedSource, type Source, named, slices } from "./source.js";
import type { FileContent } from "./values.js";
import { init, wasm } from "./wasm.js";

export interface AuditOptions {
  /** Without certificates, only those count that chain to a provider's built-in root. */
  keys?: Keys;
  /** Of the findings. The default is English. */
  language?: Language;
  /** The present, by which a receipt counts as dated in the future. The default is the clock's. */
  now?: Date;
  /** The user vouches for the certificates inside the export. */
  trustExportCertificates?: boolean;
  /** Called for each receipt, in the chain's order. */
  onRow?: (row: Row) => void;
  /** RKSV only: whose rules decide the verdict. The default is `law`. */
  rules?: Rules;
  /** RKSV only: printed receipts, each of which must be in the export. */
  printed?: readonly string[];
  /** RKSV only: what {@link Audited.state} gave for the part before. */
  state?: FileContent;
}

export interface VerifyOptions extends AuditOptions {
  /** Called with the number of bytes read so far, over all files. */
  onProgress?: (bytes: number) => void;
  /** Ends the audit at the next chunk, with the signal's reason. */
  signal?: AbortSignal;
}

/** The longest that {@link verify} keeps the event loop waiting, in milliseconds, beyond one chunk. */
const TURN = 50;
/** Holds the name of a file that comes alone, so that it need not be kept until its place in the chain is known. */
const ONLY_FILE = Symbol();

/**
 * Checks an RKSV export, RKSV receipts one a line, or INSIKA's XML, also in gzip or ZIP, told apart by
 * their content. An array of files is one series, in any order. A fault in the receipts is a finding,
 * and so is a file that was not read. If no file can be checked it rejects with a {@link TillsealError}.
 */
export async function verify(
  source: Source | NamedSource | readonly (Source | NamedSource)[],
  options: VerifyOptions = {},
): Promise<Audited> {
  await init();
  const { onProgress, signal, ...rest } = options;
  const files = ((Array.isArray(source) ? source : [source]) as (Source | NamedSource)[]).map(named);
  if (files.length === 0) throw new TillsealError("argument.value", "source must hold at least one file.");
  const audit = new Audit(files.length === 1 ? Object.assign(rest, { [ONLY_FILE]: files[0]?.name }) : rest);
  let [bytes, rested] = [0, performance.now()];
  try {
    for (const { name, content } of files) {
      audit.beginFile(name);
      for await (const slice of slices(content)) {
        signal?.throwIfAborted();
        audit.push(slice);
        bytes += slice.length;
        onProgress?.(bytes);
        if (performance.now() - rested > TURN) {
          await nextTask();
          rested = performance.now();
        }
      }
      audit.endPart(name);
    }
    signal?.throwIfAborted();
    return audit.finish();
  } finally {
    audit.handle.free();
  }
}

/** Unlike a timer, a message is not delayed, even in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** What {@link verify} does, for a caller that pushes the chunks itself. */
export class Audit {
  /** @internal */
  readonly handle: bridge.Audit;
  readonly #options: AuditOptions;

  constructor(options: AuditOptions = {}) {
    const keys = options.keys ?? new Keys();
    if (!(keys instanceof Keys)) {
      throw new TillsealError("argument.value", "options.keys must be made with new Keys().");
    }
    this.handle = new (wasm().Audit)(keys.handle, options, Reflect.get(Object(options), ONLY_FILE));
    this.#options = options;
  }

  /** Names the next file. If it then holds no receipts, the report says so, and the audit goes on. */
  beginFile(name: string): void {
    this.handle.begin_file(name);
  }

  /** Takes the next bytes of a file. After a failure every later call fails too. */
  push(chunk: FileContent): void {
    this.handle.push(chunk);
    this.#deliverRows();
  }

  /** Says that the rest of the file is lost. What was pushed is checked, and the verdict is invalid. */
  breakOff(reason: string): void {
    this.handle.break_off(reason);
  }

  /** Ends a file. Further bytes belong to another part of the same export. */
  endPart(name: string): void {
    this.handle.end_part(name);
    this.#deliverRows();
  }

  /** Ends the audit, and with it a file that was not ended yet. */
  finish(): Audited {
    const audited = Audited.of(this.handle.finish(), this.#options.language ?? "en");
    this.#deliverRows();
    return audited;
  }

  #deliverRows(): void {
    for (const row of this.handle.take_rows()) this.#options.onRow?.(rowOf(row));
  }
}

/** What an audit gives. Each rendering is in the audit's language, unless it is given another. */
export class Audited {
  /** The verdict, the findings and the summary, as plain data. */
  readonly report: Report;
  /** @internal */
  readonly handle: bridge.Audited;
  readonly #language: Language;

  private constructor(handle: bridge.Audited, language: Language) {
    this.handle = handle;
    this.#language = language;
    this.report = reportOf(handle.report(language));
  }

  /** @internal */
  static of(handle: bridge.Audited, language: Language): Audited {
    return new Audited(handle, language);
  }

  /** All that the printed report says, to lay out yourself. */
  outline(language: Language = this.#language): Outline {
    return this.handle.outline(language);
  }

  /** A page that needs no other file, runs no script, and prints well. */
  html(language: Language = this.#language): string {
    return this.handle.html(language);
  }

  /** For a terminal. */
  text(language: Language = this.#language): string {
    return this.handle.text(language);
  }

  /** The line that `tillseal verify --json` prints. */
  json(language: Language = this.#language): string {
    return this.handle.json(language);
  }

  /** What the audit of an RKSV export's next part needs. Null for other input. */
  state(): string | null {
    return this.handle.state();
  }
}

/** What the page is doing, and all that changes it. The views only show a `State`. */

import { init } from "../lib/verifying.js";
import { assets } from "./assets.js";
import { type Example, exampleSubject } from "./examples.js";
import { checkFiles } from "./export-check.js";
import { type KeyFile, recall, remember } from "./key-files.js";
import { readPhoto } from "./picture-reader.js";
import { type Problem, problemOf } from "./problem.js";
import { type ReceiptResult, checkReceipt } from "./receipt-check.js";
import { asKeyFile, isPicture } from "./sorting.js";
import type { FileResult } from "./workers/audit.js";

/** What is checked. It is kept, to be checked again when the keys change. */
export type Subject = ({ text: string } | { files: File[] }) & {
  exampleKeys?: KeyFile[];
  series?: boolean;
  trustExportCertificates?: boolean;
};

export type Outcome =
  | { is: "nothing" | "camera" | "cancelled" }
  | { is: "working"; on: "photo" | "files"; share: number | null }
  | { is: "problem"; problem: Problem }
  | { is: "receipt"; result: ReceiptResult }
  | { is: "files"; results: FileResult[] };

export interface State {
  /** What the text field holds. */
  text: string;
  subject: Subject | null;
  outcome: Outcome;
  keyFiles: KeyFile[];
  keyProblems: Problem[];
  remembers: boolean;
}

/** A file of at most this size may be a single receipt's text. */
const RECEIPT_FILE_LIMIT = 4096;

export class Session {
  state: State = {
    text: "",
    subject: null,
    outcome: { is: "nothing" },
    keyFiles: [],
    keyProblems: [],
    remembers: false,
  };
  onChange: (state: State) => void = () => undefined;
  #running = new AbortController();
  #hasRecalled = false;

  /** Loads the small module, and with it the remembered certificates. */
  async load(): Promise<void> {
    await init(assets.receiptModule);
    if (this.#hasRecalled) return;
    this.#hasRecalled = true;
    const keyFiles = recall();
    if (keyFiles) this.#set({ keyFiles, remembers: true });
  }

  /** A verdict never stays beside a text that it was not given for. */
  edit(text: string): void {
    this.#stop({ text, subject: null, outcome: { is: "nothing" } });
  }

  cancel(): void {
    this.#stop({ subject: null, outcome: { is: this.state.outcome.is === "camera" ? "nothing" : "cancelled" } });
  }

  openCamera(): void {
    this.#stop({ text: "", subject: null, outcome: { is: "camera" } });
  }

  fail(error: unknown): void {
    this.#stop({ subject: null, outcome: { is: "problem", problem: problemOf(error) } });
  }

  check(subject: Subject): void {
    this.#run(() => Promise.resolve(subject));
  }

  checkAgain(changes: Pick<Subject, "series" | "trustExportCertificates"> = {}): void {
    if (this.state.subject) this.check({ ...this.state.subject, ...changes });
  }

  tryExample(example: Example): void {
    this.#run(() => exampleSubject(example));
  }

  /** A pasted key is added, and so leaves the text field. Any other text is checked. */
  async takeText(text: string): Promise<void> {
    const file = new File([text], "");
    const isKey = await this.load()
      .then(() => asKeyFile(file, false))
      .then(Boolean, () => true);
    if (!isKey) return this.check({ text });
    if (this.state.text.trim() === text.trim()) this.#set({ text: "" });
    await this.take([file]);
  }

  /** Keys among the files are added. All others are checked. */
  async take(files: readonly File[], areKeys = false): Promise<void> {
    const [keyFiles, keyProblems, others] = [[] as KeyFile[], [] as Problem[], [] as File[]];
    try {
      await this.load();
    } catch (error) {
      return this.fail(error);
    }
    for (const file of files) {
      try {
        const keyFile = await asKeyFile(file, areKeys);
        if (keyFile) keyFiles.push(keyFile);
        else others.push(file);
      } catch (error) {
        keyProblems.push(problemOf(error, file.name));
      }
    }
    const isKept = (old: KeyFile): boolean => !keyFiles.some(({ content }) => String(content) === String(old.content));
    this.#setKeys([...this.state.keyFiles.filter(isKept), ...keyFiles], keyProblems);
    if (others.length > 0) {
      this.#run((signal) => this.#subjectOf(others, signal));
      this.#set({ text: "" });
    } else if (keyFiles.length > 0) {
      this.checkAgain();
    }
  }

  removeKey(file: KeyFile): void {
    this.#setKeys(
      this.state.keyFiles.filter((other) => other !== file),
      [],
    );
    this.checkAgain();
  }

  setRemembers(remembers: boolean): void {
    if (!remembers) remember(null);
    this.#set({ remembers });
    this.#setKeys(this.state.keyFiles, []);
  }

  #setKeys(keyFiles: KeyFile[], keyProblems: Problem[]): void {
    const isRefused = this.state.remembers && !remember(keyFiles);
    if (isRefused) this.#set({ keyFiles, keyProblems: [...keyProblems, { own: "noStorage" }], remembers: false });
    else this.#set({ keyFiles, keyProblems });
  }

  /** Each photo gives way to its text. */
  async #subjectOf(given: File[], signal: AbortSignal): Promise<Subject> {
    const files: File[] = [];
    for (const file of given.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
      const isPhoto = await isPicture(file);
      signal.throwIfAborted();
      if (isPhoto) this.#set({ outcome: { is: "working", on: "photo", share: null } });
      const text = isPhoto
        ? await readPhoto(file, signal).catch((error: unknown) => Promise.reject(new InFile(error, file)))
        : null;
      files.push(text === null ? file : new File([text], file.name));
      if (given.length === 1 && text !== null) return { text };
    }
    const [only, ...more] = files;
    const text = only && more.length === 0 && only.size <= RECEIPT_FILE_LIMIT ? await only.text() : "";
    return /^\s*_R\d[^\n\ufffd]*\s*$/.test(text) ? { text: text.trim() } : { files };
  }

  #run(find: (signal: AbortSignal) => Promise<Subject>): void {
    const signal = this.#stop({ subject: null, outcome: { is: "working", on: "files", share: null } });
    const show = (changes: Partial<State>): void => void (signal.aborted || this.#set(changes));
    const work = async (): Promise<Outcome> => {
      const [subject] = await Promise.all([find(signal), this.load()]);
      const { exampleKeys, series = false, trustExportCertificates = false } = subject;
      show({ subject, text: "text" in subject && !exampleKeys ? subject.text : "" });
      const keyFiles = exampleKeys ?? this.state.keyFiles;
      const result = "text" in subject && checkReceipt(subject.text, keyFiles);
      if (result) return { is: "receipt", result };
      const files = "text" in subject ? [new File([subject.text], "")] : subject.files;
      const onProgress = (share: number): void => show({ outcome: { is: "working", on: "files", share } });
      return {
        is: "files",
        results: await checkFiles({ files, keyFiles, series, trustExportCertificates }, signal, onProgress),
      };
    };
    work().then(
      (outcome) => show({ outcome }),
      (error: unknown) => {
        const problem = error instanceof InFile ? problemOf(error.cause, error.message) : problemOf(error);
        show({ outcome: { is: "problem", problem } });
      },
    );
  }

  /** Ends whatever runs, and gives the signal of what runs next. */
  #stop(changes: Partial<State>): AbortSignal {
    this.#running.abort();
    this.#running = new AbortController();
    this.#set(changes);
    return this.#running.signal;
  }

  #set(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    this.onChange(this.state);
  }
}

/** An error, with the name of the file that caused it. */
class InFile extends Error {
  constructor(cause: unknown, file: File) {
    super(file.name, { cause });
  }
}

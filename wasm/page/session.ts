/** What the page is doing, and all that changes it. The views only show a `State`. */

import { init } from "../lib/verifying.js";
import { assets } from "./assets.js";
import { type Given, chosen } from "./dropped.js";
import { type Example, exampleSubject } from "./examples.js";
import { type ClientResult, type Progress, checkFiles } from "./file-check.js";
import { type KeyFile, KeyFiles, type ListedKeyFile, readKeyFile } from "./key-files.js";
import { type Problem, problemOf } from "./problem.js";
import { type ReceiptResult, checkReceipt } from "./receipt-check.js";
import { onChangeElsewhere } from "./remembered.js";
import type { Job, Results } from "./workers/audit.js";
import type { ClientSettings } from "./workers/client.js";

/** What is checked. It is kept, to be checked again when the keys change. */
export type Subject = ({ text: string; isScanned?: boolean } | { files: Given[]; pictures?: Job["pictures"] }) & {
  exampleKeys?: KeyFile[];
  eachAlone?: boolean;
  client?: ClientSettings;
  trustExportCertificates?: boolean;
};

export type Outcome =
  | { is: "nothing" | "camera" | "cancelled" }
  | ({ is: "working" } & Progress)
  | { is: "problem"; problem: Problem }
  | { is: "receipt"; result: ReceiptResult }
  | ({ is: "files" } & Results)
  | ({ is: "client" } & ClientResult);

export interface State {
  /** What the text field holds. */
  text: string;
  /** What `outcome` is about. */
  subject: Subject | null;
  outcome: Outcome;
  /** The last subject that got a verdict, to go back to after a slip of the hand. */
  earlier: Subject | null;
  keyFiles: ListedKeyFile[];
  keyProblems: Problem[];
  remembers: boolean;
}

/** What the text field holds while a subject is shown. */
function textOf(subject: Subject | null): string {
  return subject && "text" in subject && !subject.exampleKeys ? subject.text : "";
}

/** Whether the text field holds something else than the result is about. */
export function isEdited({ text, subject }: State): boolean {
  const lines = (it: string): string => it.trim().replace(/\r\n?/g, "\n");
  return subject !== null && lines(text) !== lines(textOf(subject));
}

export class Session {
  state: State = {
    text: "",
    subject: null,
    outcome: { is: "nothing" },
    earlier: null,
    keyFiles: [],
    keyProblems: [],
    remembers: false,
  };
  onChange: (state: State) => void = () => undefined;
  readonly #keys = new KeyFiles();
  #running = new AbortController();
  #hasRecalled = false;

  /** Loads the small module, and with it the remembered certificates. */
  async load(): Promise<void> {
    await init(assets.receiptModule);
    if (this.#hasRecalled) return;
    this.#hasRecalled = true;
    this.#keys.refresh();
    this.#showKeys(true);
    onChangeElsewhere(() => {
      const hasChanged = this.#keys.refresh();
      this.#showKeys(true, this.state.keyProblems);
      if (hasChanged) this.checkAgain();
    });
  }

  /** Typing loses nothing, since what is typed may turn out to be a key for the last input. */
  edit(text: string): void {
    this.#set({ text });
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
    this.#set({ text: textOf(subject) });
    this.#run(subject);
  }

  checkAgain(changes: Pick<Subject, "eachAlone" | "client" | "trustExportCertificates"> = {}): void {
    if (this.state.subject) this.#run({ ...this.state.subject, ...changes });
  }

  /** A file takes the place of one with its name and role, and books that of any earlier books. */
  addToClient(added: readonly Given[], role: Required<Given>["role"]): void {
    const { subject } = this.state;
    if (!subject) return;
    const stays = (old: Given): boolean =>
      old.role !== role || (role !== "books" && !added.some(({ name }) => name === old.name));
    const { text, ...rest } = { text: "", files: chosen([]), ...subject };
    const before = text ? chosen([new File([text], "")]) : rest.files;
    const files = [...before.filter(stays), ...added.map((one) => ({ ...one, role }))];
    this.check({ client: {}, ...rest, files });
  }

  goBack(): void {
    if (this.state.earlier) this.check(this.state.earlier);
  }

  tryExample(example: Example): void {
    this.#await(exampleSubject(example), (subject) => this.check(subject));
  }

  /** A key is added, and so leaves the text field. Any other text is checked. Tells whether it was a key. */
  async takeText(text: string, isMeantAsKeys = false): Promise<boolean> {
    const sorted = await this.#addKeys(chosen([new File([text], "")]), isMeantAsKeys);
    if (sorted?.others.length) this.check({ text });
    if (!sorted?.hasKeys) return false;
    if (this.state.text.trim() === text.trim()) this.#set({ text: textOf(this.state.subject) });
    this.#useNewKeys();
    return true;
  }

  /** Keys among the files are added. All others are checked. */
  async take(given: readonly Given[], areKeys = false): Promise<void> {
    const sorted = await this.#addKeys(given, areKeys);
    if (sorted?.others.length) this.check({ files: sorted.others, pictures: new Map() });
    else if (sorted?.hasKeys) this.#useNewKeys();
  }

  /** The last verdict goes at once, so that it cannot pass for that on the folder. */
  takeFolders(listing: Promise<Given[]>): void {
    this.#await(listing, (given) => void this.take(given));
  }

  removeKey(file: ListedKeyFile): void {
    this.#showKeys(this.#keys.remove(file));
    this.checkAgain();
  }

  setRemembers(remembers: boolean): void {
    this.load().then(
      () => this.#showKeys(this.#keys.setRemembers(remembers)),
      (error: unknown) => this.fail(error),
    );
  }

  /** Keys in a folder are not vouched for, like those in an archive: whoever made the export could have made them too. */
  async #addKeys(given: readonly Given[], areKeys: boolean): Promise<{ hasKeys: boolean; others: Given[] } | null> {
    try {
      await this.load();
    } catch (error) {
      this.fail(error);
      return null;
    }
    const [keyFiles, problems, others] = [[] as ListedKeyFile[], [] as Problem[], [] as Given[]];
    for (const one of given) {
      try {
        const keyFile = one.file && !one.isInFolder ? await readKeyFile(one.file, areKeys) : null;
        if (keyFile) keyFiles.push(keyFile);
        else others.push(one);
      } catch (error) {
        // A file that the browser cannot read may hold receipts, so the report must list it.
        if (error instanceof DOMException && !areKeys) others.push({ ...one, file: null });
        else problems.push(problemOf(error, one.name));
      }
    }
    this.#showKeys(keyFiles.length === 0 || this.#keys.add(keyFiles), problems);
    return { hasKeys: keyFiles.length > 0, others };
  }

  /** A first try at typing the key may have been taken for input, and have put an error in the result's place. */
  #useNewKeys(): void {
    if (this.state.outcome.is === "problem" && this.state.earlier) this.goBack();
    else this.checkAgain();
  }

  #showKeys(isStored: boolean, problems: Problem[] = []): void {
    const keyProblems: Problem[] = isStored ? problems : [...problems, { own: "noStorage" }];
    this.#set({ keyFiles: this.#keys.all, remembers: this.#keys.remembers, keyProblems });
  }

  #await<T>(work: Promise<T>, then: (result: T) => void): void {
    const signal = this.#stop({ text: "", subject: null, outcome: { is: "working", on: "files", share: null } });
    work.then(
      (result) => signal.aborted || then(result),
      (error: unknown) => signal.aborted || this.fail(error),
    );
  }

  #run(subject: Subject): void {
    const signal = this.#stop({ subject, outcome: { is: "working", on: "files", share: null } });
    const show = (changes: Partial<State>): void => void (signal.aborted || this.#set(changes));
    this.#judge(subject, signal, (progress) => show({ outcome: { is: "working", ...progress } })).then(
      (outcome) => show(outcome.is === "problem" ? { outcome } : { outcome, earlier: subject }),
      (error: unknown) => show({ outcome: { is: "problem", problem: problemOf(error) } }),
    );
  }

  async #judge(subject: Subject, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Outcome> {
    await this.load();
    const { exampleKeys, client = null, eachAlone = false, trustExportCertificates = false } = subject;
    const keyFiles = exampleKeys ?? this.state.keyFiles;
    const result = "text" in subject && checkReceipt(subject.text, subject.isScanned ?? false, keyFiles);
    if (result) return { is: "receipt", result };
    const { files, pictures = new Map() as Job["pictures"] } =
      "text" in subject ? { files: chosen([new File([subject.text], "")]) } : subject;
    const job = { files, pictures, keyFiles, eachAlone, client, trustExportCertificates };
    const answer = await checkFiles(job, signal, onProgress);
    if ("client" in answer) return { is: "client", ...answer };
    const [only, ...more] = answer.results;
    if (only && more.length === 0 && "problem" in only) return { is: "problem", problem: only.problem };
    const [receipt, ...others] = only && "receipts" in only && only.addsNothing ? only.receipts : [];
    if (receipt && others.length + more.length === 0 && files.length === 1) return { is: "receipt", result: receipt };
    return { is: "files", ...answer };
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

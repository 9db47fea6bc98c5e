/** Why a duty was not met. */
export interface Problem {
  /** The stable code, `family.detail`. */
  code: string;
  /** FinanzOnline's own code, if it gave one. */
  returnCode: string | null;
  /** What is wrong, and what to do. */
  message: string;
}

/** What a run has achieved for one register. */
export interface Outcome {
  /** After `refused` someone must act. After `unfinished` something remains to be sent. */
  standing: "complete" | "refused" | "unfinished";
  /** Each duty that was to be sent, by its name. With `found`, FinanzOnline had it already. */
  items: {
    duty: string;
    result: "accepted" | "found" | "refused" | "open";
    message: string;
    problem: Problem | null;
  }[];
  /** Why the register could not be served. */
  problem: Problem | null;
}

/** A message that a run would send, unless FinanzOnline turns out to have it already. */
export interface Planned {
  duty: string;
  /** As XML, without the AES key. Null if it would not be sent. */
  record: string | null;
  problem: Problem | null;
  /** The owner has probably met it by hand, under earlier software. */
  isPresumed: boolean;
}

/** An answer of FinanzOnline, to be kept. It holds no secret. */
export interface Proof {
  time: Date;
  mode: "test" | "production";
  tid: string;
  /** The duty's name. */
  duty: string;
  /** The query or the record, as XML. */
  request: string;
  returnCode: string;
  /** The whole answer, as XML. */
  answer: string;
}

/** One step of a receipt's check. Its name and detail are FinanzOnline's own German words. */
export interface Check {
  id: string;
  state: "pass" | "fail" | "not_executed";
  name: string;
  detail: string;
  steps: Check[];
}

export interface Answer {
  isSuccess: boolean;
  returnCode: string;
  /** What it means, and what to do. */
  message: string;
  /** For a register or a device that FinanzOnline knows. */
  status: {
    state: "activated" | "registered" | "in_service" | "outage";
    since: Date | null;
    registered: Date | null;
  } | null;
  /** For a receipt. */
  checks: Check[];
  /** The whole answer, as proof. */
  xml: string;
}

import { type Language, TillsealError } from "../error.js";
import type { RegisterState } from "../rksv/register.js";
import type { Device } from "../rksv/signers.js";
import { wasm } from "../wasm.js";
import type { Answer, Outcome, Planned, Proof } from "./results.js";
import { type Message, type Mode, type Service, reasonOf, withLogin } from "./run.js";

/** What is to be stored in one transaction. */
export interface Update {
  state: RegisterState;
  /** To be added to those before. */
  proofs: Proof[];
}

/** A register in your database. */
export interface StoredRegister {
  /** In base64. It is sent only to register the register. */
  aesKey?: string;
  /** Those that it signs with now. No register of the run reports one of them as retired. */
  devices: readonly Device[];
  /**
   * Calls `change` once with the stored state, under the lock that a booking takes, and returns only
   * when the result would survive a power cut. No request is under way meanwhile.
   */
  update(change: (state: RegisterState) => Update): void | Promise<void>;
}

export interface AskOptions {
  /** The default is the clock's time. */
  now?: Date;
  language?: Language;
  /** Send the password even if it was refused before. Set it only when a person asks for it. */
  resetPassword?: boolean;
}

export interface ReportOptions extends AskOptions {
  /** Send the receipts that have failed their check. Set it only when a person asks for it. */
  retryChecks?: boolean;
  /** Forget what was sent in test mode, to go from the emulator to FinanzOnline's own test mode. */
  forgetTests?: boolean;
}

/**
 * Sends what each register owes, exactly once and with one login, and gives an outcome for each. It goes
 * on past a register that fails, and throws only if the settings are unfit or the guard fails.
 */
export function report(
  service: Service,
  registers: readonly StoredRegister[],
  options: ReportOptions = {},
): Promise<Outcome[]> {
  return withLogin(service, options, async (run, post) => {
    const failures: (Outcome | null)[] = [];
    for (const register of registers) {
      const prepare = (state: RegisterState): Update => run.prepare(state, register) as Update;
      failures.push(await updateOnce(register, prepare).then(() => null, failed));
    }
    const outcomes: Outcome[] = [];
    for (const [index, register] of registers.entries()) {
      outcomes.push(failures[index] ?? (await serve(register).catch(failed)));
    }
    return outcomes;

    async function serve(register: StoredRegister): Promise<Outcome> {
      run.begin(register);
      for (;;) {
        const { request } = await updateOnce(register, (it) => run.step(it) as Update & { request: Message | null });
        if (!request) return run.finish() as Outcome;
        await post(request, (delivery) => run.receive(delivery));
      }
    }

    function failed(error: unknown): Outcome {
      const own = error instanceof TillsealError ? error : new TillsealError("finanzonline.store", reasonOf(error));
      const { message, advice } = own.wording(options.language ?? "en");
      const problem = { code: own.code, returnCode: null, message: `${message} ${advice}`.trimEnd() };
      return { standing: "unfinished", items: [], problem };
    }
  });
}

/** A message may go out only after its intent is stored, so an `update` that drops or repeats a change ends the turn. */
async function updateOnce<T extends Update>(register: StoredRegister, change: (state: RegisterState) => T): Promise<T> {
  const misused = (): Error => new TillsealError("argument.value", "register.update must call its argument once.");
  let [result, calls] = [undefined as T | undefined, 0];
  try {
    await register.update((state) => {
      if (calls++ > 0) throw misused();
      result = change(state);
      // Without the request, which may hold a secret.
      return { state: result.state, proofs: result.proofs };
    });
    if (!result || calls > 1) throw misused();
    return result;
  } finally {
    // A call that comes after `update` has returned must not act on a later register's turn.
    calls++;
  }
}

/** What `report` would send. It sends nothing. */
export function plan(state: RegisterState, mode: Mode, options: { now?: Date; language?: Language } = {}): Planned[] {
  return wasm().plan_reports(state, mode, options);
}

/** A register's id, a device's serial or key id, or a receipt in any form. */
export type Query = { register: string } | { device: string } | { receipt: string };

/** Asks for a register's or a device's state, or has a receipt checked. It settles no duty. The answer may be a refusal. */
export function ask(service: Service, query: Query, options: AskOptions = {}): Promise<Answer> {
  return withLogin(service, options, async (run, post) => {
    for (;;) {
      const answer = await post(run.ask(query) as Message, (delivery) => run.answer(delivery) as Answer | null);
      if (answer) return answer;
    }
  });
}

import { type Card, inTurn } from "../card.js";
import { TillsealError } from "../error.js";
import type * as bridge from "../generated/bridge.js";
import { wasm } from "../wasm.js";
import type { Answer, Command, TerminalEvent } from "./messages.js";

/** An open connection to a terminal. In Node, `Duplex.toWeb(socket)` makes one of a TLS or TCP socket. */
export interface Connection {
  readable: { getReader(): { read(): Promise<{ value?: Uint8Array | undefined }>; cancel(): Promise<void> } };
  writable: { getWriter(): { write(frame: Uint8Array): Promise<void>; abort(): Promise<void> } };
}

export interface ClientOptions {
  /** Milliseconds that an answer may take, beyond what its command lets a person take. By default 10,000. */
  timeout?: number;
  onEvent?: (event: TerminalEvent) => void;
}

interface Answered {
  answer: Answer;
  alreadyActive: boolean;
  cardResponse: Uint8Array | Error;
}

type ClientEvent =
  | ({ type: "answered"; ticket: number } & Answered)
  | { type: "failed"; ticket: number; error: Error }
  | { type: "terminal"; event: TerminalEvent }
  | { type: "closed"; error: Error };

/**
 * The client's end of one connection, which it keeps alive. It never sends a command twice; to
 * reconnect, make a new one. A command without an answer rejects with `card.not_sent` or
 * `card.outcome_unknown`.
 */
export class Client {
  readonly #machine: bridge.SicctClient;
  readonly #options: ClientOptions;
  readonly #reader: ReturnType<Connection["readable"]["getReader"]>;
  readonly #writer: ReturnType<Connection["writable"]["getWriter"]>;
  readonly #waiting = new Map<number, { resolve(answered: Answered): void; reject(error: Error): void }>();
  readonly #cards = new Map<number, Card>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(connection: Connection, options: ClientOptions = {}) {
    this.#machine = new (wasm().SicctClient)(options, performance.now());
    this.#options = options;
    this.#reader = connection.readable.getReader();
    this.#writer = connection.writable.getWriter();
    void this.#listen();
  }

  /** Runs a command. Others may still be in flight. The signal asks the terminal to abort it. */
  async run(command: Command, signal?: AbortSignal): Promise<Answer> {
    return (await this.#ask((now) => this.#machine.send(command, now), signal)).answer;
  }

  /** Sends an APDU as it is: to the card in a slot, or with unit 0 to the terminal. */
  async send(unit: number, apdu: Uint8Array, signal?: AbortSignal): Promise<Answer> {
    return (await this.#ask((now) => this.#machine.send_apdu(unit, apdu, now), signal)).answer;
  }

  /** The card in a slot. Each sequence activates it, and deactivates it so that its PIN serves nobody else. */
  slot(number: number): Card {
    const card = this.#cards.get(number) ?? this.#cardIn(number);
    this.#cards.set(number, card);
    return card;
  }

  /** Closes the session, if there is one, and the connection. */
  async close(): Promise<void> {
    try {
      const ticket = this.#machine.close_session(performance.now());
      if (ticket !== undefined) await this.#ask(() => ticket);
    } catch {
      // The end of the connection ends the session too.
    }
    this.#hangUp();
  }

  #cardIn(slot: number): Card {
    const dialog = { silent: true };
    let release = (): void => undefined;
    const activate = async (): Promise<Uint8Array> => {
      const first = await this.#ask((now) => this.#machine.send({ type: "request-card", slot, dialog }, now));
      const answer = first.alreadyActive ? await this.run({ type: "reset-card", slot }) : first.answer;
      if (answer.isSuccess && answer.atr) return answer.atr;
      throw new TillsealError("card.not_sent", `slot ${slot} of the terminal: ${answer.meaning}`);
    };
    const sequences = {};
    return {
      begin: () =>
        new Promise((resolve, reject) => {
          void inTurn(sequences, async () => {
            const held = new Promise<void>((done) => (release = done));
            await activate().then((atr) => (resolve(atr), held), reject);
          });
        }),
      transmit: async (command) => {
        const { cardResponse } = await this.#ask((now) => this.#machine.send_apdu(slot, command, now));
        if (cardResponse instanceof Error) throw cardResponse;
        return cardResponse;
      },
      end: async () => {
        const answer = await this.run({ type: "eject-card", slot, keep: true, dialog }).catch(() => null);
        // The end of the session frees the card too.
        if (!answer?.isSuccess) this.#hangUp();
        release();
      },
    };
  }

  #ask(send: (now: number) => number, signal?: AbortSignal): Promise<Answered> {
    signal?.throwIfAborted();
    const ticket = send(performance.now());
    const abort = (): void => {
      this.#machine.abort(ticket, performance.now());
      this.#drain();
    };
    signal?.addEventListener("abort", abort);
    const answered = new Promise<Answered>((resolve, reject) => this.#waiting.set(ticket, { resolve, reject }));
    this.#drain();
    return answered.finally(() => {
      this.#waiting.delete(ticket);
      signal?.removeEventListener("abort", abort);
    });
  }

  async #listen(): Promise<void> {
    this.#drain();
    for (;;) {
      const next = await this.#reader.read().catch(() => null);
      if (!next?.value) break;
      this.#machine.receive(next.value, performance.now());
      this.#drain();
    }
    this.#hangUp();
  }

  #hangUp(): void {
    this.#machine.disconnected();
    this.#drain();
  }

  #drain(): void {
    for (let frame; (frame = this.#machine.poll_transmit());) {
      this.#writer.write(frame).catch(() => this.#hangUp());
    }
    for (let event; (event = this.#machine.poll_event() as ClientEvent | null);) this.#handle(event);
    clearTimeout(this.#timer);
    const due = this.#machine.poll_timeout();
    if (due === undefined) return;
    this.#timer = setTimeout(
      () => {
        this.#machine.handle_timeout(performance.now());
        this.#drain();
      },
      Math.max(0, due - performance.now()),
    );
  }

  #handle(event: ClientEvent): void {
    switch (event.type) {
      case "answered":
        return this.#waiting.get(event.ticket)?.resolve(event);
      case "failed":
        return this.#waiting.get(event.ticket)?.reject(event.error);
      case "terminal":
        // Apart from this loop, so that a listener that throws cannot hold up an answer.
        return queueMicrotask(() => this.#options.onEvent?.(event.event));
      case "closed":
        void Promise.allSettled([this.#reader.cancel(), this.#writer.abort()]);
    }
  }
}

import type * as bridge from "./generated/bridge.js";

/**
 * The way to a card: a reader, a terminal's slot, an emulator. Calls come as `begin`, any number of
 * `transmit`, then `end`, and each may answer by promise.
 *
 * What `transmit` throws counts as "the card may have run the command", unless its `code` is
 * `card.not_sent`, `card.reset_or_removed` or `card.unusable`.
 */
export interface Card {
  /** Connects, keeps all others from the card, and gives its ATR. If it fails, `end` is not called. */
  begin(): Uint8Array | Promise<Uint8Array>;
  /** Sends a command, once, and gives the response with its status bytes. It may hold a PIN. */
  transmit(command: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Lets others use the card again. */
  end(): void | Promise<void>;
}

/** @internal */
export type Call =
  | { call: "begin" | "end" | "pin" }
  | { call: "transmit"; command: Uint8Array }
  | { call: "lock" | "unlock"; device: string }
  | { call: "store"; device: string; record: unknown };

const turns = new WeakMap<object, Promise<unknown>>();

/** @internal Runs `work` once all earlier work for `owner` is over. */
export function inTurn<T>(owner: object, work: () => Promise<T>): Promise<T> {
  const result = (turns.get(owner) ?? Promise.resolve()).then(work);
  turns.set(
    owner,
    result.catch(() => undefined),
  );
  return result;
}

/** @internal Makes the calls of a dialogue until it has a result. `other` takes those that are not for the card. */
export function converse<T>(card: Card, open: () => bridge.Dialogue, other?: (call: Call) => unknown): Promise<T> {
  const make = (step: Call): unknown => {
    if (step.call === "begin") return card.begin();
    if (step.call === "transmit") return card.transmit(step.command);
    return step.call === "end" ? card.end() : other?.(step);
  };
  return inTurn(card, async () => {
    const dialogue = open();
    try {
      for (;;) {
        const step = dialogue.run() as Call | { call: "done"; result: T };
        if (step.call === "done") return step.result;
        try {
          dialogue.returned(await make(step));
        } catch (error) {
          dialogue.threw(error);
        }
      }
    } finally {
      dialogue.free();
    }
  });
}

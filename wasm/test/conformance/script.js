// A card that answers from a script, by promise.

import { fromHex, toHex } from "./bytes.js";

/** Fails unless `dialogue` takes every step and sends nothing else that has no answer. */
export async function play(script, dialogue) {
  const steps = [...script.steps];
  const answers = new Map();
  const faults = [];
  const learn = (holder) => holder.answers.forEach(({ command, response }) => answers.set(command, response));
  learn(script);
  const card = {
    begin: async () => fromHex(script.atr),
    end: async () => {},
    async transmit(bytes) {
      const command = toHex(bytes);
      let response = answers.get(command);
      if (steps[0]?.command === command) {
        learn(steps[0]);
        response = steps.shift().response;
      }
      if (response === undefined) faults.push(`no answer to ${command}`);
      if (typeof response !== "string") throw new Error("lost");
      return fromHex(response);
    },
  };
  const [settled] = await Promise.allSettled([dialogue(card)]);
  if (steps.length > 0) faults.push(`the step ${steps[0].command} was not taken`);
  if (faults.length > 0) throw new Error(faults.join("; "));
  if (settled.status === "rejected") throw settled.reason;
  return settled.value;
}

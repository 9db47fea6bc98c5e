import { setTimeout } from "node:timers/promises";

/** Tries until `attempt` no longer throws. After two minutes its last error counts. */
export async function eventually(attempt) {
  for (const deadline = Date.now() + 120_000; ; await setTimeout(200)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

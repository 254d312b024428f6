// The tests never wait for a fixed time, because the machine may be busy. They look again instead.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const PATIENCE_MILLISECONDS = Number(process.env.TIP_TEST_PATIENCE ?? 90) * 1000;

/** Repeats an attempt until it stops throwing. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await setTimeout(100);
    }
  }
}

/** Waits until what `look` gives is equal to a text or matches a pattern. */
export function expectText(look: () => Promise<string>, expected: string | RegExp): Promise<void> {
  return eventually(async () => {
    if (typeof expected === "string") {
      assert.equal(await look(), expected);
    } else {
      assert.match(await look(), expected);
    }
  });
}

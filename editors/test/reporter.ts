/** Prints a line for each test, and then the totals. */

import type { TestEvent } from "node:test/reporters";
import { inspect } from "node:util";

export default async function* report(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  let [passed, failed] = [0, 0];
  for await (const { type, data } of events) {
    if (type === "test:stdout" || type === "test:stderr") {
      yield data.message;
    } else if (type === "test:pass" && data.details.type !== "suite") {
      passed += 1;
      yield `ok      ${data.name} (${(data.details.duration_ms / 1000).toFixed(1)} s)\n`;
    } else if (type === "test:fail") {
      if (data.details.type !== "suite") failed += 1;
      const cause: unknown = data.details.error.cause;
      yield `FAILED  ${data.name}\n${cause instanceof Error ? String(cause.stack) : inspect(cause)}\n`;
    }
  }
  yield `${String(passed)} passed, ${String(failed)} failed\n`;
}

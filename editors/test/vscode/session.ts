/** One VS Code window in Chromium, shared by the tests of a file, which run in order. */

import { execFileSync } from "node:child_process";
import * as path from "node:path";
import { after, before, it } from "node:test";
import { type Browser, chromium } from "playwright-core";
import { repository, type Scratch } from "../scratch.ts";
import { type CodeServer, startCodeServer } from "./code-server.ts";
import { TIMEOUT_MS, Workbench } from "./workbench.ts";

type Step = (name: string, body: (code: Workbench) => Promise<void>) => void;

function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/** Gives the function that declares a test. A failure leaves a screenshot in editors/test/failures. */
export function session(scratch: Scratch, userSettings: object = {}): Step {
  let server: CodeServer | undefined;
  let browser: Browser | undefined;
  let code: Workbench;
  let hasFailed = false;

  before(async () => {
    server = await startCodeServer(scratch, userSettings);
    browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(TIMEOUT_MS);
    await page.request.post(`${server.url}/login`, { form: { password: server.password }, maxRedirects: 0 });
    await page.goto(`${server.url}/?folder=${encodeURIComponent(scratch.workspace)}`);
    code = new Workbench(page);
    await code.loaded();
  });
  after(async () => {
    await browser?.close();
    await server?.stop();
    scratch.remove();
  });

  return (name, body) => {
    it(`VS Code: ${name}`, async () => {
      // Each test builds on the last, and would only wait out its time-outs.
      if (hasFailed) throw new Error("not run, since an earlier test in this window failed");
      try {
        await body(code);
      } catch (error) {
        hasFailed = true;
        await code.page.screenshot({
          path: path.join(repository, "editors/test/failures", `${name.replace(/\W+/g, "-")}.png`),
        });
        throw error;
      }
    });
  };
}

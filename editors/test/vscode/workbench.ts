/** What a user does and sees in VS Code. Each action waits for its own effect. */

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";

export const TIMEOUT_MS = 90_000;
const POLL_MS = 100;
/** How long one try at an action may take, where VS Code drops the action if it is not ready. */
const TRY_MS = 5_000;

/** Repeats `attempt` until it no longer throws. */
export async function eventually(attempt: () => unknown): Promise<void> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(POLL_MS);
    }
  }
}

/** Runs in the page. Gives each problem as `FILE SEVERITY TEXT`, with ` | TEXT` for each related place. */
function describeProblems(rows: HTMLElement[]): string[] {
  const problems: string[][] = [];
  let file = "";
  for (const row of rows.sort((a, b) => a.offsetTop - b.offsetTop)) {
    const severity = /codicon-(error|warning|info)/.exec(row.innerHTML)?.[1] ?? "";
    if (row.ariaLevel === "1") file = row.querySelector(".label-name")?.textContent ?? "";
    else if (row.ariaLevel === "2") problems.push([`${file} ${severity} ${row.textContent}`]);
    else problems.at(-1)?.push(row.textContent);
  }
  return problems.map((parts) => parts.join(" | "));
}

export class Workbench {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  get editor(): Locator {
    return this.page.locator(".editor-instance > .monaco-editor");
  }

  async loaded(): Promise<void> {
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  }

  async reload(): Promise<void> {
    await Promise.all([this.page.waitForEvent("load"), this.run("Developer: Reload Window")]);
    await this.loaded();
  }

  /** Clicks an entry of the quick pick that is open. */
  async pick(label: string, timeout = TIMEOUT_MS): Promise<void> {
    await this.page
      .locator(".quick-input-list .label-name")
      .getByText(label, { exact: true })
      .first()
      .click({ timeout });
  }

  async run(command: string): Promise<void> {
    await eventually(async () => {
      await this.quickOpen(`>${command}`);
      await this.pick(command, TRY_MS);
    });
  }

  async open(name: string): Promise<void> {
    await eventually(async () => {
      await this.quickOpen(name);
      await this.pick(name, TRY_MS);
    });
    await this.expectActive(name);
  }

  async expectActive(name: string): Promise<void> {
    await this.editor.and(this.page.locator(`.focused[data-uri$="/${name}"]`)).waitFor();
  }

  async goTo(line: number, column: number): Promise<void> {
    await eventually(async () => {
      await this.quickOpen(`:${String(line)}:${String(column)}`);
      await this.page
        .locator(".quick-input-list")
        .getByText(`line ${String(line)}`)
        .waitFor({ timeout: TRY_MS });
    });
    await this.page.keyboard.press("Enter");
    await this.page.locator(".quick-input-widget").waitFor({ state: "hidden" });
    await this.statusBar(`Ln ${String(line)}, Col ${String(column)}`).waitFor();
  }

  async typeAt(line: number, column: number, text: string): Promise<void> {
    await this.goTo(line, column);
    await this.page.keyboard.type(text);
  }

  async revert(): Promise<void> {
    await this.run("File: Revert File");
    await this.page.locator(".tab.active:not(.dirty)").waitFor();
  }

  /** Runs a command until it shows `result`. A feature is silent until its provider is registered. */
  async runUntil(command: string, result: Locator): Promise<void> {
    await eventually(async () => {
      await this.run(command);
      await result.waitFor({ timeout: TRY_MS });
    });
  }

  /** Only the lines in view are in the page, and in no order, so a line is known by its offset. */
  async expectLine(line: number, expected: string): Promise<void> {
    await eventually(async () => {
      const text = await this.editor
        .locator(".view-line")
        .evaluateAll(
          (elements: HTMLElement[], index) =>
            elements.find((element) => Math.round(element.offsetTop / element.offsetHeight) === index)?.textContent,
          line - 1,
        );
      assert.equal(text?.replace(/\s/g, " ").trim(), expected);
    });
  }

  /** Waits until the Problems panel has exactly one problem for each pattern. */
  async expectProblems(...expected: RegExp[]): Promise<void> {
    const panel = this.page.locator(".markers-panel");
    if (!(await panel.isVisible())) await this.runUntil("Problems: Focus on Problems View", panel);
    await eventually(async () => {
      const problems = await panel.locator(".monaco-list-row:visible").evaluateAll(describeProblems);
      assert(
        problems.length === expected.length && expected.every((pattern, index) => pattern.test(problems[index] ?? "")),
        `the Problems panel has ${JSON.stringify(problems)}`,
      );
    });
  }

  /** VS Code puts a panel's page in two frames. */
  webview(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  statusBar(text: string | RegExp): Locator {
    return this.page.locator(".statusbar-item:visible", { hasText: text });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  private async quickOpen(text: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(text, { timeout: TRY_MS });
  }
}

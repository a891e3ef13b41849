/** One server process and the client that talks to it. */

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type * as vscode from "vscode";
import { CloseAction, ErrorAction, LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";
import { selector } from "./documents";
import type { Launch } from "./settings";

/** The library's own pop-ups come several to a fault and give no advice, so its errors go to the log alone. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

export class Connection {
  readonly client: LanguageClient;
  /** Settles when the process is gone, with the reason in words. */
  readonly ended: Promise<string>;
  private readonly process: ChildProcess;

  /** `cwd` must be no workspace folder, since Windows looks there first for a command. */
  constructor(launch: Launch, cwd: string, log: vscode.LogOutputChannel) {
    const child = (this.process = spawn(launch.command, ["lsp"], { cwd, windowsHide: true }));
    this.ended = new Promise((resolve) => {
      child.on("error", (error: NodeJS.ErrnoException) => {
        resolve(describeError(error));
      });
      child.on("exit", (status, signal) => {
        resolve(signal ? `was ended by ${signal}` : `exited with status ${String(status)}`);
      });
    });
    const spawned = once(child, "spawn").then(() => child);
    this.client = new QuietClient("hedgerow", "Hedgerow", () => spawned, {
      documentSelector: selector(launch.settings),
      outputChannel: log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationOptions: launch.settings,
      middleware: { workspace: { configuration: ({ items }) => items.map(() => launch.settings) } },
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
      },
    });
  }

  /** Tells whether the server answered. If it did not, `ended` says why. */
  async start(): Promise<boolean> {
    try {
      await this.client.start();
      return true;
    } catch {
      this.process.kill();
      return false;
    }
  }

  async stop(): Promise<void> {
    try {
      if (this.client.isRunning()) await this.client.stop();
    } catch (error) {
      this.client.error("The server did not shut down in time.", error);
    }
    this.process.kill();
  }
}

function describeError(error: NodeJS.ErrnoException): string {
  switch (error.code) {
    case "ENOENT":
      return "was not found";
    case "EACCES":
      return "is not executable";
    default:
      return `could not be run (${error.message})`;
  }
}

/** Keeps a server running with the current settings, and says what to do when it cannot. */

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { Connection } from "./connection";
import { type FileStatus, statusRequest } from "./protocol";
import { type Launch, readLaunch } from "./settings";

export type State = "idle" | "starting" | "running" | "failed";

/** A server that crashes this often within the period is left stopped. */
const CRASH_LIMIT = 3;
const CRASH_PERIOD_MS = 3 * 60 * 1000;

const actions = {
  "Open Setting": ["workbench.action.openSettings", "hedgerow.server.path"],
  "Restart Server": ["hedgerow.restart"],
  "Show Log": ["hedgerow.showLog"],
} satisfies Record<string, [string, ...string[]]>;

export class Server {
  private currentState: State = "idle";
  private connection: Connection | undefined;
  private launch: Launch | undefined;
  private crashTimes: number[] = [];
  private readonly stateChanges = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.stateChanges.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  get state(): State {
    return this.currentState;
  }

  /** The client, while the server is running. */
  get client(): LanguageClient | undefined {
    return this.state === "running" ? this.connection?.client : undefined;
  }

  async status(document: vscode.TextDocument): Promise<FileStatus | null> {
    return (await this.client?.sendRequest(statusRequest, { textDocument: { uri: document.uri.toString() } })) ?? null;
  }

  ensureStarted(): void {
    if (this.state === "idle") this.restart();
  }

  /** A running server cannot be told to forget an initialization option, so new settings get a new server. */
  reconfigure(): void {
    if (this.state === "idle") return;
    if (JSON.stringify(readLaunch(this.context.extensionPath)) !== JSON.stringify(this.launch)) this.restart();
  }

  restart(): void {
    this.crashTimes = [];
    void this.run();
  }

  async stop(): Promise<void> {
    const connection = this.connection;
    this.connection = undefined;
    this.launch = undefined;
    await connection?.stop();
  }

  /** Lasts as long as one process. A later run takes over by replacing `launch`. */
  private async run(): Promise<void> {
    const stopped = this.stop();
    const launch = (this.launch = readLaunch(this.context.extensionPath));
    const isCurrent = () => this.launch === launch;
    this.enter("starting");
    await stopped;
    if (!isCurrent()) return;

    this.log.info(`Starting ${launch.command}`);
    let reason: string;
    try {
      const connection = (this.connection = new Connection(launch, this.context.extensionPath, this.log));
      void connection.start().then((hasAnswered) => {
        if (hasAnswered && isCurrent() && this.state === "starting") this.enter("running");
      });
      reason = await connection.ended;
    } catch (error) {
      reason = `could not be run (${String(error)})`;
    }
    if (!isCurrent()) return;

    this.log.error(`${launch.command} ${reason}`);
    if (this.state === "running") this.recover(reason);
    else this.fail(`Hedgerow cannot start: ${launch.command} ${reason}. ${startAdvice(launch)}`, "Open Setting");
  }

  private recover(reason: string): void {
    const now = Date.now();
    this.crashTimes = [...this.crashTimes.filter((time) => now - time < CRASH_PERIOD_MS), now];
    if (this.crashTimes.length < CRASH_LIMIT) {
      void this.run();
      return;
    }
    this.fail(
      `The Hedgerow server keeps crashing (it ${reason}), so schemas are not being checked. ` +
        "Undo your last edit or add the file to hedgerow.exclude, then restart the server. The log has the details.",
      "Restart Server",
    );
  }

  private fail(message: string, remedy: keyof typeof actions): void {
    this.enter("failed");
    void vscode.window.showErrorMessage(message, remedy, "Show Log").then((chosen) => {
      if (chosen === undefined) return;
      const [command, ...parameters] = actions[chosen];
      void vscode.commands.executeCommand(command, ...parameters);
    });
  }

  private enter(state: State): void {
    this.currentState = state;
    this.stateChanges.fire();
  }
}

function startAdvice(launch: Launch): string {
  return launch.isCustom
    ? "Correct the setting hedgerow.server.path, or clear it to use the server in the extension."
    : "Install the extension's package for this platform, or name a hedgerow binary in the setting hedgerow.server.path.";
}

/** The status bar item: the active file's root, language and class, or what is wrong with the server. */

import * as path from "node:path";
import * as vscode from "vscode";
import { isSchema } from "./documents";
import type { FileStatus } from "./protocol";
import { relativeName, type RootChoices } from "./roots";
import type { Server } from "./server";

/** Finding the class takes the whole schema, so it waits for a pause in typing. */
const TYPING_PAUSE_MS = 500;

const languageNames = { xsd: "XSD", dtd: "DTD", relaxng: "RELAX NG" };

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("hedgerow.status", vscode.StatusBarAlignment.Right, 100);
  private readonly subscriptions: { dispose(): unknown }[];
  private timer: NodeJS.Timeout | undefined;
  private lastRequest = 0;

  constructor(
    private readonly server: Server,
    private readonly choices: RootChoices,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.item.name = "Hedgerow";
    const refreshLater = () => {
      this.refresh(TYPING_PAUSE_MS);
    };
    this.subscriptions = [
      this.item,
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isSchema(document)) refreshLater();
      }),
      // A change on the disk can give the file another root, and diagnostics are our only sign of one.
      vscode.languages.onDidChangeDiagnostics(refreshLater),
    ];
  }

  refresh(delayMs = 0): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.update(), delayMs);
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async update(): Promise<void> {
    const request = ++this.lastRequest;
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isSchema(document)) {
      this.item.hide();
    } else if (this.server.state === "failed") {
      this.show("$(error) Hedgerow", "The server is not running. Click to restart it.", "hedgerow.restart");
    } else if (this.server.state !== "running") {
      this.show("$(loading~spin) Hedgerow", "The server is starting.", "hedgerow.showLog");
    } else {
      const status = await this.server.status(document).catch((error: unknown) => {
        this.log.warn("The server gave no status.", error);
        return null;
      });
      if (request !== this.lastRequest) return;
      if (status) this.showStatus(status, this.choices.chosenFor(document) === status.root);
      else this.item.hide();
    }
  }

  private showStatus(status: FileStatus, isChosen: boolean): void {
    const others = isChosen ? 0 : status.roots.length - 1;
    const root = path.basename(vscode.Uri.parse(status.root).fsPath) + (others > 0 ? ` +${String(others)}` : "");
    const language = [languageNames[status.language], status.xsdVersion].filter(Boolean).join(" ");
    const tooltip = [
      `${isChosen ? "Chosen root" : "Root"}: ${relativeName(status.root)}`,
      others > 0 && `Judged under all ${String(status.roots.length)} roots that use this file`,
      status.class && `Grammar class: ${status.class}`,
      "Click to choose the root.",
    ];
    this.show(
      `$(${isChosen ? "pinned" : "type-hierarchy-sub"}) ${[root, language, status.class].filter(Boolean).join(" · ")}`,
      tooltip.filter(Boolean).join("\n"),
      "hedgerow.chooseRoot",
    );
  }

  private show(text: string, tooltip: string, command: string): void {
    const isFailed = this.server.state === "failed";
    const backgroundColor = isFailed ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    Object.assign(this.item, { text, tooltip, command, backgroundColor });
    this.item.show();
  }
}

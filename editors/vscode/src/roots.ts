/** The root that the user has chosen for each module. The server forgets these, so the workspace keeps them. */

import * as vscode from "vscode";
import { isSchema } from "./documents";
import { chooseRootRequest } from "./protocol";
import type { Server } from "./server";

const STATE_KEY = "chosenRoots";

export function relativeName(uri: string): string {
  return vscode.workspace.asRelativePath(vscode.Uri.parse(uri));
}

export class RootChoices {
  constructor(
    private readonly state: vscode.Memento,
    private readonly server: Server,
  ) {}

  chosenFor(document: vscode.TextDocument): string | undefined {
    return this.all()[document.uri.toString()];
  }

  /** Tells a server that has just started. */
  async restore(): Promise<void> {
    await Promise.all(Object.entries(this.all()).map(([uri, root]) => this.send(uri, root)));
  }

  async ask(document: vscode.TextDocument | undefined): Promise<void> {
    const status = document && isSchema(document) ? await this.server.status(document) : null;
    if (!document || !status) {
      const isDown = this.server.state === "failed";
      const message = isDown ? "The Hedgerow server is not running." : "Open a file of a schema to choose its root.";
      void vscode.window.showInformationMessage(message);
      return;
    }
    const chosen = this.chosenFor(document) ?? null;
    const items = [
      { label: "All roots", root: null },
      ...status.roots.map((root) => ({ label: relativeName(root), root })),
    ].map((item) => ({ ...item, description: item.root === chosen ? "current" : undefined }));
    const uri = document.uri.toString();
    const picked = await vscode.window.showQuickPick(items, { placeHolder: `Judge ${relativeName(uri)} as part of` });
    if (!picked) return;

    await this.send(uri, picked.root);
    const others = Object.entries(this.all()).filter(([file]) => file !== uri);
    await this.state.update(STATE_KEY, Object.fromEntries(picked.root ? [...others, [uri, picked.root]] : others));
  }

  private all(): Record<string, string> {
    return this.state.get(STATE_KEY, {});
  }

  private async send(uri: string, root: string | null): Promise<void> {
    await this.server.client?.sendRequest(chooseRootRequest, { textDocument: { uri }, root });
  }
}

/** The panel that shows the content model at the cursor. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { isSchema } from "./documents";
import { type Diagram, diagramRequest } from "./protocol";
import type { Server } from "./server";

/** A held key makes one request, not one for each step. */
const PAUSE_MS = 120;

/** What `webview/diagram.js` sends. */
type Message = { kind: "ready" } | { kind: "clicked"; place: number };

/** The page holds no text from a schema. That arrives in messages, and can load and run nothing. */
function page(webview: vscode.Webview, folder: vscode.Uri): string {
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link nonce="${nonce}" rel="stylesheet" href="${address("diagram.css")}">
    <title>Content model</title>
  </head>
  <body>
    <main></main>
    <script nonce="${nonce}" type="module" src="${address("diagram.js")}"></script>
  </body>
</html>`;
}

export class DiagramPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** The last editor of a schema that had the focus. */
  private editor: vscode.TextEditor | undefined;
  /** The place that the diagram was asked for. */
  private subject: { uri: vscode.Uri; position: vscode.Position } | undefined;
  private shown: Diagram | null = null;
  /** A click has put the cursor here, which is no reason to show another model. */
  private clicked: vscode.Location | undefined;
  private isEdited = false;
  private timer: NodeJS.Timeout | undefined;
  private lastRequest = 0;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const follow = (editor: vscode.TextEditor | undefined) => {
      if (!editor || !isSchema(editor.document)) return;
      this.editor = editor;
      this.refresh();
    };
    follow(vscode.window.activeTextEditor);
    this.subscriptions = [
      vscode.window.onDidChangeActiveTextEditor(follow),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        follow(textEditor);
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!isSchema(document) || contentChanges.length === 0) return;
        this.isEdited = true;
        this.clicked = undefined;
        this.refresh();
      }),
      server.onDidChangeState(() => {
        this.refresh();
      }),
    ];
  }

  show(): void {
    this.clicked = undefined;
    if (this.panel) this.panel.reveal(undefined, true);
    else this.panel = this.open();
    this.refresh();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private open(): vscode.WebviewPanel {
    const folder = vscode.Uri.joinPath(this.extension, "webview");
    const panel = vscode.window.createWebviewPanel(
      "hedgerow.diagram",
      "Content Model",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, localResourceRoots: [folder] },
    );
    panel.webview.html = page(panel.webview, folder);
    panel.webview.onDidReceiveMessage((message: Message) => {
      if (message.kind === "ready") this.refresh();
      else this.goTo(message.place);
    });
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private refresh(): void {
    clearTimeout(this.timer);
    if (!this.panel) return;
    this.timer = setTimeout(() => {
      this.update().catch((error: unknown) => {
        // An edit that overtakes a request fails it, and starts the next.
        this.log.debug("The server gave no diagram.", error);
      });
    }, PAUSE_MS);
  }

  private async update(): Promise<void> {
    const request = ++this.lastRequest;
    const cursor = this.editor && { uri: this.editor.document.uri, position: this.editor.selection.start };
    const isAtClick = cursor && this.clicked && holds(this.clicked, cursor.uri, cursor.position);
    const subject = isAtClick ? this.subject : cursor;
    const client = this.server.client;
    const diagram =
      subject &&
      (await client?.sendRequest(diagramRequest, {
        textDocument: { uri: subject.uri.toString() },
        position: client.code2ProtocolConverter.asPosition(subject.position),
      }));
    if (request !== this.lastRequest) return;
    // Between two models the last one stays, for as long as its places are true.
    if (diagram || this.isEdited) [this.shown, this.subject, this.isEdited] = [diagram ?? null, subject, false];
    const current = this.locations().findIndex((place) => place && cursor && holds(place, cursor.uri, cursor.position));
    await this.panel?.webview.postMessage({ svg: this.shown?.svg, style: this.shown?.style, current });
  }

  private locations(): (vscode.Location | undefined)[] {
    const converter = this.server.client?.protocol2CodeConverter;
    return (this.shown?.places ?? []).map((place) => (place ? converter?.asLocation(place) : undefined));
  }

  private goTo(place: number): void {
    const location = (this.clicked = this.locations()[place]);
    if (!location) return;
    const viewColumn = this.editor?.viewColumn ?? vscode.ViewColumn.One;
    void vscode.window.showTextDocument(location.uri, { viewColumn, selection: location.range });
  }
}

function holds(location: vscode.Location, uri: vscode.Uri, position: vscode.Position): boolean {
  return location.uri.toString() === uri.toString() && location.range.contains(position);
}

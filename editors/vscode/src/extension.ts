import * as vscode from "vscode";
import { DiagramPanel } from "./diagram";
import { needsServer } from "./documents";
import { RootChoices } from "./roots";
import { Server } from "./server";
import { hasSettingsFile } from "./settings";
import { StatusItem } from "./status";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Hedgerow", { log: true });
  const own = (server = new Server(context, log));
  const choices = new RootChoices(context.workspaceState, own);
  const statusItem = new StatusItem(own, choices, log);
  const diagram = new DiagramPanel(context.extensionUri, own, log);

  const startFor = (document: vscode.TextDocument) => {
    if (needsServer(document)) own.ensureStarted();
  };
  const reconfigure = () => {
    own.reconfigure();
    vscode.workspace.textDocuments.forEach(startFor);
  };
  context.subscriptions.push(
    log,
    statusItem,
    diagram,
    own.onDidChangeState(() => {
      choices.restore().catch((error: unknown) => {
        log.error("The chosen roots could not be restored.", error);
      });
      statusItem.refresh();
    }),
    vscode.commands.registerCommand("hedgerow.restart", () => {
      own.restart();
    }),
    vscode.commands.registerCommand("hedgerow.showLog", () => {
      log.show(true);
    }),
    vscode.commands.registerCommand("hedgerow.chooseRoot", async () => {
      await choices.ask(vscode.window.activeTextEditor?.document);
      statusItem.refresh();
    }),
    vscode.commands.registerCommand("hedgerow.showDiagram", () => {
      diagram.show();
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration(reconfigure),
    vscode.workspace.onDidChangeWorkspaceFolders(reconfigure),
    vscode.workspace.onDidGrantWorkspaceTrust(reconfigure),
  );
  vscode.workspace.textDocuments.forEach(startFor);
  if (hasSettingsFile()) own.ensureStarted();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

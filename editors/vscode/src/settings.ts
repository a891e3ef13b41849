/** Turns VS Code's settings into what a server is started with. */

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export interface Launch {
  command: string;
  /** Whether `hedgerow.server.path` named the command. */
  isCustom: boolean;
  /** The server checks these, and names any value that it cannot use. */
  settings: Record<string, unknown>;
}

const SERVER_KEYS = [
  "roots",
  "catalogs",
  "exclude",
  "xsdVersion",
  "target",
  "severity",
  "documents",
  "validateDocuments",
  "tolerate",
  "limits",
];
const FOLDER_VARIABLE = /^\$\{workspaceFolder\}/;

export function readLaunch(extensionPath: string): Launch {
  const configuration = vscode.workspace.getConfiguration("hedgerow");
  const custom = configuration.get<unknown>("server.path");
  const isCustom = typeof custom === "string" && custom !== "";
  const bundled = path.join(extensionPath, "dist", process.platform === "win32" ? "hedgerow.exe" : "hedgerow");

  // A value that is sent wins over hedgerow.toml, so each default is null or empty.
  const settings = Object.fromEntries(SERVER_KEYS.map((key) => [key, configuration.get(key)]));
  if (Array.isArray(settings.catalogs)) settings.catalogs = settings.catalogs.concat(xmlCatalogs());

  const command = isCustom ? customCommand(custom) : undefined;
  return { command: command ?? bundled, isCustom: command !== undefined, settings };
}

export function hasSettingsFile(): boolean {
  return folders().some((folder) => existsSync(path.join(folder, "hedgerow.toml")));
}

/**
 * VS Code hides an untrusted workspace's own value. A relative path in the user's settings would still let
 * that workspace supply the binary, so it is passed over too.
 */
function customCommand(setting: string): string | undefined {
  const command = expand(setting);
  if (path.isAbsolute(command) || path.basename(command) === command) return command;
  const [folder] = folders();
  return vscode.workspace.isTrusted && folder !== undefined ? path.resolve(folder, command) : undefined;
}

/** Other extensions pass over a missing catalog, so that setting often names some. To the server they are errors. */
function xmlCatalogs(): string[] {
  const setting = vscode.workspace.getConfiguration("xml").get<unknown>("catalogs");
  const catalogs = Array.isArray(setting) ? setting.filter((entry) => typeof entry === "string").map(expand) : [];
  return catalogs
    .flatMap((catalog) => (path.isAbsolute(catalog) ? catalog : folders().map((folder) => path.join(folder, catalog))))
    .filter((catalog) => existsSync(catalog));
}

/** Gives a path that is absolute, or relative to a workspace folder. */
function expand(written: string): string {
  if (written.startsWith("file:")) return vscode.Uri.parse(written).fsPath;
  if (/^~[/\\]/.test(written)) return path.join(homedir(), written.slice(2));
  return written.replace(FOLDER_VARIABLE, ".");
}

function folders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
}

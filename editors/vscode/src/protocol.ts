/** The server's additions to the Language Server Protocol. */

import {
  type Location,
  RequestType,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";

export interface FileStatus {
  /** The root under which the file is shown. */
  root: string;
  /** All the roots that use the file. */
  roots: string[];
  language: "xsd" | "dtd" | "relaxng";
  xsdVersion: "1.0" | "1.1" | null;
  class: string | null;
}

interface FileParams {
  textDocument: TextDocumentIdentifier;
}

export const statusRequest = new RequestType<FileParams, FileStatus | null, void>("hedgerow/status");

/** Has a file judged under one root alone or, for `null`, under all again. */
export const chooseRootRequest = new RequestType<FileParams & { root: string | null }, null, void>(
  "hedgerow/chooseRoot",
);

export interface Diagram {
  svg: string;
  /** The CSS for `svg`. */
  style: string;
  /** The `data-place` of a box is an index into these. */
  places: (Location | null)[];
}

export const diagramRequest = new RequestType<TextDocumentPositionParams, Diagram | null, void>("hedgerow/diagram");

// What the server adds to the Language Server Protocol.

import type * as vscode from "vscode";
import {
  NotificationType,
  type Position,
  type Range,
  RequestType,
  type StaticFeature,
  type TextDocumentIdentifier,
} from "vscode-languageclient/node";

/** The language id, which is also the name of the section of settings. */
export const LANGUAGE = "tip";

/** How many checks of a document have each verdict. */
export interface Status {
  uri: string;
  version: number;
  safe: number;
  unreachable: number;
  /** Those that have an error. */
  fails: number;
  unproved: number;
  /** The unproved checks that have no warning. */
  unlisted?: number;
  /** The errors that are not about a check. */
  otherErrors?: number;
}

export const STATUS = new NotificationType<Status>("tip/status");

/** Makes the server send `tip/status`, and spare a function that still lacks its `return`. */
export const OUR_CAPABILITIES: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { tipStatus: true, tipDrafts: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

interface DocumentParams {
  textDocument: TextDocumentIdentifier;
}

/** The operators that are proved never to stop a run. */
export interface Proofs {
  version: number;
  ranges: Range[];
}

export const PROOFS = new RequestType<DocumentParams, Proofs | null, void>("tip/proofs");

/** A function, by a position in it or by its name. */
export interface FunctionParams extends DocumentParams {
  position?: Position;
  function?: string;
}

/** The function under the cursor. */
export function cursorOf({ document, selection }: vscode.TextEditor): FunctionParams {
  const { line, character } = selection.active;
  return { textDocument: { uri: document.uri.toString() }, position: { line, character } };
}

export interface Graph {
  function: string;
  html: string;
}

/** What a reader has chosen with the controls of the page, which posts it in this form. */
export interface PanelChoices {
  settings?: Record<string, string>;
  variables?: string[] | undefined;
  hiddenVariables?: string[] | undefined;
  steps?: number | undefined;
}

type GraphParams = FunctionParams & PanelChoices & { nonce: string };

export const GRAPH = new RequestType<GraphParams, Graph | null, void>("tip/graph");

export interface Trace {
  function: string;
  text: string;
}

export const TRACE = new RequestType<FunctionParams, Trace | null, void>("tip/trace");

/** What the code of a diagnostic means. */
export interface Explanation {
  code: string;
  summary: string;
  markdown: string;
}

export const EXPLAIN = new RequestType<{ code?: string }, Explanation[], void>("tip/explain");

/** A run that fails. Its numbers are strings, because they may have more than 53 bits. */
export interface Witness {
  arguments: string[];
  inputs: string[];
}

export function isWitness(value: unknown): value is Witness {
  return typeof value === "object" && value !== null && "arguments" in value && "inputs" in value;
}

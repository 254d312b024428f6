// The solver's steps on one function as a read-only document, which follows edits and settings.

import * as vscode from "vscode";

import { cursorOf, TRACE } from "./protocol";
import type { Server } from "./server";

/** The path of such a document is the function's name, and its query is the source's URI. */
const SCHEME = "tip-trace";
const SUFFIX = ".trace";

/** The manifest switches indent guides and line numbers off for it. */
const TRACE_LANGUAGE = "tip-trace";

/** The groups of editors, as `vscode.getEditorLayout` gives them. Each level turns by 90 degrees. */
interface Layout {
  orientation?: number;
  groups?: Layout[];
  size?: number;
}

const ONE_ABOVE_ANOTHER = 1;

export class TraceView implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly change = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.change.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      server.onStatus(() => {
        for (const { document } of vscode.window.visibleTextEditors) {
          this.refresh(document);
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.refresh(editor?.document);
      }),
    );
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const trace = await this.server.request(TRACE, cursorOf(editor));
    if (!trace) {
      void vscode.window.showInformationMessage("There is no function to trace.");
      return;
    }
    const query = editor.document.uri.toString();
    const uri = vscode.Uri.from({ scheme: SCHEME, path: trace.function + SUFFIX, query });
    const viewColumn = groupOfTraces() ?? (await addGroupAtBottom());
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.languages.setTextDocumentLanguage(document, TRACE_LANGUAGE);
    await vscode.window.showTextDocument(document, { viewColumn, preserveFocus: true });
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const name = uri.path.slice(0, -SUFFIX.length);
    const params = { textDocument: { uri: uri.query }, function: name };
    const trace = await this.server.request(TRACE, params);
    // The server answers about another function when this one is gone.
    return trace?.function === name ? trace.text : `There is no trace of ${name} now.`;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private refresh(document: vscode.TextDocument | undefined): void {
    if (document?.uri.scheme === SCHEME) {
      this.change.fire(document.uri);
    }
  }
}

function groupOfTraces(): vscode.ViewColumn | undefined {
  const isTrace = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.scheme === SCHEME;
  return vscode.window.tabGroups.all.find((group) => group.tabs.some(isTrace))?.viewColumn;
}

/** A trace is up to 120 columns wide, so it gets the whole width, under all other editors. */
async function addGroupAtBottom(): Promise<vscode.ViewColumn> {
  const { tabGroups } = vscode.window;
  const layout = await vscode.commands.executeCommand<Layout>("vscode.getEditorLayout");
  const { orientation, groups = [] } = layout;
  const rows = orientation === ONE_ABOVE_ANOTHER || groups.length === 1 ? groups : [{ groups }];
  await vscode.commands.executeCommand("vscode.setEditorLayout", {
    orientation: ONE_ABOVE_ANOTHER,
    groups: [...rows, {}].map((row) => ({ ...row, size: 1 / (rows.length + 1) })),
  });
  return tabGroups.all.at(-1)?.viewColumn ?? vscode.ViewColumn.Beside;
}

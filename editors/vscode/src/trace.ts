// The solver's steps on one function as a read-only document, which follows edits and settings.

import * as vscode from "vscode";

import { cursorOf, TRACE } from "./protocol";
import type { Server } from "./server";

/** The path of such a document is the function's name, and its query is the source's URI. */
const SCHEME = "tip-trace";
const SUFFIX = ".trace";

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
    await vscode.window.showTextDocument(uri, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
    });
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

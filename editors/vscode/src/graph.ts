// The panel that steps through the solver's work on the function under the cursor.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

import { cursorOf, GRAPH, LANGUAGE, type PanelChoices } from "./protocol";
import type { Server } from "./server";

/** How long the cursor and the text must rest before the page is drawn again. */
const REST_MILLISECONDS = 200;

type Variables = Pick<PanelChoices, "variables" | "hiddenVariables">;

/** A page says that it is ready once it has loaded, and later what its reader chooses. */
type PageMessage = PanelChoices & { ready?: boolean };

export class GraphPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private source: vscode.TextEditor | undefined;
  private timer: NodeJS.Timeout | undefined;
  private requestCount = 0;
  /** The function on show. */
  private shown: string | undefined;
  /** What the reader chose on the page. It holds for this panel alone, and until that is closed. */
  private settings: Record<string, string> = {};
  private steps: number | undefined;
  private readonly variables = new Map<string, Variables>();
  /** It never changes, so the same graph is the same page, which is not loaded again. */
  private readonly nonce = randomUUID().replaceAll("-", "");
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      server.onStatus(() => {
        this.follow(this.source);
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.follow(editor);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.follow(textEditor);
      }),
    );
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    this.source = editor;
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    await this.draw();
  }

  dispose(): void {
    this.panel?.dispose();
    this.subscriptions.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "tip-lsp.graph",
      "Graph",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [], retainContextWhenHidden: true },
    );
    panel.webview.html = PLACEHOLDER;
    panel.webview.onDidReceiveMessage((message: PageMessage) => {
      this.receive(message);
    });
    panel.onDidDispose(() => {
      clearTimeout(this.timer);
      this.panel = this.source = this.shown = this.steps = undefined;
      this.settings = {};
      this.variables.clear();
    });
    return panel;
  }

  private receive({ ready, settings, steps, variables, hiddenVariables }: PageMessage): void {
    if (ready) {
      this.sendCursor();
      return;
    }
    this.settings = { ...this.settings, ...settings };
    this.steps = steps ?? this.steps;
    if (variables && this.shown !== undefined) {
      this.variables.set(this.shown, { variables, hiddenVariables });
    }
    void this.draw();
  }

  private sendCursor(): void {
    if (this.source) {
      void this.panel?.webview.postMessage({ line: this.source.selection.active.line + 1 });
    }
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (this.panel && editor?.document.languageId === LANGUAGE) {
      this.source = editor;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.draw(), REST_MILLISECONDS);
    }
  }

  /** Where there is no function to draw, the last one stays. */
  private async draw(): Promise<void> {
    if (!this.source) {
      return;
    }
    const request = ++this.requestCount;
    const variables = this.shown === undefined ? undefined : this.variables.get(this.shown);
    const params = { nonce: this.nonce, settings: this.settings, steps: this.steps, ...variables };
    const graph = await this.server.request(GRAPH, { ...cursorOf(this.source), ...params });
    if (!graph || !this.panel || request !== this.requestCount) {
      return;
    }
    this.shown = graph.function;
    if (this.variables.get(graph.function) !== variables) {
      // The cursor has moved to another function, which has its own choice of variables.
      await this.draw();
      return;
    }
    this.panel.title = `Graph of ${graph.function}`;
    if (this.panel.webview.html === graph.html) {
      this.sendCursor();
    } else {
      this.panel.webview.html = graph.html;
    }
  }
}

const PLACEHOLDER = `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'">
<p>There is no function to draw yet.</p>`;

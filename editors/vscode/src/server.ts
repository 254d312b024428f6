// Starts, restarts and stops the server, and passes on what it says.

import * as vscode from "vscode";
import { LanguageClient, type RequestType, State } from "vscode-languageclient/node";

import { provideCompletionItem } from "./completion";
import { linkCode } from "./code-links";
import { HintPacer } from "./hint-pacer";
import { LANGUAGE, OUR_CAPABILITIES, STATUS, type Status } from "./protocol";
import { findServer } from "./server-path";

const PATH_SETTING = "tip.server.path";
const RESTART_DELAY_MILLISECONDS = 500;

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("TIP", { log: true });

  private readonly status = new vscode.EventEmitter<Status>();
  private readonly diagnostics = new vscode.EventEmitter<[vscode.Uri, vscode.Diagnostic[]]>();
  private readonly stateChange = new vscode.EventEmitter<void>();
  /** Fires when a document has been analysed, after an edit or a change of settings. */
  readonly onStatus = this.status.event;
  readonly onDiagnostics = this.diagnostics.event;
  readonly onStateChange = this.stateChange.event;

  private client: LanguageClient | undefined;
  /** Restarts wait for each other, so that two quick ones cannot leave two servers. */
  private lastRestart = Promise.resolve();
  private restartTimer: NodeJS.Timeout | undefined;
  private readonly hintPacer = new HintPacer();
  private readonly subscriptions = vscode.Disposable.from(
    this.log,
    this.hintPacer,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) {
        this.restartSoon();
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      this.restartSoon();
    }),
  );

  constructor(private readonly extensionFolder: string) {}

  get state(): State {
    return this.client?.state ?? State.Stopped;
  }

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A client that is not running refuses to stop, and then there is nothing left to do.
    await client?.dispose().catch(() => undefined);
    this.stateChange.fire();
  }

  /** The path of the program. If there is none, the user is told what to do about it. */
  locate(): string | undefined {
    const { workspace } = vscode;
    const setting = workspace.getConfiguration().get(PATH_SETTING, "").trim();
    const program = findServer({
      setting,
      extensionFolder: this.extensionFolder,
      trustedFolder: workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
      searchPath: process.env.PATH ?? "",
    });
    if (program === undefined) {
      void explainMissingServer(setting);
    }
    return program;
  }

  /** Gives `undefined` when there is no answer: no server runs, or an edit overtook the request. */
  async request<P, R>(type: RequestType<P, R, void>, params: P): Promise<R | undefined> {
    await this.lastRestart;
    try {
      return await this.client?.sendRequest<R>(type.method, params);
    } catch (error) {
      this.log.debug(`${type.method} got no answer: ${String(error)}`);
      return undefined;
    }
  }

  dispose(): void {
    clearTimeout(this.restartTimer);
    this.subscriptions.dispose();
  }

  /**
   * The client is about to tell the server of the same change, and shows an error if it is stopped
   * first. The delay also spares a message for each letter of a path that is being typed.
   */
  private restartSoon(): void {
    clearTimeout(this.restartTimer);
    this.restartTimer = setTimeout(() => void this.restart(), RESTART_DELAY_MILLISECONDS);
  }

  private async start(): Promise<void> {
    const command = this.locate();
    if (command === undefined) {
      return;
    }
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      LANGUAGE,
      "TIP",
      { command, args: ["--stdio"] },
      {
        documentSelector: [{ language: LANGUAGE }],
        // With these the first analysis is the right one. The server asks for later changes.
        initializationOptions: () => vscode.workspace.getConfiguration().get(LANGUAGE),
        outputChannel: this.log,
        middleware: {
          provideCompletionItem,
          provideInlayHints: (document, range, token, next) => {
            this.hintPacer.noteRequest(document);
            return next(document, range, token);
          },
          handleDiagnostics: (uri, diagnostics, next) => {
            diagnostics.forEach(linkCode);
            this.diagnostics.fire([uri, diagnostics]);
            // The old side of a diff would list its problems beside those of the file.
            next(uri, uri.scheme === "git" ? [] : diagnostics);
          },
        },
      },
    );
    client.registerFeature(OUR_CAPABILITIES);
    client.onNotification(STATUS, (status) => {
      this.status.fire(status);
    });
    client.onDidChangeState(() => {
      this.stateChange.fire();
    });
    this.client = client;
    // The client itself tells the user why a start failed.
    await client.start().catch(() => undefined);
  }
}

async function explainMissingServer(setting: string): Promise<void> {
  const message =
    setting === ""
      ? "The TIP server was not found. Run `cargo install --locked --path .` in a checkout of " +
        `tip-lsp and try again, or give the program's path in the setting ${PATH_SETTING}.`
      : `The TIP server was not found at ${setting}. Correct the setting ${PATH_SETTING}, or ` +
        "clear it to use the server inside the extension.";
  const choice = await vscode.window.showErrorMessage(message, "Open Setting", "Try Again");
  if (choice === "Open Setting") {
    await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("tip-lsp.restartServer");
  }
}

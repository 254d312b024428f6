// A terminal that holds one process and no shell, so that no file name is ever read as a command.

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

const NAME = "TIP Run";
const KEYS = { enter: "\r", backspace: "\x7f", interrupt: "\x03", endOfInput: "\x04" };

export interface Job {
  program: string;
  arguments: string[];
  /** Whether the user types its standard input. Otherwise that is empty. */
  takesTyping: boolean;
  folder: string;
  onEnd: () => void;
}

/** Replaces the terminal of the previous run. */
export function runInTerminal(job: Job): void {
  vscode.window.terminals.find((terminal) => terminal.name === NAME)?.dispose();
  const pty = new ProcessTerminal(job);
  const keepsFocusInEditor = !job.takesTyping;
  vscode.window.createTerminal({ name: NAME, pty, isTransient: true }).show(keepsFocusInEditor);
}

class ProcessTerminal implements vscode.Pseudoterminal {
  private readonly output = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.output.event;
  private child: ChildProcessWithoutNullStreams | undefined;
  private isAtMargin = true;
  /** What the user has typed since the last Enter. */
  private line = "";

  constructor(private readonly job: Job) {}

  open(): void {
    const { program, takesTyping, folder, onEnd } = this.job;
    this.remark([path.basename(program), ...this.job.arguments].join(" "));

    const env = { ...process.env, CLICOLOR_FORCE: "1" };
    const child = (this.child = spawn(program, this.job.arguments, { cwd: folder, env }));
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        this.print(text);
      });
    }
    // A program may end without reading all of its input.
    child.stdin.on("error", () => undefined);
    child.on("error", (error) => {
      this.remark(error.message);
    });
    child.on("close", (status) => {
      this.child = undefined;
      this.remark(status === null ? "Stopped." : `Ended with status ${status}.`);
      onEnd();
    });

    if (takesTyping) {
      this.remark("Type integers for `input` here. Ctrl+D ends them, and Ctrl+C stops the run.");
    } else {
      child.stdin.end();
    }
  }

  handleInput(text: string): void {
    // Arrows and function keys arrive as escape sequences.
    if (!text.startsWith("\x1b")) {
      for (const key of text) {
        this.press(key);
      }
    }
  }

  close(): void {
    this.child?.kill();
  }

  private press(key: string): void {
    if (key === KEYS.interrupt) {
      this.child?.kill();
    } else if (!this.child?.stdin.writable) {
      return;
    } else if (key === KEYS.endOfInput) {
      this.child.stdin.end(this.line);
    } else if (key === KEYS.enter || key === "\n") {
      this.child.stdin.write(`${this.line}\n`);
      this.line = "";
      this.print("\n");
    } else if (key === KEYS.backspace) {
      this.print(this.line === "" ? "" : "\b \b");
      this.line = this.line.slice(0, -1);
    } else if (/\s/.test(key)) {
      // A tab separates two integers. As a space it takes one column, which Backspace can erase.
      this.line += " ";
      this.print(" ");
    } else if (key >= " ") {
      this.line += key;
      this.print(key);
    }
  }

  /** Prints a line of our own, dimmed to set it apart from the program's. */
  private remark(text: string): void {
    this.print(`${this.isAtMargin ? "" : "\n"}\x1b[2m${text}\x1b[0m\n`);
  }

  private print(text: string): void {
    this.isAtMargin = text === "" ? this.isAtMargin : text.endsWith("\n");
    this.output.fire(text.replaceAll("\n", "\r\n"));
  }
}

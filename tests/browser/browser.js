// Opens what `tip-lsp graph` prints in Chromium, which has to be on the PATH.

import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BINARY = process.env.TIP_LSP ?? join(ROOT, "target/debug/tip-lsp");

const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/**
 * The graph of a program.
 * @param {string} source
 * @param {string} format
 * @param {string[]} flags
 */
export function graph(source, format, ...flags) {
  const options = /** @type {const} */ ({ encoding: "utf8", stdio: "pipe", maxBuffer: 64 << 20 });
  const words = ["graph", "-", "--format", format, ...flags];
  return execFileSync(BINARY, words, { ...options, input: source });
}

/** @param {string} name One of the manual's examples, such as `lectures/narrowing`. */
export function example(name) {
  return readFileSync(join(ROOT, `docs/examples/${name}.tip`), "utf8");
}

/** @param {string} name A file in the folder `programs`. */
export function program(name) {
  return readFileSync(new URL(`programs/${name}`, import.meta.url), "utf8");
}

/**
 * The answer of the language server to `tip/graph`.
 * @param {string} text
 * @param {object} params
 * @returns {Promise<string>}
 */
export async function askForGraph(text, params) {
  const server = spawn(BINARY, { stdio: ["pipe", "pipe", "inherit"] });
  /** @param {object} message */
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const textDocument = { uri: "untitled:a", languageId: "tip", version: 1, text };
  send({ id: 1, method: "initialize", params: { capabilities: {} } });
  let [received, hasAsked] = ["", false];
  for await (const chunk of server.stdout.setEncoding("utf8")) {
    received += chunk;
    if (!hasAsked) {
      send({ method: "textDocument/didOpen", params: { textDocument } });
      send({ id: 2, method: "tip/graph", params: { textDocument, ...params } });
      hasAsked = true;
    }
    const html = /"html":(".*?<\/html>\\n")/.exec(received)?.[1];
    if (html) {
      server.kill();
      return JSON.parse(html);
    }
  }
  throw new Error(`the server ended after saying ${received}`);
}

export async function startBrowser() {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: OFFLINE,
    // A reader has scroll bars, and they take room.
    ignoreDefaultArgs: ["--hide-scrollbars"],
  });
  const folder = mkdtempSync(join(tmpdir(), "tip-graph-"));
  /** @type {string[]} Exceptions, console messages and requests for anything but the page. */
  const complaints = [];
  let count = 0;
  /** @param {string} content A page or a drawing. Gives its address. */
  const save = (content) => {
    const path = join(folder, `${++count}.${content.startsWith("<svg") ? "svg" : "html"}`);
    writeFileSync(path, content);
    return pathToFileURL(path).href;
  };
  return {
    complaints,
    save,
    /**
     * @param {string} content A page or a drawing.
     * @param {import("playwright-core").BrowserContextOptions & {step?: number | string, state?: object}} options
     *   The `step` is what follows the `#` of a link. With a `state`, the page finds itself in a panel,
     *   which the global `editor` plays.
     */
    async open(content, { step, state, ...options } = {}) {
      const url = save(content);
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
      page.on("pageerror", (error) => complaints.push(error.message));
      page.on("console", (message) => complaints.push(message.text()));
      page.on("request", (request) => {
        const isThePage = request.isNavigationRequest() && request.url().startsWith(pathToFileURL(folder).href);
        if (!isThePage) complaints.push(request.url());
      });
      if (state) await page.addInitScript(playEditor, state);
      await page.goto(step === undefined ? url : `${url}#${step}`);
      return page;
    },
    /** Closes the pages that are open. */
    async clear() {
      for (const context of browser.contexts()) await context.close();
    },
    async stop() {
      await browser.close();
      rmSync(folder, { recursive: true });
    },
  };
}

/** @param {object} state */
function playEditor(state) {
  const editor = { state, messages: /** @type {object[]} */ ([]) };
  const api = {
    getState: () => editor.state,
    setState: (/** @type {object} */ newer) => (editor.state = newer),
    postMessage: (/** @type {object} */ message) => editor.messages.push(message),
  };
  Object.assign(globalThis, { editor, acquireVsCodeApi: () => api });
}

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
  if (!found) throw new Error(`none of ${names.join(", ")} is on the PATH`);
  return found;
}

// What a user does in VS Code, and what they see there. All knowledge of its DOM is in this file.

import type { FrameLocator, Locator, Page } from "playwright-core";

import type { Settings } from "./code-server";
import { eventually, expectText } from "./eventually";

/** How long one try of a key press gets to show its effect, before the key is pressed again. */
const ONE_TRY = { timeout: 5000 };

export class Workbench {
  private isConfigured = false;

  constructor(readonly page: Page) {}

  /** Opens a file from the Explorer. */
  async open(name: string): Promise<void> {
    await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
    await this.editor().locator(".view-line").first().waitFor();
  }

  /** Runs a command from the palette. */
  async command(title: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await this.quickInput().fill(`>${title}`, ONE_TRY);
      await this.choice(title).click(ONE_TRY);
    });
  }

  async pick(label: string): Promise<void> {
    await this.quickInput().fill(label);
    await this.choice(label).click();
  }

  async answer(title: string, text: string): Promise<void> {
    await this.page.locator(".quick-input-title", { hasText: title }).waitFor();
    await this.quickInput().fill(text);
    await this.page.keyboard.press("Enter");
  }

  async goTo(line: number, column: number): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Control+g");
      await this.quickInput().fill(`:${line}:${column}`, ONE_TRY);
      await this.page.locator(".quick-input-list").getByText(`line ${line}`).click(ONE_TRY);
    });
    await expectText(() => this.cursor(), `Ln ${line}, Col ${column}`);
  }

  type(text: string): Promise<void> {
    return this.page.keyboard.type(text);
  }

  press(key: string): Promise<void> {
    return this.page.keyboard.press(key);
  }

  /** Chooses from the quick fixes at the cursor. */
  async quickFix(title: string): Promise<void> {
    const item = this.page.locator(".action-widget .monaco-list-row", { hasText: title });
    await eventually(async () => {
      await this.press("Escape");
      await this.press("Control+.");
      await item.waitFor(ONE_TRY);
    });
    // The menu ignores the mouse until it has moved.
    await item.hover({ force: true });
    await item.click();
  }

  /** Replaces the workspace's settings. */
  async configure(settings: Settings): Promise<void> {
    const tab = this.page.locator(".tab", { hasText: "settings.json" });
    await this.command("Preferences: Open Workspace Settings (JSON)");
    await this.page.locator('.monaco-editor.focused[data-uri$="settings.json"]').waitFor();
    await this.press("Control+a");
    await this.page.keyboard.insertText(JSON.stringify(settings));
    await tab.and(this.page.locator(".dirty")).waitFor();
    await this.press("Control+s");
    await tab.and(this.page.locator(":not(.dirty)")).click({ button: "middle" });
    await tab.waitFor({ state: "detached" });
    this.isConfigured = Object.keys(settings).length > 0;
  }

  /** Restores the settings, discards every change and closes every editor. */
  async reset(): Promise<void> {
    if (this.isConfigured) {
      await this.configure({});
    }
    const tabs = this.page.locator(".tab");
    for (let count = await tabs.count(); count > 0; count--) {
      await this.command("View: Revert and Close Editor");
      await expectText(async () => String(await tabs.count()), String(count - 1));
    }
  }

  /** A line as it is drawn, with its hints. Lines count from 1. */
  async line(number: number): Promise<string> {
    const lines = await this.editor()
      .locator(".view-line")
      .evaluateAll((elements: HTMLElement[]) =>
        elements.sort((a, b) => a.offsetTop - b.offsetTop).map((element) => element.textContent),
      );
    return plain(lines[number - 1] ?? "");
  }

  /** The hover at the cursor, after asking for it. */
  async hover(): Promise<string> {
    await this.press("Escape");
    await this.command("Show or Focus Hover");
    // The tooltip of whatever the mouse rests on is a hover too, and appears in its own time.
    const hover = this.page.locator(".monaco-hover:not(.workbench-hover):visible");
    return plain(await hover.innerText(ONE_TRY));
  }

  /** The colour of the first token with this text. */
  colourOf(token: string): Promise<string> {
    const element = this.editor().getByText(token, { exact: true }).first();
    return element.evaluate((it) => getComputedStyle(it).color);
  }

  /** The characters that are marked as proved, in no particular order. */
  proofMarks(): Promise<string> {
    return plainText(this.editor().locator('.view-line [class*="TextEditorDecorationType"]'));
  }

  /** The labels in the menu of completions, if it is open. */
  suggestions(): Promise<string> {
    return this.textOf(".suggest-widget.visible .monaco-list-row .label-name");
  }

  /** What stands in the box that asks a question. */
  proposal(): Promise<string> {
    return this.quickInput().inputValue();
  }

  errorSquiggles(): Promise<number> {
    return this.editor().locator(".squiggly-error").count();
  }

  /** Follows the link that is the code of a problem in the list. */
  async followCode(code: string): Promise<void> {
    await this.command("View: Focus Problems (Errors, Warnings, Infos)");
    await this.page.locator(".markers-panel a", { hasText: code }).click();
  }

  /** Presses a button of a notification. */
  async accept(button: string): Promise<void> {
    await this.page.locator(".notifications-toasts").getByRole("button", { name: button }).click();
  }

  language(): Promise<string> {
    return this.textOf('[id="status.editor.mode"]');
  }

  indentGuides(group: number): Promise<number> {
    return this.editor(group).locator(".core-guide-indent").count();
  }

  /** How many pixels of the longest line in view lie beyond the right edge of its editor. */
  overhang(group: number): Promise<number> {
    return this.editor(group).evaluate((editor) => {
      const lines = [...editor.querySelectorAll(".view-line > span")];
      const ends = lines.map((line) => line.getBoundingClientRect().right);
      return Math.max(0, Math.max(...ends) - editor.getBoundingClientRect().right);
    });
  }

  cursor(): Promise<string> {
    return this.textOf('[id="status.editor.selection"]');
  }

  problems(): Promise<string> {
    return this.textOf(".markers-panel");
  }

  status(): Promise<string> {
    return this.textOf('[id="tip-lsp.tip-lsp.checks"]');
  }

  notifications(): Promise<string> {
    return this.textOf(".notifications-toasts");
  }

  tabs(): Promise<string> {
    return this.textOf(".tab");
  }

  terminal(): Promise<string> {
    return this.textOf(".terminal-wrapper.active .xterm-rows > div");
  }

  /** The text in view in a group of editors. The first has the number 0. */
  textIn(group: number): Promise<string> {
    return plainText(this.editor(group).locator(".view-line"));
  }

  webview(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Trusts the workspace, which ends Restricted Mode. */
  async trust(): Promise<void> {
    await this.command("Workspaces: Manage Workspace Trust");
    await this.page.getByRole("button", { name: /^Trust/ }).first().click();
  }

  editor(group = 0): Locator {
    return this.page.locator(".editor-group-container").nth(group).locator(".editor-instance");
  }

  private quickInput(): Locator {
    return this.page.locator(".quick-input-box input");
  }

  private choice(label: string): Locator {
    const labels = this.page.locator(".quick-input-list .label-name");
    return labels.getByText(label, { exact: true }).first();
  }

  private textOf(selector: string): Promise<string> {
    return plainText(this.page.locator(selector));
  }
}

async function plainText(elements: Locator): Promise<string> {
  return plain((await elements.allTextContents()).join("\n"));
}

/** The editor draws with no-break and hair spaces, and the tests do not care which. */
function plain(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

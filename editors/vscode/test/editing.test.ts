// The packaged extension in a real VS Code, with no settings of its own.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";

import { eventually, expectText } from "./support/eventually";
import { FIXTURES } from "./support/paths";
import { inVsCode } from "./support/suite";
import type { Workbench } from "./support/workbench";

/** A shell would split this name, expand it and run a part of it. */
const AWKWARD_NAME = "-it's $(echo é); & more.tip";

/** Its first hint is longer than the 43 characters at which VS Code would cut it. */
const WIDE = `f(first, second, third) {
  return first + second + third;
}
main() { return f(1000000, 2000000, 3000000); }`;

const test = inVsCode({
  prepare(folder) {
    fs.copyFileSync(path.join(FIXTURES, "fill.tip"), path.join(folder, AWKWARD_NAME));
    fs.writeFileSync(path.join(folder, "wide.tip"), WIDE);
    fs.writeFileSync(path.join(folder, "slide.tip"), "");
  },
});

test("a loop that fills an array shows hints, hover and a count of proofs", async (code) => {
  await code.open("fill.tip");
  await expectText(() => code.line(5), "while (i < 10) { i ∈ [0, 10]");
  await expectText(() => code.status(), "2 of 2 checks proved");

  await code.goTo(6, 8);
  await expectText(() => code.hover(), /i ∈ \[0, 9\]/);
});

test("changing < to <= brings out-of-bounds, and undo removes it", async (code) => {
  await overrun(code);
  await expectText(() => code.status(), "1 of 2 checks proved, 1 failing");
  await code.command("View: Focus Problems (Errors, Warnings, Infos)");
  await expectText(() => code.problems(), /`a` has 10 elements.*out-of-bounds/);

  await code.command("View: Focus First Editor Group");
  await code.press("Control+z");
  await expectText(() => code.problems(), /No problems have been detected/);
  await expectText(() => code.status(), "2 of 2 checks proved");
});

test("a quick fix repairs the guard", async (code) => {
  await overrun(code);
  await code.goTo(6, 6);
  await code.quickFix("to `i < 10`");
  await expectText(() => code.line(5), "while (i < 10) { i ∈ [0, 10]");
  await expectErrors(code, 0);
});

test("a slide's statements work as pasted, and can be formatted and wrapped", async (code) => {
  await code.open("slide.tip");
  await code.page.keyboard.insertText("y=0;x=7;x=x+1;\nwhile(input){x=7;x=x+1;y=y+1;}");
  await expectText(() => code.line(1), "y=0;x=7;x=x+1; x = 8");
  await code.command("Format Document");
  await expectText(() => code.line(6), "x = x + 1; x = 8");

  await code.goTo(1, 1);
  await code.quickFix("`main`");
  await expectText(() => code.line(1), "main() {");
});

test("picking a solver changes the hints with no edit", async (code) => {
  await code.open("nested.tip");
  await expectText(() => code.line(12), "return i; = 10");
  await code.command("TIP: Pick Solver");
  await code.pick("worklist");
  await expectText(() => code.line(12), "return i; ∈ [10, +∞]");

  await code.command("TIP: Pick Solver");
  await code.pick("hybrid");
  await expectText(() => code.line(12), "return i; = 10");
});

test("picking a solver says when a comment overrides it", async (code) => {
  await code.open("nested.tip");
  await code.goTo(1, 9);
  await code.type("solver=worklist ");
  await code.command("TIP: Pick Solver");
  await code.pick("hybrid");
  await expectText(() => code.notifications(), /nested\.tip keeps the solver worklist/);
});

test("proved accesses are marked on request, until they are no longer proved", async (code) => {
  await code.open("fill.tip");
  await expectText(() => code.status(), "2 of 2 checks proved");
  assert.equal(await code.proofMarks(), "");
  await code.command("TIP: Toggle Proof Marks");
  await expectText(() => code.proofMarks(), "[ ] [ ]");
  await code.goTo(5, 13);
  await code.type("=");
  await expectText(() => code.proofMarks(), "[ ]");
  await code.command("TIP: Toggle Proof Marks");
  await expectText(() => code.proofMarks(), "");
});

test("a long hint is drawn whole", async (code) => {
  await code.open("wide.tip");
  await expectText(() => code.line(1), /first = 1000000, second = 2000000, third = 3000000$/);
});

test("completion is not in the way of `else` or of a new name", async (code) => {
  await code.open("fill.tip");
  await code.goTo(4, 9);
  await code.type(" if (i) i = 1; else");
  await expectText(() => code.suggestions(), /^else/);
  await code.press("Enter");
  await expectText(() => code.cursor(), /^Ln 5,/);
  await code.type("fore");
  await expectText(() => code.suggestions(), /foreach/);

  await code.press("Escape");
  await code.goTo(2, 11);
  await code.type(", f");
  await code.press("Control+Space");
  await code.page.locator(".suggest-widget.visible", { hasText: "No suggestions" }).waitFor();
});

test("a `// tip:` comment completes a setting and then its value", async (code) => {
  await code.open("fill.tip");
  await code.goTo(1, 1);
  await code.press("Enter");
  await code.press("ArrowUp");
  await code.type("// tip: int-b");
  await expectText(() => code.suggestions(), "int-bits=");
  await code.press("Tab");
  await expectText(() => code.suggestions(), "unbounded 8 16 32 64");
});

test("settings apply at once", async (code) => {
  await code.open("fill.tip");
  await expectText(() => code.line(5), "while (i < 10) { i ∈ [0, 10]");
  await code.configure({ "tip.hints": ["returns"], "tip.intBits": "8" });
  await expectText(() => code.line(5), "while (i < 10) {");
  await expectText(() => code.status(), "4 of 4 checks proved");
});

test("the graph steps, and follows edits and the cursor", async (code) => {
  await code.open("lookup.sip");
  await code.goTo(7, 15);
  await code.command("TIP: Show Stepping Graph");
  await expectText(() => code.tabs(), /Graph of main/);
  const partOfPage = (selector: string) => () => code.webview().locator(selector).innerText();
  await expectText(partOfPage("#counter"), "result");
  await code.webview().getByRole("button", { name: "Start" }).click();
  await expectText(partOfPage("#counter"), /^step 0 /);

  await code.editor().click();
  // The elements of an array are forgotten after its last use.
  await code.goTo(13, 10);
  await code.type("#table + ");
  await code.goTo(7, 13);
  await code.type("55");
  await expectText(partOfPage("#source"), /\[555, 6, 7\]/);
  await expectText(partOfPage("#counter"), /^step 0 /);

  await code.webview().getByRole("button", { name: "Result" }).click();
  await expectText(partOfPage("#states"), /555/);
  await code.webview().getByLabel("domain").selectOption("sign");
  await expectText(partOfPage("#states"), /^(?![^]*555)[^]*\[1, \+∞\]/);
  await code.editor().click();
  await code.goTo(2, 3);
  await expectText(partOfPage("h1"), "twice");
});

test("the graph shows the cursor's line, and its menus keep the keyboard", async (code) => {
  await code.open("lookup.sip");
  await code.goTo(2, 3);
  await code.command("TIP: Show Stepping Graph");
  const partOfPage = (selector: string) => () => code.webview().locator(selector).innerText();
  await expectText(partOfPage("#place"), "point 1, line 2");
  await code.goTo(9, 3);
  await expectText(partOfPage("h1"), "main");
  await code.goTo(8, 3);
  await expectText(partOfPage("#place"), "point 2, line 8");

  // Each key brings a new page, whose own markup says which domain it is of.
  const domain = (): Promise<string> => code.webview().locator("#domain [selected]").innerText();
  await code.webview().locator("#badge").click();
  await code.webview().getByLabel("domain").press("ArrowDown");
  await expectText(domain, "interval");
  await expectText(() => code.webview().locator("select:focus").inputValue(), "interval");
  await code.press("ArrowDown");
  await expectText(domain, "zone");
});

test("the trace follows a change of solver", async (code) => {
  await code.open("nested.tip");
  await code.command("TIP: Show Solver Trace");
  await expectText(() => code.textIn(1), /solver=hybrid.*widen/);
  await code.configure({ "tip.solver": "round-robin" });
  await expectText(() => code.textIn(1), /solver=round-robin/);
});

test("the trace has the whole width, no guides, and leaves the graph in view", async (code) => {
  await code.open("nested.tip");
  await code.command("TIP: Show Stepping Graph");
  await expectText(() => code.tabs(), /Graph of main/);
  await code.command("TIP: Show Solver Trace");
  await expectText(() => code.textIn(2), /step line point.* operator i j/);
  assert.deepEqual([await code.overhang(2), await code.indentGuides(2)], [0, 0]);
  await code.webview().locator("#counter").waitFor();

  await code.command("TIP: Show Solver Trace");
  await expectText(() => code.tabs(), "nested.tip Graph of main main.trace");
});

test("the code of a problem is a link to its explanation", async (code) => {
  const page = (): Promise<string> => code.webview().locator("body").innerText();
  await overrun(code);
  await code.followCode("out-of-bounds");
  await expectText(page, /An index must be at least 0/);
  await code.page.locator(".tab", { hasText: "Preview" }).click({ button: "middle" });
  await code.command("TIP: Explain a Code");
  await code.pick("arity");
  await expectText(page, /more or fewer arguments/);
  await code.command("View: Toggle Panel Visibility");
});

test("a missing return is no error until the writing goes on elsewhere", async (code) => {
  await code.open("slide.tip");
  await code.type("main() {\noutput 6 * 7;");
  await code.page.locator(".squiggly-info").waitFor();
  await expectErrors(code, 0);
  await code.press("Control+End");
  await code.type("\nf() {\nreturn 1;");
  await expectErrors(code, 1);
});

test("formatting says why it leaves a function", async (code) => {
  await code.open("slide.tip");
  await code.page.keyboard.insertText("main(){return 1+;}");
  await expectErrors(code, 1);
  await code.command("Format Document");
  await expectText(() => code.notifications(), /`main` was not formatted.*expected an expression/);
});

test("a tab separates two inputs", async (code) => {
  await code.open("slide.tip");
  await code.page.keyboard.insertText("main() { return input * 100 + input; }");
  await code.command("TIP: Run File");
  await expectText(() => code.terminal(), /input>$/);
  await code.type("3");
  await code.press("Tab");
  await code.type("4\n");
  await expectText(() => code.terminal(), /result: 304 /);
});

test("a command offers to make an untitled buffer TIP", async (code) => {
  await code.command("File: New Untitled Text File");
  await expectText(() => code.language(), "Plain Text");
  await code.page.keyboard.insertText("main(n) { return 6 * n; }");
  await code.command("TIP: Run File");
  await code.accept("Treat It as TIP");
  await code.answer("Run main(n)", "7");
  await expectText(() => code.terminal(), /result: 42 /);
  await expectText(() => code.language(), "TIP");
});

test("the list of languages has SIP", async (code) => {
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("SIP");
  await expectText(() => code.status(), "Nothing to prove");
  await code.page.keyboard.insertText("main() { return #[3 of 0]; }");
  await expectText(() => code.line(1), /= 3$/);
});

test("running asks for arguments and inputs, and remembers the arguments", async (code) => {
  await code.open("lookup.sip");
  await expectText(() => code.status(), /checks? proved/);
  await code.command("TIP: Run File");
  await code.answer("Run main(offset)", "-21");
  await expectText(() => code.terminal(), /lookup\.sip -21 Type integers.* input>$/);
  await code.type("five\n");
  await expectText(() => code.terminal(), /`five` is not an integer\. Try again\. input>$/);
  await code.type("59");
  await code.press("Backspace");
  await code.press("Enter");
  await expectText(() => code.terminal(), /input> 5 output: -42 result: 105 Ended with status 0/);

  await code.command("TIP: Run File");
  await expectText(() => code.proposal(), "-21");
  await code.press("Escape");
});

test("an output appears while the program runs, and stays after Ctrl+C", async (code) => {
  await code.open("fill.tip");
  await code.goTo(4, 9);
  await code.type(" output 77; while (true) i = 0;");
  await code.command("TIP: Run File");
  await expectText(() => code.terminal(), /output: 77$/);
  await code.press("Control+c");
  await expectText(() => code.terminal(), /output: 77 Stopped\.$/);
});

test("a witness runs again from the palette and from the quick fixes", async (code) => {
  const failure = /lookup\.sip 4 input> 3 output: 8 error: index 3 is outside .*status 1/;
  await code.open("lookup.sip");
  await expectErrors(code, 1);
  await code.command("TIP: Run with Failing Input");
  await expectText(() => code.terminal(), failure);

  await code.command("Terminal: Kill All Terminals");
  await expectText(() => code.terminal(), "");
  await code.editor().click();
  await code.goTo(11, 14);
  await code.quickFix("Run with the failing input");
  await expectText(() => code.terminal(), failure);
});

test("a file's name never meets a shell", async (code) => {
  await code.open(AWKWARD_NAME);
  await expectText(() => code.line(9), "return i; = 10");
  await code.command("TIP: Run File");
  await expectText(() => code.terminal(), /more\.tip .* 10 Ended with status 0/);
});

test("an untitled buffer is indented, commented, coloured, analysed and run", async (code) => {
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("TIP");
  await expectText(() => code.status(), "Nothing to prove");
  await code.type("main() {\nreturn 6 * 7;");
  await expectText(() => code.line(2), "return 6 * 7; = 42");
  await expectText(() => code.cursor(), "Ln 2, Col 18");
  assert.notEqual(await code.colourOf("return"), await code.colourOf("6"));

  await code.press("Control+/");
  await expectText(() => code.line(2), "// return 6 * 7;");
  await code.press("Control+/");
  await code.command("TIP: Run File");
  await expectText(() => code.terminal(), /Untitled-1 .* 42 Ended with status 0/);
});

test("a snippet leaves the cursor where the next word goes", async (code) => {
  await code.open("fill.tip");
  await code.goTo(4, 9);
  await code.press("Enter");
  await code.command("Snippets: Insert Snippet");
  await code.pick("assert");
  await expectText(() => code.line(5), /^if \(not \(condition\)\) error 1;/);
  await code.type("#a == 10");
  await expectText(() => code.line(5), "if (not (#a == 10)) error 1; ✓ never");
});

test("a missing server gets a message, until the setting is cleared", async (code, session) => {
  await code.open("fill.tip");
  await code.configure({ "tip.server.path": path.join(session.folder, "absent") });
  await expectText(() => code.notifications(), /not found at .*absent\. Correct the setting/);
  await expectText(() => code.status(), "TIP stopped");

  await code.configure({});
  await expectText(() => code.status(), "2 of 2 checks proved");
  await expectText(() => code.line(9), "return i; = 10");
});

/** Opens the loop that fills an array, and makes it go one step too far. */
async function overrun(code: Workbench): Promise<void> {
  await code.open("fill.tip");
  await code.goTo(5, 13);
  await code.type("=");
  await expectErrors(code, 1);
}

function expectErrors(code: Workbench, count: number): Promise<void> {
  return eventually(async () => {
    assert.equal(await code.errorSquiggles(), count);
  });
}

import assert from "node:assert/strict";
import { Scratch } from "../scratch.ts";
import { session } from "./session.ts";
import { eventually } from "./workbench.ts";

const step = session(new Scratch());

step("a document follows an unsaved edit of its schema", async (code) => {
  await code.open("example.xml");
  await code.open("party.xsd");
  await code.typeAt(4, 29, "s");
  await code.expectProblems(/^example\.xml error .*`<name>`.*content\[Ln 4,.* \| order\.xsd/);
  await code.revert();
  await code.expectProblems();
});

step("a code action opens a sample, which is validated", async (code) => {
  await code.open("order.xsd");
  await code.goTo(3, 20);
  await code.runUntil("Quick Fix...", code.page.locator(".action-widget .focused", { hasText: "Open a sample" }));
  await code.page.keyboard.press("Enter");
  await code.expectActive("order-1.xml");
  await code.page.keyboard.press("End");
  await code.page.keyboard.type("text");
  await code.expectProblems(/^order-1\.xml error .*content/);
  await code.run("View: Revert and Close Editor");
  await code.expectProblems();
});

step("the diagram follows the cursor and edits, and a click goes to the particle", async (code) => {
  await code.open("order.xsd");
  await code.goTo(5, 8);
  await code.run("Hedgerow: Show Diagram of Content Model");
  const diagram = code.webview();
  await diagram.locator(".particle", { hasText: "customer" }).waitFor();
  await code.typeAt(7, 47, ' minOccurs="0"');
  await diagram.locator(".competing").nth(1).waitFor();
  await code.goTo(14, 12);
  await diagram.locator(".particle", { hasText: "name" }).first().click();
  await code.expectActive("party.xsd");
  await code.statusBar("Ln 4,").waitFor();
  await diagram.locator(".particle.current", { hasText: "name" }).waitFor();
  await diagram.locator(".particle", { hasText: "account" }).waitFor();
});

step("the diagram takes the colours of the theme", async (code) => {
  const colour = (selector: string, property: string) =>
    code
      .webview()
      .locator(selector)
      .first()
      .evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);
  await eventually(async () => {
    const expected = await code.editor.first().evaluate((element) => getComputedStyle(element).color);
    assert.equal(await colour(".particle text", "fill"), expected);
  });
});

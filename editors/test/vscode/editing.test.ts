import assert from "node:assert/strict";
import { Scratch } from "../scratch.ts";
import { session } from "./session.ts";
import { eventually, type Workbench } from "./workbench.ts";

const step = session(new Scratch());

/** Makes the first of two `note` elements optional. */
async function typeConflict(code: Workbench): Promise<void> {
  await code.open("order.xsd");
  await code.typeAt(7, 47, ' minOccurs="0"');
  await code.expectProblems(/^order\.xsd error .*`<note>`.*upa\[Ln 8,.* \| order\.xsd.*Ln 7,/);
}

step("a conflict appears once on typing, with its related place", async (code) => {
  await typeConflict(code);
  await code.editor.locator(".squiggly-error").waitFor();
});

step("the conflict clears", async (code) => {
  await code.revert();
  await code.expectProblems();
});

step("hover shows the content model", async (code) => {
  await code.goTo(11, 27);
  await code.runUntil(
    "Show or Focus Hover",
    code.editor.locator(".monaco-hover", { hasText: "name, phone, phone?, account" }),
  );
  await code.page.keyboard.press("Escape");
});

step("editing a base type updates another open file", async (code) => {
  await code.open("party.xsd");
  await code.typeAt(5, 48, ' minOccurs="0"');
  await code.expectProblems(/^order\.xsd error .*`<phone>`.*upa\[Ln 15,.* \| party\.xsd.*Ln 5,/);
  await code.revert();
  await code.expectProblems();
});

step("completion offers a type with its prefix", async (code) => {
  await code.goTo(4, 37);
  for (let left = "xs:string".length; left > 0; left -= 1) await code.page.keyboard.press("Delete");
  await code.page.keyboard.type("xs:tok");
  await code.runUntil("Trigger Suggest", code.editor.locator(".suggest-widget .focused", { hasText: "xs:token" }));
  await code.page.keyboard.press("Enter");
  await code.expectLine(4, '<xs:element name="name" type="xs:token"/>');
  await code.revert();
});

step("the compact syntax is coloured, commented and checked", async (code) => {
  await code.open("cards.rnc");
  await code.statusBar("RELAX NG Compact").waitFor();
  await eventually(async () => {
    const colours = await Promise.all(
      ["start", "cards", "xsd:ID"].map((word) =>
        code.editor.locator(".view-line").getByText(word, { exact: true }).getAttribute("class"),
      ),
    );
    assert.equal(new Set(colours).size, 3);
  });
  await code.goTo(3, 1);
  await code.run("Toggle Line Comment");
  await code.expectLine(3, "# card = element card { attribute id { xsd:ID }, text }");
  await code.expectProblems(/^cards\.rnc error .*`card`.*unresolved.*Ln 2,/);
  await code.revert();
  await code.expectProblems();
});

step("a quick fix repairs a conflict", async (code) => {
  await typeConflict(code);
  await code.goTo(8, 10);
  const fix = code.page.locator(".action-widget .monaco-list-row.focused", { hasText: "note, note?" });
  await code.runUntil("Quick Fix...", fix);
  await code.page.keyboard.press("Enter");
  await code.expectLine(7, '<xs:element name="note" type="xs:string"/>');
  await code.expectLine(8, '<xs:element name="note" type="xs:string" minOccurs="0"/>');
  await code.expectProblems();
});

step("definition crosses files", async (code) => {
  await code.open("order.xsd");
  await code.goTo(13, 29);
  await code.run("Go to Definition");
  await code.expectActive("party.xsd");
  await code.statusBar("Ln 2,").waitFor();
});

step("rename edits two files", async (code) => {
  await code.goTo(2, 27);
  const input = code.editor.locator("input.rename-input");
  await code.runUntil("Rename Symbol", input);
  await input.fill("Person");
  await input.press("Enter");
  await code.expectLine(2, '<xs:complexType name="Person">');
  await code.open("order.xsd");
  await code.expectLine(13, '<xs:extension base="Person">');
  await code.expectProblems();
});

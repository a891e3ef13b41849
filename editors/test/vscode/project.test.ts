import { Scratch } from "../scratch.ts";
import { session } from "./session.ts";

const scratch = new Scratch();
const configure = (settings: object) => scratch.write("workspace/.vscode/settings.json", JSON.stringify(settings));
const sectionModule = '<!ENTITY % section PUBLIC "-//Example//ELEMENTS Section//EN" "absent.mod">';

// Only the catalog leads this root to the module, and only this root makes the module ambiguous.
scratch.write("workspace/books/book.dtd", `<!ENTITY % opening "para">\n${sectionModule}\n%section;\n`);
scratch.write(
  "workspace/books/entities.xml",
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
     <public publicId="-//Example//ELEMENTS Section//EN" uri="section.mod"/>
   </catalog>`,
);
scratch.write("workspace/hedgerow.toml", 'xsd-version = "1.1"\n');
configure({});

const step = session(scratch);
const catalogs = { "xml.catalogs": ["books/entities.xml", "absent.xml"] };
const conflict = (severity: string) => new RegExp(`^section\\.mod ${severity} .*upa\\[Ln 2,`);

step("hedgerow.toml starts the server, which uses the catalogs of xml.catalogs that exist", async (code) => {
  await code.expectProblems(/^book\.dtd error .*absent\.mod/);
  configure(catalogs);
  await code.expectProblems(conflict("error"));
});

step("the status bar shows root, version and class, and no default hides hedgerow.toml", async (code) => {
  await code.open("party.xsd");
  await code.statusBar(/order\.xsd · XSD 1\.1 · (local|single-type)/).waitFor();
  await code.open("letter.xml");
  await code.statusBar("order.xsd").waitFor({ state: "hidden" });
});

step("a setting wins over hedgerow.toml until it is removed", async (code) => {
  await code.open("party.xsd");
  configure({ ...catalogs, "hedgerow.xsdVersion": "1.0", "hedgerow.severity": { upa: "warning" } });
  await code.statusBar("XSD 1.0").waitFor();
  await code.expectProblems(conflict("warning"));
  configure(catalogs);
  await code.statusBar("XSD 1.1").waitFor();
  await code.expectProblems(conflict("error"));
});

step("a module's chosen root outlasts the server and the window", async (code) => {
  await code.open("section.mod");
  await code.statusBar(/\.dtd \+1 · DTD/).click();
  await code.pick("books/book.dtd");
  await code.statusBar("book.dtd · DTD").waitFor();
  await code.run("Hedgerow: Choose Root for This File");
  await code.pick("books/article.dtd");
  await code.expectProblems();

  await code.run("Hedgerow: Choose Root for This File");
  await code.pick("books/book.dtd");
  await code.expectProblems(conflict("error"));
  await code.reload();
  await code.open("section.mod");
  // A server that had not been told would name the first root, article.dtd.
  await code.statusBar("book.dtd · DTD").click();
  await code.pick("All roots");
  await code.statusBar(/\.dtd \+1 · DTD/).waitFor();
});

// The table of folders in docs/architecture.md is the rule for imports.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { expect, test } from "vitest";

const ROWS = [
  ...readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `src\/([\w/]+)` \|.*\| ([^|]*) \|$/gm),
];
const FOLDERS = ROWS.map(([, folder]) => folder);
const SOURCES = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && file.includes("/"));

/** The innermost folder of the table; the entry points for a file that is in none. */
const folderOf = (file) =>
  FOLDERS.filter((folder) => file.startsWith(`${folder}/`)).sort((a, b) => b.length - a.length)[0] ?? "entry";

function importsOf(file) {
  const found = [...readFileSync(`src/${file}`, "utf8").matchAll(/(?:from |import\()"(\.[^"]*)"/g)];
  return found.map(([, path]) => join(dirname(file), path)).filter((path) => !path.startsWith(".."));
}

test("every folder of the source is in the table", () =>
  expect(SOURCES.filter((file) => folderOf(file) === "entry")).toEqual([]));

test.each(ROWS.map(([, folder, rule], row) => [folder, rule, row]))("%s imports: %s", (folder, rule, row) => {
  const named = [...rule.matchAll(/`([\w/]+)`/g)].map(([, name]) => name);
  const above = [...FOLDERS.slice(0, row), ...(row > FOLDERS.indexOf("engine") ? ["entry"] : [])];
  const allowed = [
    folder,
    "base",
    ...above.filter((other) => rule.startsWith("All above") !== named.includes(other)),
  ];
  const crossings = SOURCES.filter((file) => folderOf(file) === folder).flatMap((file) =>
    importsOf(file).flatMap((path) => (allowed.includes(folderOf(path)) ? [] : `${file} imports ${path}`)),
  );
  expect(crossings).toEqual([]);
});

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));

/** Every folder here is a release. */
export const RELEASES = readdirSync(HERE, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** It has only the files that the README marks. Any other release that lacks a file fails. */
export const FIRST = "88de199";
export const LATER_RELEASES = RELEASES.filter((release) => release !== FIRST);

export const folderOf = (release) => join(HERE, release);
export const storedBytes = (release, name) => readFileSync(join(HERE, release, name));
export const storedText = (release, name) => storedBytes(release, name).toString();
export const storedJson = (release, name) => JSON.parse(storedText(release, name));

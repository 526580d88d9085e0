import { describe, test } from "vitest";
import { commandIn, named } from "./commands.ts";
import { LATER_RELEASES, storedJson } from "./stored.ts";

describe.each(LATER_RELEASES)("%s", (release) => {
  const { files, commands } = storedJson(release, "commands.json");
  test.each(named(commands))("mlmc %s", (_, command) => commandIn(release, files).expectAsStored(command));
});

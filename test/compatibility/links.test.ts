import { describe, expect, test } from "vitest";
import { box, downloaded, ended, numberIn, rowsOf, shown, useSite } from "../app/site.ts";
import { expectSameValue } from "./same.ts";
import { RELEASES, storedJson } from "./stored.ts";

const open = useSite();

const contentOf = (hash) => JSON.parse(Buffer.from(hash.split("/")[2], "base64url").toString());
const exported = async (page) =>
  JSON.parse(await downloaded(page, page.locator(".summary").getByText("JSON", { exact: true })));

/** The stored value and the shown one each have an error of up to epsilon. */
const expectValueOf = ({ value, epsilon }, now) =>
  expectSameValue({ value: now, rmse: epsilon }, { value, rmse: epsilon });

describe.each(RELEASES)("%s", (release) => {
  const links = storedJson(release, "links.json");

  test.each(links.filter(({ page }) => page !== "lab"))(
    "stored link %$ to the $page opens and prices its whole job",
    async (link) => {
      const page = await open(link.hash);
      expect(await ended(page)).toMatch(/^Converged/);
      expectValueOf(link, await shown(page, "#value"));
      // A page that cannot read a link says so here, and goes on to price a job of its own.
      expect(await page.locator("#page-problem").isVisible()).toBe(false);
      expect(await exported(page)).toMatchObject(contentOf(link.hash));
    },
  );

  test.each(links.filter(({ page }) => page === "lab"))(
    "stored link %$ to the lab opens with its settings and its methods",
    async (link) => {
      const content = contentOf(link.hash);
      const { job, overlay, levels = 6, samples = 100_000 } = content;
      const methods = [job.method ?? {}, ...(overlay ? [overlay] : [])];
      const page = await open(link.hash);
      expect(await ended(page)).toMatch(/^Finished/);
      expect(await box(page, "Levels").inputValue()).toBe(String(levels));
      const rows = await rowsOf(page, "#summary");
      expect(rows).toHaveLength(methods.length);
      for (const [, , , , , price] of rows) expectValueOf(link, numberIn(price));
      expect(await exported(page)).toMatchObject({
        ...content,
        methods: methods.map((method) => ({
          convergence: { method, levels: Array(levels + 1).fill({ samples }) },
        })),
      });
    },
  );
});

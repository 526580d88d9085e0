import { dirname, join } from "node:path";
import { type Host, remoteHost, script } from "./host.ts";

/** WebGPU needs a secure origin. Playwright answers for this one, so no server runs. */
const ORIGIN = "http://localhost";

export async function openChromium(suite: string): Promise<Host> {
  const browser = await (await script("browser")).launchBrowser();
  try {
    const page = await browser.newPage();
    await page.route(`${ORIGIN}/**`, (route) => {
      const { pathname } = new URL(route.request().url());
      return pathname.endsWith(".js")
        ? route.fulfill({ path: join(dirname(suite), pathname) })
        : route.fulfill({ contentType: "text/html", body: '<script type="module" src="main.js"></script>' });
    });
    const devTools = await page.context().newCDPSession(page);
    await page.exposeFunction("liveHeap", async () => {
      await devTools.send("HeapProfiler.collectGarbage");
      const { usedSize, backingStorageSize = 0 } = await devTools.send("Runtime.getHeapUsage");
      return usedSize + backingStorageSize;
    });
    await page.goto(`${ORIGIN}/`);
    await devTools.send("Performance.enable", { timeDomain: "threadTicks" });
    return {
      ...(await remoteHost(`Chromium ${browser.version()}`, (request) =>
        page.evaluate((text) => probe(text), request),
      )),
      async threadSeconds() {
        const { metrics } = await devTools.send("Performance.getMetrics");
        return metrics.find(({ name }) => name === "ThreadTime")?.value ?? NaN;
      },
      close: () => browser.close(),
    };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

// The package as a user gets it: packed, and installed in an empty folder.
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright";
import { build, createServer as createViteServer } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../../scripts/browser.mjs";
import { freePort } from "../../scripts/redis.mjs";
import { CALL, missOf, ROOT, run } from "../cli/mlmc.ts";
import { samplesIn } from "../docs/pages.ts";

const folder = mkdtempSync(join(tmpdir(), "mlmc-installed-"));
const JOB = JSON.stringify(CALL);
const write = (name, text) => writeFileSync(join(folder, name), text);

async function succeed(command, options = {}) {
  const outcome = await run(command, { cwd: folder, ...options });
  expect(outcome.status, outcome.stdout + outcome.stderr).toBe(0);
  return outcome;
}

function expectPriced({ value, backend }, kind) {
  expect(backend.kind).toBe(kind);
  expect(missOf(value)).toBeLessThan(3.5);
}

const command = (backend) =>
  succeed([join(folder, "node_modules/.bin/mlmc"), "price", "-", "--json", "--backend", backend], {
    input: JOB,
  });

/** The script neither destroys an engine nor calls exit. */
async function nodeScript(backend) {
  write(
    "script.js",
    `import { price } from "mlmc-webgpu"; console.log(JSON.stringify(await price(${JOB}, { backend: "${backend}" })));`,
  );
  return JSON.parse((await succeed([process.execPath, "script.js"])).stdout);
}

let packed = [];
beforeAll(async () => {
  const { stdout } = await succeed(["npm", "pack", "--json", "--pack-destination", folder], { cwd: ROOT });
  const [{ filename, files }] = JSON.parse(stdout);
  packed = files.map(({ path }) => path);
  write("package.json", '{ "type": "module" }');
  await succeed(["npm", "install", "--prefer-offline", "--no-audit", `./${filename}`]);
});
afterAll(() => rmSync(folder, { recursive: true }));

test("it holds the build, the manual and the examples, and no source", () => {
  expect(packed).toEqual(expect.arrayContaining(["LICENSE", "dist/job.schema.json", "examples/book.csv"]));
  expect(
    packed.filter((path) => !/^(dist\/\w|docs\/|examples\/|LICENSE|README|package.json)/.test(path)),
  ).toEqual([]);
});

test("without BullMQ, a queue says what to install", async () => {
  const words = ["price", "-", "--queue", `redis://127.0.0.1:${await freePort()}`];
  expect(await run(["node_modules/.bin/mlmc", ...words], { cwd: folder, input: JOB })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*npm install bullmq ioredis\n$/),
  });
});

describe("without the package webgpu", () => {
  test("the command runs on the CPU, and says how to get the GPU", async () => {
    const { stdout, stderr } = await command("auto");
    expectPriced(JSON.parse(stdout), "cpu");
    expect(stderr).toContain("npm install webgpu");
    const insisting = await run(["node_modules/.bin/mlmc", "price", "-", "--backend", "gpu"], {
      cwd: folder,
      input: JOB,
    });
    expect(insisting).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*npm install webgpu\n$/),
    });
  });

  test("a Node script exits by itself", async () => expectPriced(await nodeScript("auto"), "cpu"));

  test("the manual's script prices a book", async () => {
    const [sample] = samplesIn("docs/books.md", "js");
    write("book.js", sample);
    const cwd = join(folder, "node_modules/mlmc-webgpu");
    const { stdout } = await succeed([process.execPath, join(folder, "book.js")], { cwd });
    expect(stdout).toMatch(/^call,Flow,.*,10\.\d+,/m);
  });

  test.each([
    ["README.md", 0, /^5\.5\d* 0\.0\d+ -0\.3\d+ \[\]/],
    ["docs/api.md", 0, /^16\.\d+\n10\.\d+\n[56]\.\d+\n[12]\.\d+\n$/],
    ["docs/api.md", 1, /^0\.3[23]\d* 0\.000\d+/],
  ])("the script in %s, number %d, runs as written", async (page, index, output) => {
    write("sample.js", samplesIn(page, "js")[index]);
    expect((await succeed([process.execPath, "sample.js"])).stdout).toMatch(output);
  });

  test.each(samplesIn("docs/jobs.md", "json"))(
    "the manual's job %# converges with no warning",
    async (input) => {
      const { stdout } = await succeed(["node_modules/.bin/mlmc", "price", "-", "--json"], { input });
      expect(JSON.parse(stdout)).toMatchObject({ converged: true, warnings: [] });
    },
  );

  test("the entries share their error class, and the schema resolves", async () => {
    write(
      "entries.js",
      `import { createRequire } from "node:module";
      import { MlmcError } from "mlmc-webgpu";
      import { readBook } from "mlmc-webgpu/book";
      try { readBook(""); } catch (error) { console.log(error instanceof MlmcError); }
      console.log(createRequire(import.meta.url)("mlmc-webgpu/job.schema.json").required.join());`,
    );
    expect((await succeed([process.execPath, "entries.js"])).stdout).toBe("true\nmodel,payoff,maturity\n");
  });

  test.each([
    ["a page", ["--module", "preserve", "--lib", "es2023,dom"]],
    [
      "Node",
      [
        "--module",
        "nodenext",
        "--lib",
        "es2023",
        "--types",
        "node",
        "--typeRoots",
        join(ROOT, "node_modules/@types"),
      ],
    ],
  ])("its types serve %s", async (_, flags) => {
    write(
      "typed.ts",
      `import { createEngine, type Job, price } from "mlmc-webgpu";
      import { priceBook, readBook, writeBook } from "mlmc-webgpu/book";
      import { connectQueue, runWorker } from "mlmc-webgpu/queue";
      await priceBook(await connectQueue(""), readBook(""));
      await runWorker("", await createEngine(), { lockSeconds: 60 });
      const job: Job = ${JOB};
      export const value: number = (await price(job, { backend: "gpu" })).value;
      export const text: string = writeBook(readBook(""), await priceBook(await createEngine(), readBook("")));
      export const delta: number = (await price({ ...job, greeks: ["delta"] })).greeks.delta.value;
      const frozen = { ...job, greeks: ["delta"], model: { type: "clark-cameron", initial: [1, 1] } } as const;
      await (await createEngine()).priceAll([frozen]);
      (await (await createEngine()).price(frozen)).greeks.delta;
      // @ts-expect-error
      (await price(job)).greeks.delta;
      // @ts-expect-error
      await price({ ...job, payoff: { type: "european", option: "cal", strike: 1 } });
      // @ts-expect-error
      (await price(job)).valeu;`,
    );
    await succeed([
      join(ROOT, "node_modules/.bin/tsc"),
      "--noEmit",
      "--strict",
      "--target",
      "es2023",
      ...flags,
      "typed.ts",
    ]);
  });
});

describe("with the package webgpu", () => {
  beforeAll(() => symlinkSync(join(ROOT, "node_modules/webgpu"), join(folder, "node_modules/webgpu")));

  test("the command runs on WebGPU", async () =>
    expectPriced(JSON.parse((await command("gpu")).stdout), "gpu"));
  test("a Node script exits by itself", async () => expectPriced(await nodeScript("gpu"), "gpu"));
});

describe("in a browser", () => {
  const pageOf = (
    entry,
    backends = ["gpu", "cpu"],
  ) => `<!doctype html><link rel="icon" href="data:,"><script type="module">
    import { price } from "${entry}";
    window.results = Promise.all(${JSON.stringify(backends)}.map((backend) => price(${JOB}, { backend })));</script>`;
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function expectPagePrices(url, backends = ["gpu", "cpu"]) {
    const page = await browser.newPage();
    await page.goto(url);
    const results = await page.evaluate(() => window.results);
    for (const [i, backend] of backends.entries()) expectPriced(results[i], backend);
  }

  /** Serves files as they are, and gives all that the page fetched. */
  async function expectServedPagePrices(root, name, backends?) {
    const fetched = [];
    const server = createServer(({ url }, response) => {
      const body = readFileSync(join(root, url));
      fetched.push(body);
      response.setHeader("content-type", url.endsWith(".js") ? "text/javascript" : "text/html").end(body);
    });
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    await expectPagePrices(`http://127.0.0.1:${server.address().port}/${name}`, backends).finally(() =>
      server.close(),
    );
    return fetched;
  }

  async function servePlainPage(backends) {
    write("plain.html", pageOf("./node_modules/mlmc-webgpu/dist/index.js", backends));
    return expectServedPagePrices(folder, "plain.html", backends);
  }

  test("a page that prices on its GPU loads under 150 kB, gzipped", async () => {
    const files = await servePlainPage(["gpu"]);
    expect(files.reduce((sum, file) => sum + gzipSync(file).length, 0)).toBeLessThan(150_000);
  });

  test("a plain module script prices on both back ends, and loads no code for Node or books", async () => {
    const files = await servePlainPage(["gpu", "cpu"]);
    expect(files.join("").match(/["'`]node:\w+|process\.env|VK_ICD|papa\b/gi)).toBeNull();
  });

  test("a Vite page works in development and when built", async () => {
    write("index.html", pageOf("mlmc-webgpu"));
    const config = {
      root: folder,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    };
    const server = await (await createViteServer(config)).listen();
    await expectPagePrices(server.resolvedUrls.local[0]).finally(() => server.close());
    await build(config);
    await expectServedPagePrices(join(folder, "dist"), "index.html");
  });
});

import { Redis } from "ioredis";
import { connectQueue, runWorker } from "mlmc-webgpu/queue";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startRedis } from "../../scripts/redis.mjs";
import { run } from "../cli/mlmc.ts";
import { commandIn, named } from "./commands.ts";
import { cpuEngine } from "./engine.ts";
import { compilePrograms, DONE } from "./programs.ts";
import { expectSameOutcomes } from "./same.ts";
import { LATER_RELEASES, storedJson } from "./stored.ts";

const PATIENCE_MS = 30_000;

const engine = await cpuEngine();

/** A new Redis that holds what these commands write. */
async function redisWith(commands = []) {
  const server = await startRedis();
  const redis = new Redis(server.url);
  onTestFinished(() => {
    redis.disconnect();
    return server.stop();
  });
  for (const command of commands) await redis.call(...command);
  return { ...server, redis };
}

/** With no worker listening, a client can give only what is stored. */
async function storedOutcomes(url, jobs) {
  const queue = await connectQueue(url);
  onTestFinished(() => queue.close());
  return queue.priceAll(jobs, { signal: AbortSignal.timeout(PATIENCE_MS) });
}

describe.each(LATER_RELEASES)("%s", (release) => {
  const { jobs, submitted, answered, outcomes } = storedJson(release, "queue.json");
  const { files, worker, commands } = storedJson(release, "queue-commands.json");

  test("today's worker prices the chunks that its client submitted", async () => {
    const { url } = await redisWith(submitted);
    const priced = [];
    async function priceAll(chunk, options) {
      const answer = await engine.priceAll(chunk, options);
      priced.push(...chunk);
      return answer;
    }
    // No client runs meanwhile, as it would submit the jobs afresh.
    const stop = new AbortController();
    const stopped = runWorker(url, { priceAll }, { signal: stop.signal });
    try {
      await vi.waitFor(() => expect(priced).toHaveLength(jobs.length), PATIENCE_MS);
    } finally {
      stop.abort();
      await stopped;
    }
    expect(priced).toEqual(expect.arrayContaining(jobs));
    expectSameOutcomes(await storedOutcomes(url, jobs), outcomes);
  });

  test("today's client reads the answers that its worker stored", async () => {
    const { url } = await redisWith(answered);
    expect(await storedOutcomes(url, jobs)).toMatchObject(outcomes);
  });

  test("its program for the queue runs", async () => {
    const [{ url }, { pathOf }] = await Promise.all([redisWith(), compilePrograms("queue")]);
    expect(await run([process.execPath, pathOf(release, "queue-program"), url])).toMatchObject(DONE);
  });

  test.each(named(commands))("mlmc %s, beside mlmc worker", async (_, command) => {
    const { url, password, redis } = await redisWith();
    const values = { URL: url, PASSWORD: password, HOST: new URL(url).host };
    const { start, expectAsStored } = commandIn(release, files, values);
    let child = null;
    const ended = start(worker, (started) => {
      child = started;
    });
    onTestFinished(() => void child.kill("SIGKILL"));

    await expectAsStored(command);
    const lives = await Promise.all((await redis.keys("*")).map((key) => redis.ttl(key)));
    expect(Math.max(...lives)).toBeGreaterThan(0);
    expect(Math.max(...lives)).toBeLessThanOrEqual(worker.keepsSeconds);
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ status: worker.status });
  });
});

import type { Redis } from "ioredis";
import { version } from "../../package.json";
import { untilAborted } from "../base/abort.ts";
import { MlmcError, messageOf } from "../base/errors.ts";
import { parseAddress } from "./address.ts";

/** Each version has a queue of its own, so a worker never takes a job that it might read differently. */
export const QUEUE_NAME = `mlmc-${version}`;
const CONNECT_SECONDS = 5;
const RECONNECT_MS = 250;
const KEEP_ALIVE_MS = 10_000;

const REMEDIES: [RegExp, string][] = [
  [/WRONGPASS|NOAUTH|AUTH /, "Check the user and the password."],
  [/DB index/, "Check the database's number."],
  [/certificate/i, "Check the host's name, and give a private authority's file in NODE_EXTRA_CA_CERTS."],
  [/^OOM/, "Give Redis more memory."],
];
const USUAL_REMEDY = "Check that Redis runs there, and whether it wants redis:// or rediss://.";

export interface Connection {
  bullmq: typeof import("bullmq");
  redis: Redis;
  /** The URL with no user or password. */
  shown: string;
  /** What every key of this queue starts with. */
  prefix: string;
  /** How often the connection has been lost. It comes back by itself. */
  losses: number;
}

/** It has no `cause`, as the driver's errors carry their command's arguments, which may be the password. */
export function queueFailure(shown: string, problem: unknown): MlmcError {
  const reason = (messageOf(problem) || String((problem as NodeJS.ErrnoException).code)).replace(
    /\.?\s*$/,
    "",
  );
  const remedy = REMEDIES.find(([pattern]) => pattern.test(reason))?.[1] ?? USUAL_REMEDY;
  return new MlmcError("queue-failed", `The queue at ${shown} cannot be used (${reason}). ${remedy}`);
}

/** The driver holds a command for as long as Redis is away, so every wait for one needs a limit of its own. */
export function within<T>(seconds: number, work: Promise<T>, signal?: AbortSignal): Promise<T> {
  let timer: NodeJS.Timeout;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${seconds} s`)), 1000 * seconds);
  });
  return untilAborted(Promise.race([work, timeout]), signal).finally(() => clearTimeout(timer));
}

async function loadPeers() {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { bullmq, Redis };
  } catch (cause) {
    const isMissing = (cause as { code?: string }).code === "ERR_MODULE_NOT_FOUND";
    const problem = isMissing ? "" : `, which did not load (${messageOf(cause).split("\n")[0]})`;
    const message = `A queue needs two optional packages${problem}. Run: npm install bullmq ioredis`;
    throw new MlmcError("queue-failed", message, { cause });
  }
}

/** The first try must succeed, so that a wrong URL is reported at once. Later losses are waited out. */
export async function connect(url: string, notify: (message: string) => void): Promise<Connection> {
  const { shown, options } = parseAddress(url);
  const { bullmq, Redis } = await loadPeers();
  const redis = new Redis({
    ...options,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    keepAlive: KEEP_ALIVE_MS,
    // By default the driver keeps the process alive for two seconds after a connection that had failed.
    disconnectTimeout: 0,
  });
  try {
    // The listener for errors stays, as the driver prints those that nobody hears.
    await within(CONNECT_SECONDS, new Promise((ready, fail) => redis.once("ready", ready).on("error", fail)));
  } catch (error) {
    redis.disconnect();
    throw queueFailure(shown, error);
  }
  const connection = { bullmq, redis, shown, prefix: `bull:${QUEUE_NAME}:`, losses: 0 };
  let isLost = false;
  redis.on("reconnecting", () => {
    if (isLost) return;
    isLost = true;
    connection.losses++;
    notify(`The queue at ${shown} has gone away. Waiting for it.`);
  });
  redis.on("ready", () => {
    isLost = false;
    notify(`The queue at ${shown} is back.`);
  });
  return connection;
}

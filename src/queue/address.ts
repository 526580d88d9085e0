import { isIP } from "node:net";
import type { RedisOptions } from "ioredis";
import { invalidOption } from "../base/options.ts";

const USUAL_PORT = 6379;
const FORM =
  "must be redis://HOST:PORT, or rediss://HOST:PORT for TLS, with USER:PASSWORD@ before the host and /DATABASE " +
  "after it if you need them. In a password, write / ? # % as %2F %3F %23 %25.";

export interface Address {
  /** For messages: it has no user and no password. */
  shown: string;
  options: Pick<RedisOptions, "host" | "port" | "db" | "username" | "password" | "tls">;
}

function partsOf(text: string) {
  try {
    const url = new URL(text);
    return { url, username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
  } catch {
    // The parser's error holds the text, password and all.
    throw invalidOption("queue", FORM);
  }
}

/** Strict, because a password with a stray / or # in it would otherwise be read, and shown, as a host or a path. */
export function parseAddress(text: string): Address {
  const { url, username, password } = partsOf(text);
  const { protocol, hostname, pathname, search, hash } = url;
  if (!/^rediss?:$/.test(protocol) || !hostname || !/^(\/\d*)?$/.test(pathname) || search || hash)
    throw invalidOption("queue", FORM);
  const host = hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || USUAL_PORT);
  const db = Number(pathname.slice(1));
  return {
    shown: `${protocol}//${hostname}:${port}${db ? `/${db}` : ""}`,
    options: {
      host,
      port,
      db,
      username: username || undefined,
      password: password || process.env.MLMC_QUEUE_PASSWORD,
      // Hosted services find the server by the name in the handshake, which may not be an address.
      tls: protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    },
  };
}

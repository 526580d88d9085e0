// The subpath `mlmc-webgpu/book`: CSV in and out, in a browser or in Node.

export { priceBook } from "./price.ts";
export { readBook } from "./read.ts";
export type { Book, BookRow } from "./types.ts";
export { writeBook, writeResults } from "./write.ts";

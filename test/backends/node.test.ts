import { afterEach, expect, test, vi } from "vitest";
import { node } from "../../src/backends/platform/node.ts";

const drivers = vi.hoisted(() => []);
vi.mock("webgpu", () => ({
  create: () => ({
    async requestAdapter() {
      drivers.push(process.env.VK_ICD_FILENAMES);
      return null;
    },
  }),
}));
afterEach(() => vi.restoreAllMocks());

test.each([
  ["darwin", "Metal"],
  ["win32", "Direct3D 12"],
])("with no GPU on %s, SwiftShader is neither tried nor advised", async (platform, remedy) => {
  vi.spyOn(process, "platform", "get").mockReturnValue(platform);
  const { code, message } = await node.findAdapter(true).catch((error) => error);
  expect([code, message]).toEqual(["no-gpu", expect.stringContaining(remedy)]);
  expect(message).not.toMatch(/Chromium|Vulkan/);
  expect(new Set(drivers)).toEqual(new Set([process.env.VK_ICD_FILENAMES]));
});

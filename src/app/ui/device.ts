import { client } from "../worker/client.ts";
import type { Device, Preference } from "../worker/protocol.ts";
import { byId, say } from "./dom.ts";
import { backendName, ratio } from "./format.ts";

function softwareNote({ adapter, speedup }: Device): string | undefined {
  if (adapter !== "software") return undefined;
  const measured =
    speedup === undefined ? "" : ` It was measured at ${ratio(speedup)} the CPU back end's speed.`;
  return `This browser's WebGPU adapter is software, so “Automatic” uses it only for runs that it would end sooner.${measured}`;
}

/** The part of the page's header that names the back end in use, with a menu to choose another. */
export function watchDevice(onChoice: () => void): void {
  const select = byId<HTMLSelectElement>("backend");
  select.value = client.preference;
  select.addEventListener("change", () => {
    client.preference = select.value as Preference;
    onChoice();
  });
  client.onDevice = (device) => {
    const { adapter, reason, inUse, isTiming } = device;
    const name = isTiming ? "Timing the CPU against the software adapter…" : inUse && backendName(inUse);
    say(byId("adapter"), name);
    byId("adapter").title = name ?? "";
    say(byId("device-note"), softwareNote(device));
    say(
      byId("no-gpu"),
      reason && `No WebGPU here, so the app runs on the CPU: the same methods, only slower. ${reason}`,
    );
    for (const option of select.options) option.disabled = option.value === "gpu" && adapter === "none";
  };
}

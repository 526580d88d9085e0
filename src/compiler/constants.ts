import { getOrCreate } from "../base/memoised.ts";
import { Tape } from "./formula/tape.ts";
import { joined, type Numbers, tableOf } from "./formula/traverse.ts";
import type { Kernel } from "./kernel.ts";
import { LAST_SPAN, SPAN_INDEX } from "./program.ts";

/** What all jobs of a kernel share. */
function tapesOf({ constants, tables }: Kernel) {
  const computed = tables.filter((table) => "bySpan" in table);
  return {
    constants: new Tape(constants.map(({ formula }) => formula)),
    computed,
    bySpan: new Tape(
      computed.map(({ bySpan }) => bySpan),
      SPAN_INDEX,
    ),
  };
}

const tapes = new WeakMap<Kernel, ReturnType<typeof tapesOf>>();

/** What a kernel reads in its slots, computed in double precision: its constants, Sobol directions and tables. */
export function constantsOf(kernel: Kernel, given: Numbers, spans: number): Float64Array {
  const { constants, computed, bySpan } = getOrCreate(tapes, kernel, tapesOf);
  const own = new Map<string, number>().set(LAST_SPAN.name, spans - 1);
  const numbers = joined(given, own);
  const slotOf = ({ firstSlot }: Kernel["tables"][number]) => own.get(firstSlot.name) as number;
  let length = kernel.constants.length + kernel.directions.length;
  for (const table of kernel.tables) {
    own.set(table.firstSlot.name, length);
    length += "name" in table ? tableOf(given, table.name).length : spans;
  }

  const slots = new Float64Array(length);
  constants.write(numbers, slots, (slot) => slot);
  slots.set(kernel.directions, kernel.constants.length);
  for (const table of kernel.tables)
    if ("name" in table) slots.set(tableOf(given, table.name), slotOf(table));
  const firstSlots = computed.map(slotOf);
  bySpan.write(numbers, slots, (table) => firstSlots[table], spans);
  return slots;
}

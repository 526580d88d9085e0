import { type Expr, guard, mul, sub, ZERO } from "../formula/expression.ts";
import { type Program, STEP_INDEX } from "../kernel/program.ts";
import { MATURITY } from "../models/model.ts";
import { straight } from "./increments.ts";
import { FINE_STEP, type Simulation, STEPS } from "./simulation.ts";

/**
 * One path and its payoff. The outputs are the payoff, then the fault flags.
 * A path of no or one simulated step needs no loop, and most of its work then moves to the host.
 */
export function plainProgram(sim: Simulation, turns: 0 | 1 | "many"): Program {
  const { model, payoff, builder } = sim;
  const countdown = sim.countdown(STEPS);
  const initial = {
    state: model.initial,
    held: sim.initialHeld(),
    left: countdown.initial,
    faults: sim.noFaults(),
  };

  function turn({ state, held, left, faults }: typeof initial, time: Expr): typeof initial {
    const { pieces, signs } = sim.draw("step", 1, FINE_STEP, { signs: 1 });
    const step = sim.step(state, time, FINE_STEP, straight(pieces[0].dW, false), signs[0]);
    sim.tracePoint("fine", step.to);
    const bridged = sim.bridges.map((bridgeOver, i) => {
      const bridge = bridgeOver(step, 1);
      return sim.cross(i, bridge, { position: bridge.start, held: held[i] }, pieces, true, "fine").held;
    });
    return {
      state: step.to,
      held: payoff.fixings ? sim.fix(held, step, left) : bridged,
      left: countdown.next(left),
      faults: sim.faultsAfter(faults, step),
    };
  }

  sim.tracePoint("fine", model.initial);
  let final = initial;
  if (turns === 1) final = turn(initial, ZERO);
  if (turns === "many")
    final = builder.loop("step", initial, (current) => turn(current, mul(STEP_INDEX, FINE_STEP)));

  const { state, held, faults } = final;
  const chance = payoff.condition && sim.chance(state, sub(MATURITY, FINE_STEP), FINE_STEP, FINE_STEP);
  const value = sim.pay(state, held, chance);
  // A payoff's min, max or comparison could hide a path that blew up.
  const canBlowUp = turns === "many" || model.type === "custom";
  const output = canBlowUp ? guard(value, [...state, ...held]) : value;
  return builder.finish([output, ...sim.finalFaults(faults, state, held)]);
}

// Our own Chebyshev fit of P in erfc(z) = t exp(P(2t - 1) - z²), t = 2 / (2 + z); highest power first.
const ERFC_EXPONENT = [
  1.63577340276865e-7, 2.33062700455198e-7, -1.72046884883365e-6, -9.50120951355297e-7, 8.96071694130027e-6,
  -2.17802637968923e-6, -3.04258436045369e-5, 3.34379773397903e-5, 7.14967279751683e-5, -0.000175097617053827,
  -9.37604183249252e-5, 0.000673915227411311, -0.000146242618242182, -0.00234585512040713,
  0.00175893314619187, 0.00882494280583212, -0.00987268934663241, -0.0468956104263802, 0.0473433068415758,
  0.672643223980309, -0.671794084056692,
];

/** Φ(x), with a relative error below 1e-12 in the lower tail too. */
export function normalCdf(x: number): number {
  const z = Math.abs(x) * Math.SQRT1_2;
  const t = 2 / (2 + z);
  const y = 2 * t - 1;
  let exponent = 0;
  for (let i = 0; i < ERFC_EXPONENT.length; i++) exponent = exponent * y + ERFC_EXPONENT[i];
  const tail = 0.5 * t * Math.exp(exponent - z * z);
  return x < 0 ? tail : 1 - tail;
}

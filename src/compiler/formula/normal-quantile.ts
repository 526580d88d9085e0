/** Smaller probabilities count as this one, the middle of the last 2^-32. Its quantile is -6.3. */
const LEAST_PROBABILITY = 2 ** -33;

/** Lowest power first. */
const FIT = [
  3.7225226814503, 2.7193656659668, -0.10764812289729, -0.021323969087221, 0.14193705926618,
  -0.21303585760468, 0.16994599665209, -0.015803570691547, -0.14085017060577, 0.17140488539206,
  -0.060412808715353, -0.078493723572669, 0.13842333570753, -0.097136726753488, -0.038061498861334,
  0.16564925633316, -0.087592805275854, -0.11661051507399, 0.11722674444987, 0.045586051337887,
  -0.070741081393789, -0.0093448683712631, 0.022675090348348, 0.00071796983480453, -0.0031356850452721,
];

/**
 * The inverse of Φ for a probability of at most 1/2, with a relative error below 1e-10. Dividing out 2p - 1 leaves a
 * smooth function of -log(4p(1 - p)), as in Giles' "Approximating the erfinv function"; the Chebyshev fit is our own.
 */
export function lowerQuantile(probability: number): number {
  const p = Math.max(probability, LEAST_PROBABILITY);
  const y = 0.5807589521268095 * Math.sqrt(2 - Math.log(4 * p * (1 - p))) - 1.821317186567321;
  // The even and the odd powers are summed side by side, which halves the wait for each product.
  const s = y * y;
  let even = FIT[FIT.length - 1];
  let odd = 0;
  for (let i = FIT.length - 3; i >= 0; i -= 2) {
    even = even * s + FIT[i];
    odd = odd * s + FIT[i + 1];
  }
  return (2 * p - 1) * (even + y * odd);
}

// The operations of formulas that WGSL lacks, or does not promise enough of.

// Always 0, but set from a buffer, so that no compiler can know it.
var<private> unknownZero: u32;

// An arithmetic fence: the value itself, but a compiler cannot reassociate the sum inside with one outside.
fn fenced(x: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(x) ^ unknownZero);
}

fn positive(x: f32) -> f32 {
  return select(x, 0.0, x < 0.0);
}

// Tests the bits, as a compiler may assume that there is no NaN or infinity.
fn isBlownUp(x: f32) -> bool {
  return bitcast<i32>(bitcast<u32>(x) & 0x7FFFFFFFu) >= bitcast<i32>(1e30f);
}

fn guard(value: f32, size: f32) -> f32 {
  return select(value, 1e38, isBlownUp(size));
}

fn sinCos(x: f32) -> vec2f {
  let halfTurns = round(x * 0.318309886);
  let rest = fenced(x - halfTurns * 3.140625) - halfTurns * 9.67653590e-4;
  return (1.0 - 4.0 * fract(0.5 * halfTurns)) * sinCosPi(clamp(rest * 0.318309886, -0.51, 0.51));
}

// Metal's tanh is NaN above 44, and others lose their digits near 0.
fn safeTanh(x: f32) -> f32 {
  let s = x * x;
  let series = x * (1.0 + s * (-0.333333333 + s * (0.133333333 - s * 0.053968254)));
  return select(1.0 - 2.0 / (exp(2.0 * clamp(x, -15.0, 15.0)) + 1.0), series, s < 0.02);
}

// The fit of src/compiler/formula/normal-cdf.ts at a lower degree: relative error 2e-7.
fn normalCdf(x: f32) -> f32 {
  let z = min(abs(x) * 0.707106781, 20.0);
  let t = 2.0 / (2.0 + z);
  let y = 2.0 * t - 1.0;
  let upper = 0.00874120518 + y * (0.0017782678 + y * (-0.0020981557 + y * (-0.00020874484 + y * 0.000355556847)));
  let fit = -0.671794084 + y * (0.672643021 + y * (0.0473433339 + y * (-0.0468854046 + y * (-0.00987486175 + y * upper))));
  let tail = 0.5 * t * exp(fit - z * z);
  return select(1.0 - tail, tail, x < 0.0);
}

// The fit of src/compiler/formula/normal-quantile.ts at a lower degree: relative error 4e-8 before rounding.
fn lowerQuantile(probability: f32) -> f32 {
  let p = max(probability, 0x1p-33f);
  let y = 0.580758952 * sqrt(2.0 - log(4.0 * p * (1.0 - p))) - 1.82131719;
  let high = -0.183600117 + y * (0.118040918 + y * (0.0735851939 + y * (-0.0711244748 + y * (-0.0121080905 + y * (0.0153411378)))));
  let middle = -0.211759719 + y * (0.172352512 + y * (-0.025509092 + y * (-0.151975208 + y * (0.212401209 + y * (-0.0349190457 + y * high)))));
  return (2.0 * p - 1.0) * (3.72252262 + y * (2.71936709 + y * (-0.107638496 + y * (-0.0214018558 + y * (0.141688833 + y * middle)))));
}

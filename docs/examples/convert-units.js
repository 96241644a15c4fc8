// A strata plugin that adds one SQL function: convert_units(value, from, to).
//
//   strata install convert-units.js
//   strata memory "select convert_units(100, 'acre', 'ha')"

/** For each kind of quantity, the size of its units in the first one. */
const SIZES = {
  length: { m: 1, in: 0.0254, ft: 0.3048, yd: 0.9144, mi: 1609.344, nmi: 1852 },
  area: { m2: 1, km2: 1e6, ha: 1e4, ft2: 0.09290304, acre: 4046.8564224, mi2: 2589988.110336 },
  volume: { l: 1, m3: 1000, gal: 3.785411784 },
  mass: { g: 1, t: 1e6, oz: 28.349523125, lb: 453.59237 },
  time: { s: 1, min: 60, h: 3600, day: 86400, week: 604800 },
  speed: { "m/s": 1, "km/h": 1 / 3.6, mph: 0.44704, knot: 1852 / 3600 },
  frequency: { Hz: 1 },
  power: { W: 1 },
  energy: { J: 1, Wh: 3600 },
  temperature: { K: 1, degC: 1, degF: 5 / 9 },
};

/** How far these scales' zeros lie above absolute zero, in their own degrees. */
const ZEROS = { degC: 273.15, degF: 459.67 };

const PREFIXES = { T: 1e12, G: 1e9, M: 1e6, k: 1e3, c: 1e-2, m: 1e-3, u: 1e-6, n: 1e-9 };
const TAKE_PREFIXES = ["m", "l", "g", "s", "Hz", "W", "J", "Wh"];

const UNITS = new Map();
for (const [kind, sizes] of Object.entries(SIZES)) {
  for (const [name, size] of Object.entries(sizes)) {
    UNITS.set(name, { kind, size, zero: ZEROS[name] ?? 0 });
    if (!TAKE_PREFIXES.includes(name)) continue;
    for (const [prefix, factor] of Object.entries(PREFIXES)) {
      UNITS.set(prefix + name, { kind, size: size * factor, zero: 0 });
    }
  }
}

function unit(name) {
  if (UNITS.has(name)) return UNITS.get(name);
  throw new Error(`there is no unit "${name}"`);
}

function convertUnits(value, fromName, toName) {
  const [from, to] = [unit(fromName), unit(toName)];
  if (from.kind !== to.kind) {
    throw new Error(`cannot convert ${fromName} (${from.kind}) to ${toName} (${to.kind})`);
  }
  if (value === null || value === "") return null;
  if (Number.isNaN(Number(value))) throw new Error(`"${value}" is not a number`);
  // Rounding away the last bits makes 50 ft 15.24 m, and not 15.240000000000002.
  const tidy = (number) => Number(number.toPrecision(14));
  return tidy(tidy((Number(value) + from.zero) * from.size / to.size) - to.zero);
}

export function prepareConnection(connection) {
  connection.createFunction("convert_units", convertUnits, { arity: 3, deterministic: true });
}

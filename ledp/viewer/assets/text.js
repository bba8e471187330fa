// Numbers and phrases. An integer past 2^53 arrives as a string, and infinity as null.

function number(value, digits = 4) {
  if (typeof value === "string") return BigInt(value).toLocaleString("en").replace("-", "−");
  if (value === null || value === Infinity) return "∞";
  const size = Math.abs(value);
  const rounding =
    size >= 10 ** (digits - 1) || Number.isInteger(value)
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: digits };
  const extreme = size && (size < 1e-4 || size >= 2 ** 53);
  const text = extreme
    ? Number(value.toPrecision(digits)).toExponential()
    : formatter(rounding).format(value + 0);
  return text.replace(/^-/, "−");
}

const formatters = new Map();

function formatter(options) {
  const key = JSON.stringify(options);
  if (!formatters.has(key)) formatters.set(key, new Intl.NumberFormat("en", options));
  return formatters.get(key);
}

function compact(value) {
  if (Math.abs(value) < 1e4) return number(value, 3);
  if (Math.abs(value) >= 1e15) return number(value, 2);
  const short = formatter({ notation: "compact", maximumSignificantDigits: 3 }).format(value);
  return short.replace(/^-/, "−");
}

/** a − b, exactly, however large two integers are. */
function difference(a, b) {
  const whole = [a, b].every((value) => typeof value === "string" || Number.isInteger(value));
  return whole ? String(BigInt(a) - BigInt(b)) : Number(a) - Number(b);
}

const numbers = (values) => values.map((value) => number(value)).join(", ");
const percent = (fraction) => `${number(100 * fraction, 3)}%`;
const plural = (count, noun) => (count === 1 ? noun : `${noun}s`);
const counted = (count, noun) => `${number(count)} ${plural(count, noun)}`;
const privacy = ({ epsilon, delta }) => `ε = ${number(epsilon)}, δ = ${number(delta, 3)}`;

function shortened(text, most) {
  const characters = [...text];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join("")}…`;
}

/** The size of a set, or of a pair of sources and targets. */
function setSize([nodes, targets]) {
  if (targets === undefined) return counted(nodes, "node");
  return `${counted(nodes, "source")}, ${counted(targets, "target")}`;
}

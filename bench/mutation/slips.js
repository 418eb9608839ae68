// The slips that are planted. Each takes a program's lines or a job, and gives a changed copy, or nothing if it has no place.
const NUMBER = /(?<=[A-MP-Z=,(#[ *+] ?)[-+]?(?:\d+\.?\d*|\.\d+)/gi;
const FIGURE = /(?<=(?<![A-Z])[XYZABCIJKRQF]=?|[,=])[-+]?(?:\d+\.?\d*|\.\d+)/gi;

/** A line with its comments and its block number blanked out. */
function codeOf(line, dialect) {
  const unread =
    { sinumerik: /;.*|"[^"]*"/g, heidenhain: /^\d+ +\*.*|^\d+|;.*|"[^"]*"/g }[dialect] ??
    /\([^)]*\)|;.*|^[NO]\d+|%/g;
  return line.replace(unread, (text) => ' '.repeat(text.length));
}

const blocksOf = ({ lines, dialect }) =>
  lines.flatMap((line, at) => (/\S/.test(codeOf(line, dialect)) ? at : []));

/** Changes one match of a pattern. */
const rewrite = (pattern, change) => (subject, random) => {
  const { lines, dialect } = subject;
  const places = blocksOf(subject).flatMap((at) =>
    [...codeOf(lines[at], dialect).matchAll(pattern)].map((match) => [at, match]),
  );
  if (places.length === 0) return undefined;
  const [at, { 0: text, index }] = random.pick(places);
  const line =
    lines[at].slice(0, index) + change(text, random, subject) + lines[at].slice(index + text.length);
  return {
    lines: lines.with(at, line),
    words: `line ${at + 1}: "${lines[at].trim()}" becomes "${line.trim()}"`,
  };
};

const onLine = (pattern, verb, change) => (subject, random) => {
  const { lines, dialect } = subject;
  const places = blocksOf(subject).filter((at) => pattern.test(codeOf(lines[at], dialect)));
  if (places.length === 0) return undefined;
  const at = random.pick(places);
  return { lines: change(lines, at), words: `line ${at + 1}: "${lines[at].trim()}" is ${verb}` };
};
const dropped = (pattern) => onLine(pattern, 'dropped', (lines, at) => lines.toSpliced(at, 1));
const either =
  (...slips) =>
  (subject, random) =>
    random.pick(slips)(subject, random);
const byDialect = (slips) => (subject, random) => (slips[subject.dialect] ?? slips.others)(subject, random);

function otherDigit(text, random) {
  const at = random.pick([...text].flatMap((character, place) => (/\d/.test(character) ? place : [])));
  return text.slice(0, at) + ((Number(text[at]) + random.integer(1, 9)) % 10) + text.slice(at + 1);
}

function otherPoint(text, random) {
  if (text.includes('.') && random.chance(0.4)) return text.replace('.', '');
  const moved = Number((Number(text) * random.pick([10, 0.1])).toFixed(5));
  return Number.isInteger(moved) && text.includes('.') ? `${moved}.` : String(moved);
}

const otherTool = (text, random, { job }) =>
  random.pick(Object.keys(job.tools).filter((id) => id !== String(Number(text)))) ?? text;
function otherNamedTool(subject, random) {
  const { lines, job } = subject;
  const calls = lines.flatMap((line, at) =>
    Object.keys(job.tools).flatMap((id) => (line.includes(`"${id}"`) ? [[at, id]] : [])),
  );
  const [at, id] = random.pick(calls);
  const line = lines[at].replace(id, otherTool(id, random, subject));
  return {
    lines: lines.with(at, line),
    words: `line ${at + 1}: "${lines[at].trim()}" becomes "${line.trim()}"`,
  };
}

function shorterTool({ job, setup }, random) {
  const [id, tool] = random.pick(Object.entries(setup.tools));
  const key = random.pick(['stickout', 'stickout', 'flute']);
  const mm = Number((tool[key] * random.between(0.15, 0.98)).toFixed(2));
  const sizes = { [key]: `${mm} mm`, ...(key === 'stickout' && mm < tool.flute && { flute: `${mm} mm` }) };
  return {
    job: { ...job, tools: { ...job.tools, [id]: { ...job.tools[id], ...sizes } } },
    words: `tool ${id} has a ${key} of ${mm} mm`,
  };
}

function movedClamp({ job }, random) {
  const at = random.integer(0, job.fixtures.length - 1);
  const shift = [0, 0, 0].with(
    random.integer(0, 2),
    Number((random.pick([-1, 1]) * random.between(0.5, 6) ** 2).toFixed(1)),
  );
  const fixtures = job.fixtures.with(at, { ...job.fixtures[at], at: shift.map((mm) => `${mm} mm`) });
  return { job: { ...job, fixtures }, words: `fixture ${at + 1} is moved by ${shift.join(', ')} mm` };
}

const CANCELS = /G(?:40|49|69|80|90|94|255|17)\b|TRAFOOF|CYCLE800\(\)|(?<= )R0(?= |$)/g;

export const SLIPS = {
  digit: rewrite(NUMBER, otherDigit),
  sign: rewrite(FIGURE, (text) => (text.startsWith('-') ? text.slice(1) : `-${text.replace('+', '')}`)),
  'decimal point': rewrite(FIGURE, otherPoint),
  'dropped line': dropped(/\S/),
  'doubled line': onLine(/\S/, 'doubled', (lines, at) => lines.toSpliced(at, 0, lines[at])),
  'swapped lines': onLine(/\S/, 'swapped with the next', (lines, at) =>
    lines.toSpliced(at, 2, lines[at + 1] ?? '', lines[at]),
  ),
  'G0 for G1': byDialect({
    heidenhain: rewrite(/(?<=^ +L .*)F\d+|(?<=^ +L .*[XYZ][-+]\d+)$/g, () => ' FMAX'),
    others: either(
      rewrite(/G0?1(?![\d.])/g, () => 'G0'),
      rewrite(/(?<=^ *)[XYZ]/g, (axis) => `G0 ${axis}`),
    ),
  }),
  'G90 for G91': byDialect({
    heidenhain: rewrite(/(?<=^ +L .*) [XYZ](?=[-+])/g, (axis) => ` I${axis.trim()}`),
    others: either(
      rewrite(/G9[01]\b/g, (code) => (code === 'G90' ? 'G91' : 'G90')),
      rewrite(/(?<=^ *)[XYZ]/g, (axis) => `G91 ${axis}`),
    ),
  }),
  'wrong T': byDialect({
    sinumerik: otherNamedTool,
    heidenhain: otherNamedTool,
    others: rewrite(/(?<=(?<![A-Z])T)\d+/g, otherTool),
  }),
  'wrong H or D': rewrite(/(?<=(?<![A-Z])[HD])\d+/g, (text, random, subject) =>
    subject.dialect === 'sinumerik' ? 1 - text : otherTool(text, random, subject),
  ),
  'wrong offset': rewrite(/G54|E1\b|Q339=\+1/g, (code) => ({ E: 'E2', Q: 'Q339=+2' })[code[0]] ?? 'G55'),
  'dropped retract': dropped(/^ *(?:SUPA |G9[01] |G28 |G53 |G0?0 |L +)*(?:Z\+?[\d.]+|M140).*$/),
  'dropped cancel': either(
    rewrite(CANCELS, () => ''),
    dropped(/PLANE RESET|G(?:40|80|255)\b/),
  ),
  'shorter tool': shorterTool,
  'moved clamp': movedClamp,
};

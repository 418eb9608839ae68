// A verdict tells how to change the job's text, which someone at the form has not seen. This names the form's fields instead.
import type { Verdict } from '@aircut/workflows';

export const KEEP_OFFSETS = "Keep the job's work offsets";

const FORM_WORDS: readonly (readonly [string | RegExp, string])[] = [
  [/The job lists (.*?) as guessed\./g, 'Not yet confirmed: $1.'],
  ['take it out of "guessed"', 'confirm it'],
  [/(?<=Not yet confirmed: .*)\btools\.(?=\w)/g, 'tool '],
  [/Add (\S+) under "offsets"/g, 'Place $1 under Work origins'],
  [/Add (each|it) under "tools"/g, 'Describe $1 under Tools'],
  ['under "tools" in the job', 'under Tools'],
  ['Add "shape" under "tools"', 'Choose its shape under Tools'],
  ['Add "holder", or "holder: []"', 'Choose a holder under Tools, or None'],
  [/Add "(flute|stickout|pitch|teeth)"(?: to each)?/g, 'Enter the $1 under Tools'],
  ['give the tool "radiusOffset: 0"', "set the tool's radius offset to 0, under Tools"],
  [
    'under "fixtures", or write "fixtures: []" if there are none',
    'under Fixtures, or tick that there are none',
  ],
  ['Add "stock" to the job', 'Add it under Stock'],
  ['Add "part" to the job', 'Add it under Design part'],
  ['Add "material"', 'Choose one under Stock'],
  ['With no "material" given', 'With no material chosen'],
  ['give its "units"', 'choose its units'],
  ['Give the part a wider "tolerance"', 'Widen the tolerance under Design part'],
  [
    'Add "units: inch" to the job. If they are in mm, write "units: mm"',
    'If they are in inches, choose inches under Units and enter them again. If not, write "units: mm" in the job file',
  ],
  ['Set "resolution"', 'Under All other keys, set the stock grid'],
  ['Set a finer "resolution"', 'Set a finer stock grid under All other keys'],
  ['Give "start" in the job', 'Give the start under All other keys'],
  [
    /([Gg])ive "dialect" in the job(?:, or --dialect| or the machine file)/g,
    '$1ive the dialect under Machine and program',
  ],
  ['raise "clearance"', 'raise the clearance'],
  ['"control: { keepOffsets: true }" in the job', `"${KEEP_OFFSETS}"`],
  [
    /under control\.(variables|answers) in the job/g,
    "among the $1, under The control's switches and entries",
  ],
  ['control.units in the job or the machine file', "the units under The control's switches and entries"],
  [/waive "([\w-]+)" in the job/g, 'waive the $1 check'],
];

export const inFormWords = (text: string): string =>
  FORM_WORDS.reduce((reworded, [words, others]) => reworded.replaceAll(words, others), text);

export const verdictInFormWords = (verdict: Verdict): Verdict => ({
  ...verdict,
  findings: verdict.findings.map((finding) => ({ ...finding, message: inFormWords(finding.message) })),
  coverage: verdict.coverage.map((row) => ({
    ...row,
    reason: inFormWords(row.reason),
    notes: row.notes.map(inFormWords),
  })),
});

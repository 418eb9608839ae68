// The reverse of loading: a stored job as files that people can edit. All that the job gave in short is written out.
import { canonicalJson } from '@aircut/basics';
import type { Mesh } from '@aircut/geometry';
import type { MachineDescription, Solid, ToolOutline } from '@aircut/machine';
import { usualDialect } from '@aircut/nc';
import { meshOf, setupFields, type Job, type Setup } from '@aircut/scene';
import { zipSync } from 'fflate';
import { Document, isCollection, visit } from 'yaml';
import { sentFiles } from '../source/file-source.js';
import { shippedMachineIds } from '../source/package-files.js';
import { Inputs } from './inputs.js';
import { GUESSABLE } from './job-schema.js';
import { restateJob } from './job-text.js';
import { loadMachine } from './machine-file.js';

/** STL and PLY would round the corners to single precision. */
function objText({ vertices, triangles }: Mesh): string {
  const lines = (keyword: string, values: ArrayLike<number>, base: number): string[] =>
    Array.from({ length: values.length / 3 }, (_, at) =>
      [keyword, ...[0, 1, 2].map((part) => values[3 * at + part] + base)].join(' '),
    );
  return `${[...lines('v', vertices, 0), ...lines('f', triangles, 1)].join('\n')}\n`;
}

/** Each solid and each tool on a line of its own. */
function yamlOf(value: object): Document {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, above) {
      node.flow = above.filter(isCollection).length > 1;
    },
  });
  return document;
}

/** A doubt that the job file has no key for becomes a guess, so that writing a job out cannot make it pass. */
function guessesOf({ caveats = [], lengthMismatches, stockDoubt }: Setup): string[] | undefined {
  const doubted = [
    ...caveats.filter(({ state }) => state !== undefined).map(({ check }) => check),
    lengthMismatches && 'tools',
    stockDoubt && 'stock',
  ];
  const keys = Object.entries(GUESSABLE).flatMap(([key, check]) => (doubted.includes(check) ? key : []));
  return keys.length > 0 ? keys : undefined;
}

function remarksOn({ caveats = [], lengthMismatches = {}, stockDoubt, excused }: Setup): string[] {
  return [
    ...caveats.map(({ message }) => message),
    ...Object.entries(lengthMismatches).map(
      ([id, mm]) => `The control's table has tool ${id} ${Math.abs(mm)} mm ${mm > 0 ? 'longer' : 'shorter'}.`,
    ),
    ...(stockDoubt ? [`The stock was left by a run that is ${stockDoubt}.`] : []),
    ...(excused ? ['What earlier operations gouged or left is reported again here.'] : []),
  ];
}

class JobFolder {
  readonly files = new Map<string, string>();
  private readonly meshNames = new Map<string, string>();

  constructor(private readonly job: Job) {}

  /** Gives the name that the file got: one of its own, with no folder. */
  add(wanted: string, text: string): string {
    const plain = wanted.replace(/^.*[\\/]/s, '').replace(/[\p{Cc}<>:"|?*]|^\.+/gu, '_') || 'file';
    const taken = new Set(['job.yaml', ...this.files.keys()].map((name) => name.toLowerCase()));
    let name = plain;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${count}-${plain}`;
    this.files.set(name, text);
    return name;
  }

  solid<T extends Solid>(solid: T, name: string): T {
    if (solid.mesh === undefined) return solid;
    const mesh =
      this.meshNames.get(solid.mesh) ?? this.add(`${name}.obj`, objText(meshOf(this.job, solid.mesh)));
    this.meshNames.set(solid.mesh, mesh);
    return { ...solid, mesh };
  }

  tool(id: string, { sensor, holder, ...sizes }: ToolOutline): object {
    if (sensor !== undefined)
      return { shape: 'laser', sensor: this.add(`sensor-${id}.yaml`, String(yamlOf(sensor))) };
    const isKnown = holder.length > 0 || this.job.setup.declaredEmpty?.holders?.includes(id);
    return { ...sizes, holder: isKnown ? holder : undefined };
  }

  machine(description: MachineDescription): string {
    const { id, bodies, control } = description;
    const shipped = shippedMachineIds().includes(id) && loadMachine(id, sentFiles(), new Inputs());
    if (shipped && canonicalJson(shipped) === canonicalJson(description)) return id;
    const written = {
      ...description,
      // A file that states these is believed, so what may have been a default is left to be one again.
      control: {
        ...control,
        rapids: this.job.setup.hasDefaultRapids ? undefined : control.rapids,
        dialect: usualDialect(description) === 'fanuc' ? undefined : usualDialect(description),
      },
      bodies: Object.fromEntries(
        Object.entries(bodies).map(([name, body]) => [
          name,
          { ...body, solids: body.solids.map((solid) => this.solid(solid, name)) },
        ]),
      ),
    };
    return this.add('machine.yaml', yamlOf(written).toString({ lineWidth: 0 }));
  }
}

/** `job.yaml`, and every file that it names. */
function jobFilesOf(job: Job, heading: string): Map<string, string> {
  const { setup } = job;
  const { stock, part, fixtures } = setup;
  const folder = new JobFolder(job);
  const [program, ...subprograms] = job.programs.map(({ name, text }) =>
    /\S/.test(text) ? folder.add(name, text) : undefined,
  );
  const document = yamlOf({
    machine: folder.machine(job.machine.description),
    program,
    subprograms: program === undefined && subprograms.length > 0 ? subprograms : undefined,
    // One that was found from the program is found again, with whatever doubt there was.
    dialect: setup.programs.at(0)?.evidence === undefined ? setup.dialect : undefined,
    ...Object.fromEntries(Object.entries(setup).filter(([key]) => Object.hasOwn(setupFields, key))),
    units: undefined,
    tools: Object.fromEntries(Object.entries(setup.tools).map(([id, tool]) => [id, folder.tool(id, tool)])),
    stock: setup.statedStock ? undefined : stock && folder.solid(stock, 'stock'),
    part: part && folder.solid(part, 'part'),
    fixtures:
      fixtures.length > 0 || setup.declaredEmpty?.fixtures
        ? fixtures.map((fixture) => folder.solid(fixture, fixture.name))
        : undefined,
    guessed: guessesOf(setup),
  });
  restateJob(document, setup.units ?? 'mm');
  document.commentBefore = [heading, ...remarksOn(setup)]
    .map((line) => ` ${line.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')}`)
    .join('\n');
  return new Map([['job.yaml', document.toString({ lineWidth: 0 })], ...folder.files]);
}

export function jobZipOf(job: Job, heading: string): Uint8Array {
  const files = [...jobFilesOf(job, heading)].map(([name, text]) => [name, Buffer.from(text)] as const);
  return zipSync(Object.fromEntries(files), { level: 3 });
}

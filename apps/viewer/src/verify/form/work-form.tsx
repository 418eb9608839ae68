// The cards for what stands on the table: the stock, its fixtures and the design part.
import { MATERIAL_NAMES } from '@aircut/cutting';
import type { Workholding } from '@aircut/scene';
import type { VNode } from 'preact';
import { addSolid, SOLID_KEYS, type SolidKey } from '../job-files.js';
import { jobForm, type Path } from '../job-form.js';
import { canTurn, isWorkholding, pickMove, pickTop, sceneOfJob, turnQuarter } from '../placing.js';
import { alignPart } from '../server-aids.js';
import { droppedAs, Field, MoreKeys, RemoveButton } from './any-field.js';
import { Card, Guess, TaskButton } from './card.js';
import { ChoiceField, same, SwitchField } from './fields.js';
import { nameOf } from './job-keys.js';
import { usedOffsets } from './origins-card.js';

const OFFSETS = ['G55', 'G56', 'G57', 'G58', 'G59'];
const ZEROS = ['top', 'bottom'].flatMap((level) =>
  ['centre', 'back-left', 'back-right', 'front-left', 'front-right'].map((place) => `${level}-${place}`),
);
/** Each kind of shipped workholding: its name, and its one needed size with a usual value in mm. */
const WORKHOLDING: Record<keyof Workholding, [name: string, key: string, usual: number]> = {
  vise: ['Vise', 'grip', 5],
  parallels: ['Parallels', 'height', 25],
  toeClamps: ['Toe clamps', 'overlap', 5],
  chuck: ['Chuck', 'grip', 10],
  spoilboard: ['Spoilboard', 'thickness', 18],
};
/** A solid has just one of these. */
const SHAPES = ['box', 'cylinder', 'hull', 'mesh', 'size', 'run', ...Object.keys(WORKHOLDING)];

const lengths = (...mm: number[]): number[] => mm.map((each) => jobForm.length(each));

function Placers({ path }: { path: Path }): VNode {
  const scene = sceneOfJob.value;
  const button = (label: string, act: typeof pickMove): VNode => (
    <button
      type="button"
      aria-label={`${label}: ${nameOf(path)}`}
      disabled={!scene}
      onClick={() => scene && act(scene, path)}
    >
      {label}
    </button>
  );
  const isModelOfPart = path[0] === 'part' && jobForm.has([...path, 'mesh']);
  return (
    <div class="actions">
      {button('Move by picking', pickMove)}
      {canTurn(path) && [button('Pick the top', pickTop), button('Turn 90°', turnQuarter)]}
      {isModelOfPart && (
        <TaskButton
          label="Align to the cuts"
          work={() => alignPart(path)}
          isOff={!jobForm.named('program')}
        />
      )}
    </div>
  );
}

function Solid({ path }: { path: Path }): VNode {
  const has = (key: string): boolean => jobForm.has([...path, key]);
  const isShipped = isWorkholding(path);
  const isMeshWithNoUnit = has('mesh') && !/\.ste?p$/i.test(String(jobForm.get([...path, 'mesh'])));
  const keys = [
    ...(path[0] === 'fixtures' && !isShipped ? ['name'] : []),
    ...SHAPES.filter(has),
    ...(isMeshWithNoUnit ? ['units'] : []),
    ...(!isShipped && (has('mesh') || has('at')) ? ['at'] : []),
    ...(has('mesh') || has('rotate') ? ['rotate'] : []),
    ...(path[0] === 'part' ? ['tolerance'] : []),
  ];
  const hasZero = has('size') || has('zero');
  const unfit = isShipped ? ['parts', 'units', 'rotate'] : has('mesh') ? [] : ['parts', 'units'];
  const offsets = new Set([...OFFSETS, ...usedOffsets.value.keys(), ...jobForm.keysAt(['offsets'])]);
  offsets.delete('G54');
  const kind = Object.entries(WORKHOLDING).find(([key]) => has(key))?.[1][0];
  return (
    <div class="solid" role="group" aria-label={nameOf(path)} data-key={path.join('.')}>
      <h3>
        <span class="name">{kind ?? nameOf(path)}</span>
        <RemoveButton path={path} />
      </h3>
      <div class="fields">
        {keys.map((key) => (
          <Field
            key={key}
            path={[...path, key]}
            label={/^(?:box|cylinder)$/.test(key) || key in WORKHOLDING ? '' : undefined}
          />
        ))}
        {hasZero && <ChoiceField path={[...path, 'zero']} choices={same(ZEROS)} />}
        <ChoiceField
          path={[...path, 'offset']}
          choices={[
            [has('offset') && jobForm.get([...path, 'offset']) === 'G54' ? 'G54' : '', 'G54'],
            ...same([...offsets]),
          ]}
        />
        {path[0] === 'part' && <SwitchField path={[...path, 'final']} label="No operation follows" />}
      </div>
      {!isShipped && <Placers path={path} />}
      <MoreKeys
        path={path}
        except={[...SHAPES, ...keys, ...unfit, 'offset', 'final', ...(hasZero ? ['zero'] : [])]}
      />
    </div>
  );
}

/** A new solid goes in the offset that the program starts in. */
function Solids({ name, adders }: { name: SolidKey; adders: Record<string, object> }): VNode {
  const noun = SOLID_KEYS[name];
  const [offset = 'G54'] = usedOffsets.value.keys();
  const add = (solid: object): void => {
    const isNamed = name === 'fixtures' && !Object.keys(solid).some((key) => key in WORKHOLDING);
    const naming = isNamed && { name: `fixture-${jobForm.entriesOf(name).length + 1}` };
    addSolid(name, { ...naming, ...solid, offset: offset === 'G54' ? undefined : offset });
  };
  const [model] = droppedAs('mesh').at(0) ?? [];
  const all = {
    ...adders,
    Cylinder: {
      cylinder: { base: lengths(0, 0, -30), diameter: jobForm.length(80), length: jobForm.length(30) },
    },
    ...(model !== undefined && { Model: { mesh: model } }),
  };
  return (
    <>
      {jobForm.entriesOf(name).map((path) => (
        <Solid path={path} />
      ))}
      <div class="actions">
        <span class="quiet">Add</span>
        {Object.entries(all).map(([label, solid]) => (
          <button type="button" aria-label={`Add ${noun}: ${label}`} onClick={() => add(solid)}>
            {label}
          </button>
        ))}
      </div>
    </>
  );
}

const boxOf = (min: number[], max: number[]): object => ({
  box: { min: lengths(...min), max: lengths(...max) },
});

export function StockCard(): VNode {
  const adders = {
    'By size': { size: lengths(100, 100, 30), zero: ZEROS[0] },
    Box: boxOf([-50, -50, -30], [50, 50, 0]),
    "A run's result": { run: 'latest' },
  };
  const hasConstants = typeof jobForm.get(['material']) === 'object';
  return (
    <Card title="Stock" keyName="stock">
      <Solids name="stock" adders={adders} />
      {hasConstants ? (
        <Field path={['material']} />
      ) : (
        <ChoiceField
          path={['material']}
          choices={[
            ['', 'None: load is not checked'],
            ...same(MATERIAL_NAMES),
            ['constants', "By Kienzle's constants"],
          ]}
          choose={(name) =>
            jobForm.set(['material'], name === 'constants' ? { kc: 800, mc: 0.25 } : name || undefined)
          }
        />
      )}
      <Guess keyName="material" name="material" />
    </Card>
  );
}

export function FixturesCard(): VNode {
  const shipped = Object.entries(WORKHOLDING).map(
    ([kind, [name, key, usual]]) => [name, { [kind]: { [key]: jobForm.length(usual) } }] as const,
  );
  const adders = {
    ...Object.fromEntries(shipped),
    Box: boxOf([55, -10, -100], [75, 10, 5]),
    Hull: { hull: [lengths(55, -10, -30), lengths(75, -10, -30), lengths(65, 10, -30), lengths(65, 0, 5)] },
  };
  return (
    <Card title="Fixtures" keyName="fixtures">
      <Solids name="fixtures" adders={adders} />
      {jobForm.entriesOf('fixtures').length === 0 && (
        <label class="switch">
          <input
            type="checkbox"
            checked={jobForm.has(['fixtures'])}
            onChange={({ currentTarget }) =>
              jobForm.set(['fixtures'], currentTarget.checked ? [] : undefined)
            }
          />
          There are no fixtures
        </label>
      )}
    </Card>
  );
}

export function PartCard(): VNode {
  return (
    <Card
      title="Design part"
      keyName="part"
      note={jobForm.has(['part']) ? undefined : 'Without one, gouges are not checked.'}
    >
      <Solids name="part" adders={{ Box: boxOf([-45, -45, -30], [45, 45, 0]) }} />
    </Card>
  );
}

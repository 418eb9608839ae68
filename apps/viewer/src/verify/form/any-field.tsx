// A control for any key of the job, chosen by its schema. So a key that the job file gains is on the page at once.
import type { Definition } from '@aircut/formats/job-text';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { IconButton } from '../../components/icon.js';
import type { Role } from '../dropped-files.js';
import { faultyKey } from '../job-problem.js';
import { jobForm, type Path } from '../job-form.js';
import {
  ChoiceField,
  NumberField,
  PointField,
  same,
  TextField,
  type Choice,
  type FieldProps,
} from './fields.js';
import { formOf, keyAt, labelOf, nameOf, wordsOf } from './job-keys.js';

const FILE_KEYS: Partial<Record<string, Role>> = {
  mesh: 'mesh',
  library: 'library',
  points: 'library',
  subprograms: 'program',
};
const FORM_NAMES: Partial<Record<Definition['type'], string>> = {
  tuple: 'X, Y and Z',
  array: 'A list',
  object: 'Figures',
  enum: 'A name',
  literal: 'A name',
  string: 'Text',
  number: 'A number',
};

export const droppedAs = (wanted: Role): Choice[] =>
  same(jobForm.files.value.filter(({ role }) => role === wanted).map(({ file }) => file.name));

/** What a new entry of a list starts as. */
function blankOf(form: Definition): unknown {
  if (form.type === 'tuple') return form.items.map(() => 0);
  const blanks = { number: 0, string: '', boolean: true, array: [], object: {}, record: {} };
  return wordsOf(form).at(0) ?? blanks[form.type as keyof typeof blanks];
}

function Words({ words, ...field }: FieldProps & { words: readonly unknown[] }): VNode {
  const { usual } = keyAt(field.path);
  const text = (word: unknown): string => (typeof word === 'boolean' ? (word ? 'yes' : 'no') : String(word));
  const none: Choice = ['', usual === undefined ? '–' : `${text(usual)}, as usual`];
  return (
    <ChoiceField
      {...field}
      choices={[none, ...words.map((word): Choice => [String(word), text(word)])]}
      choose={(chosen) =>
        jobForm.set(
          field.path,
          words.find((word) => String(word) === chosen),
        )
      }
    />
  );
}

export function RemoveButton({ path }: { path: Path }): VNode {
  return (
    <IconButton icon="remove" label={`Remove ${nameOf(path)}`} onClick={() => jobForm.set(path, undefined)} />
  );
}

function Group({
  path,
  label = labelOf(path),
  children,
}: FieldProps & { children: (VNode | false)[] }): VNode {
  return (
    <div class="group" role="group" aria-label={nameOf(path)} data-key={path.join('.')}>
      {label !== '' && <strong>{label}</strong>}
      {children}
    </div>
  );
}

function Entry({ path }: { path: Path }): VNode {
  return (
    <div class="entry">
      <Field path={path} />
      <RemoveButton path={path} />
    </div>
  );
}

function List(field: FieldProps): VNode {
  const { path } = field;
  const count = jobForm.keysAt(path).length;
  const add = (): void => jobForm.set([...path, count], blankOf(keyAt([...path, count]).forms[0]));
  return (
    <Group {...field}>
      {[
        ...Array.from({ length: count }, (_, at) => <Entry path={[...path, at]} />),
        <button type="button" aria-label={`Add to ${nameOf(path)}`} onClick={add}>
          Add
        </button>,
      ]}
    </Group>
  );
}

/** Asks for the name of a new entry. */
export function AddByName({
  label,
  names = [],
  add,
}: {
  label: string;
  names?: readonly unknown[];
  add: (name: string) => void;
}): VNode {
  const [name, setName] = useState('');
  const list = names.length > 0 ? `names-${label.replace(/\W+/g, '-')}` : undefined;
  return (
    <form
      class="actions"
      onSubmit={(event) => {
        event.preventDefault();
        if (name.trim() !== '') add(name.trim());
        setName('');
      }}
    >
      <input
        type="text"
        aria-label={label}
        placeholder={label}
        list={list}
        value={name}
        onInput={({ currentTarget }) => setName(currentTarget.value)}
      />
      {list && (
        <datalist id={list}>
          {names.map((each) => (
            <option value={String(each)} />
          ))}
        </datalist>
      )}
      <button type="submit" aria-label={`Add: ${label}`}>
        Add
      </button>
    </form>
  );
}

function Named({ names, ...field }: FieldProps & { names: readonly unknown[] }): VNode {
  const { path } = field;
  const add = (name: string): void => {
    if (!jobForm.has([...path, name])) jobForm.set([...path, name], blankOf(keyAt([...path, name]).forms[0]));
  };
  return (
    <Group {...field}>
      {[
        ...jobForm.keysAt(path).map((name) => <Entry key={name} path={[...path, name]} />),
        <AddByName label={`Name under ${nameOf(path).toLowerCase()}`} names={names} add={add} />,
      ]}
    </Group>
  );
}

function FieldOfForm({ form, ...field }: FieldProps & { form: Definition }): VNode {
  const { path } = field;
  const role = FILE_KEYS[String(path.findLast((key) => typeof key === 'string'))];
  switch (form.type) {
    case 'number':
      return <NumberField {...field} />;
    case 'boolean':
      return <Words {...field} words={[true, false]} />;
    case 'enum':
    case 'literal':
      return <Words {...field} words={keyAt(path).forms.flatMap(wordsOf)} />;
    case 'tuple':
      return <PointField {...field} count={form.items.length} />;
    case 'array':
      return <List {...field} />;
    case 'record':
      return <Named {...field} names={wordsOf(form.keyType._zod.def as Definition)} />;
    case 'object':
      return (
        <Group {...field}>
          {[
            ...Object.keys(form.shape).map((key) => <Field key={key} path={[...path, key]} />),
            jobForm.has(path) && typeof path.at(-1) === 'string' && field.label !== '' && (
              <RemoveButton path={path} />
            ),
          ]}
        </Group>
      );
    default:
      return role ? (
        <ChoiceField {...field} choices={[['', '–'], ...droppedAs(role)]} />
      ) : (
        <TextField {...field} />
      );
  }
}

/** A key that takes several forms has a choice of them in front. */
export function Field(field: FieldProps): VNode | null {
  const { path } = field;
  const all = keyAt(path).forms;
  const nameOfForm = ({ type }: Definition): string | undefined => FORM_NAMES[type];
  const forms = all.filter(
    (form, at) => all.findIndex((other) => nameOfForm(other) === nameOfForm(form)) === at,
  );
  const [wanted, setWanted] = useState(0);
  const form = formOf(all, jobForm.get(path)) ?? forms.at(wanted);
  if (form === undefined) return null;
  if (forms.length === 1) return <FieldOfForm {...field} form={form} />;
  const choose = (at: number): void => {
    setWanted(at);
    jobForm.set(path, typeof path.at(-1) === 'number' || jobForm.has(path) ? blankOf(forms[at]) : undefined);
  };
  return (
    <div class="either">
      <FieldOfForm {...field} form={form} />
      <select
        aria-label={`How to give ${nameOf(path).toLowerCase()}`}
        value={nameOfForm(form)}
        onChange={({ currentTarget }) => choose(currentTarget.selectedIndex)}
      >
        {forms.map((each) => (
          <option>{nameOfForm(each)}</option>
        ))}
      </select>
    </div>
  );
}

/** Every key of an entry that the form does not show by itself, each with what it means. */
export function MoreKeys({
  path,
  except,
  title = 'More',
}: {
  path: Path;
  except: readonly string[];
  title?: string;
}): VNode {
  const [isOpened, setOpened] = useState(false);
  const form = formOf(keyAt(path).forms, jobForm.get(path) ?? {});
  const keys = Object.keys(form?.type === 'object' ? form.shape : {}).filter((key) => !except.includes(key));
  const given = keys.filter((key) => jobForm.has([...path, key]));
  const hasFault = keys.some((key) => `${faultyKey.value}.`.startsWith(`${[...path, key].join('.')}.`));
  return (
    <details
      class="more-keys"
      open={isOpened || hasFault}
      onToggle={({ currentTarget }) => setOpened(currentTarget.open)}
    >
      <summary>
        {title}{' '}
        <span class="quiet">{given.map((key) => labelOf([...path, key]).toLowerCase()).join(', ')}</span>
      </summary>
      {(isOpened || hasFault) &&
        keys.map((key) => (
          <div key={key} class="explained">
            <Field path={[...path, key]} />
            <small class="quiet">{keyAt([...path, key]).description?.replaceAll('`', '')}</small>
          </div>
        ))}
    </details>
  );
}

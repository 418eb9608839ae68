/** A value, and its label. The value '' is not sent. */
export type Choice = readonly [value: string, label: string];

interface Common {
  /** Its name among a form's entries. */
  readonly key: string;
  /** The workflow's name for it, if that is another. Null is for the form's own use. */
  readonly sentAs?: string | null;
  readonly label: string;
  readonly hint?: string;
  /** It is shown and sent only while each of these choices has this value, or one of these. */
  readonly when?: Readonly<Record<string, string | readonly string[]>>;
  /** It is folded away under "More options". */
  readonly isMore?: boolean;
  readonly isNeeded?: boolean;
}

export interface NumberField extends Common {
  readonly kind: 'number';
  /** A length or a feed is typed in the form's units, and sent in mm. A percentage is sent as a share. */
  readonly unit?: 'length' | 'feed' | '%' | 'degrees';
  /** What an empty field means. A number is as it would be sent. */
  readonly usual?: number | string;
  /** The names of its numbers, if it has several. An empty one is zero, unless all are empty. */
  readonly parts?: readonly string[];
}

export interface FilesField extends Common {
  readonly kind: 'files';
  /** Extensions, by which a dropped file finds its field. */
  readonly accepts: readonly string[];
  /** A `description` is a YAML file with the files that it names. Only it is named to the workflow. */
  readonly holds: 'one' | 'many' | 'description';
}

/** The first choice holds until another is made. */
export interface ChoiceField extends Common {
  readonly kind: 'choice';
  readonly choices: readonly Choice[];
  /** It chooses between sources, which are then all in sight. */
  readonly isRadio?: boolean;
  /** The server's machines follow the first choice. */
  readonly listsMachines?: boolean;
}

export type Field =
  | NumberField
  | FilesField
  | ChoiceField
  | (Common & { readonly kind: 'text'; readonly usual?: string })
  /** Text such as `X=3, Y=4`. */
  | (Common & { readonly kind: 'pairs'; readonly usual?: string; readonly areNumbers?: boolean })
  | (Common & { readonly kind: 'switch'; readonly sends?: boolean })
  | (Common & { readonly kind: 'checks'; readonly choices: readonly Choice[]; readonly usual: string })
  | (Common & { readonly kind: 'run' })
  /** The job on the setup page. */
  | (Common & { readonly kind: 'setup' });

/** The choice that stands for a file of the user's own, which another field then holds. */
export const OWN_FILE = 'own file';

export const isInUnits = ({ unit }: NumberField): boolean => unit === 'length' || unit === 'feed';

/** Starts the key of each entry that is in the form's units, so that all can be converted together. */
export const IN_UNITS = 'in units: ';

export function keysOf(field: NumberField): string[] {
  const key = isInUnits(field) ? IN_UNITS + field.key : field.key;
  return field.parts?.map((part) => `${key} ${part}`) ?? [key];
}

import type { VNode } from 'preact';

const FILLED = {
  logo: 'M4 1h8v4h-2v4l-2 2-2-2V5H4zM2 13h12v2H2z',
  play: 'M4.5 2.5v11l9-5.5z',
  pause: 'M4 3h3v10H4zM9 3h3v10H9z',
  stop: 'M3.5 3.5h9v9h-9z',
  back: 'M3 3h2v10H3zM13 3v10L6 8z',
  forward: 'M11 3h2v10h-2zM3 3v10l7-5z',
  error:
    'M5 1h6l4 4v6l-4 4H5l-4-4V5zM5.7 4.5 4.5 5.7 6.8 8l-2.3 2.3 1.2 1.2L8 9.2l2.3 2.3 1.2-1.2L9.2 8l2.3-2.3-1.2-1.2L8 6.8z',
  warning: 'M8 1l7.5 13.5H.5zM7.2 6v4.2h1.6V6zm0 5.3v1.6h1.6v-1.6z',
  passed: 'M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zM4 8.3l1.2-1.2L7 8.9l3.8-3.8L12 6.3l-5 5z',
  moon: 'M6.5 1.5a6.5 6.5 0 1 0 8 8 6 6 0 0 1-8-8z',
  solid: 'M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3z',
};
const STROKED = {
  sun: 'M8 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1 1M12 12l1 1M3 13l1-1M12 4l1-1',
  ghost: 'M8 3.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9z',
  hidden: 'M8 3.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM3 13 13 3',
  remove: 'M4 4l8 8M12 4l-8 8',
  link: 'M6.5 9.5l3-3M7 4.5l1.2-1.2a3 3 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3 3 0 0 1-4.5-4.5L4.5 7',
  keys: 'M1.5 4h13v8h-13zM4 6.7h1M7.5 6.7h1M11 6.7h1M5 9.5h6',
  undo: 'M5.5 3 2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H6',
  redo: 'M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H10',
  upload: 'M8 11V2.5M4.5 6 8 2.5 11.5 6M2.5 10.5v3h11v-3',
};

export type IconName = keyof typeof FILLED | keyof typeof STROKED;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon ${name in FILLED ? 'filled' : 'stroked'}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={{ ...FILLED, ...STROKED }[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  onClick,
  isPressed,
  isOff,
}: {
  icon: IconName;
  label: string;
  onClick: () => void;
  isPressed?: boolean;
  isOff?: boolean;
}): VNode {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-pressed={isPressed}
      disabled={isOff}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

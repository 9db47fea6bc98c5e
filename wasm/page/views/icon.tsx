import type { JSX } from "preact";

const PATHS = {
  valid: "M5 12.5l4.5 4.5L19 7.5",
  invalid: "M7 7l10 10M17 7L7 17",
  incomplete: "M8.7 9a3.4 3.4 0 1 1 5 3c-1.2.7-1.7 1.3-1.7 2.5M12 18.2v.1",
  neutral: "M12 6.5v7M12 17.5v.1",
  scan: "M4 9V5.5A1.5 1.5 0 0 1 5.5 4H9M15 4h3.5A1.5 1.5 0 0 1 20 5.5V9M20 15v3.5a1.5 1.5 0 0 1-1.5 1.5H15M9 20H5.5A1.5 1.5 0 0 1 4 18.5V15M8 12h8",
  file: "M13 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V9zM13 3v6h6",
  folder: "M3 6h6l2 2.5h10V19H3z",
  key: "M11 12.5a4 4 0 1 0 .5.5zM11.5 12.5L20 4M16.5 7.5l3 3",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  print: "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
  save: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
};

export function Icon({ name }: { name: keyof typeof PATHS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

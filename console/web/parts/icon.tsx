import type { JSX } from 'preact';

const PATHS = {
  overview: 'M4 20V11M10 20V4M16 20v-6M21 20H3',
  list: 'M4 7l2 2 3-4M4 16l2 2 3-4M13 7h7M13 16h7',
  files: 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zM14 3v5h5M9 13h6M9 17h4',
  search: 'M4 11a7 7 0 1 0 14 0 7 7 0 0 0-14 0M16 16l5 5',
  settlement: 'M3 7a2 2 0 0 1 2-2h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2zM3 10h18M7 15h3',
  reconcile: 'M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4',
  partners: 'M6 8a3 3 0 1 0 6 0 3 3 0 0 0-6 0M3 20a6 6 0 0 1 12 0M16 5a3 3 0 0 1 0 6M18 15a6 6 0 0 1 3 5',
  upload: 'M12 15V4M7 9l5-5 5 5M4 15v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3',
  download: 'M12 4v11M7 10l5 5 5-5M4 20h16',
  theme: 'M20 14A8 8 0 0 1 10 4a8 8 0 1 0 10 10',
  alert: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  check: 'M3 12a9 9 0 1 0 18 0 9 9 0 0 0-18 0M8 12l3 3 5-6',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
};
export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }): JSX.Element => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);

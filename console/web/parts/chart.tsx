import { BarController, BarElement, CategoryScale, Chart, LinearScale, Tooltip } from 'chart.js';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Tooltip);

export interface Series {
  label: string;
  /** The name of a colour in the style sheet. */
  tone: string;
  values: number[];
}

function draw(canvas: HTMLCanvasElement, labels: string[], series: Series[]): Chart {
  const style = getComputedStyle(canvas);
  // A canvas cannot read light-dark(), so the element works each colour out.
  const colour = (name: string): string => {
    canvas.style.color = `var(--${name})`;
    return style.color;
  };
  Chart.defaults.font.family = style.fontFamily;
  const axis = { stacked: true, border: { display: false } };
  const ticks = { color: colour('muted') };
  return new Chart(canvas, {
    type: 'bar',
    data: {
      labels,
      datasets: series.map(({ label, tone, values }) => ({
        label,
        data: values,
        backgroundColor: colour(`fill-${tone}`),
        maxBarThickness: 34,
        borderRadius: 3,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'index', intersect: false },
      plugins: { tooltip: { filter: ({ raw }) => raw !== 0, boxPadding: 4, padding: 10 } },
      scales: {
        x: { ...axis, grid: { display: false }, ticks: { ...ticks, maxRotation: 0, maxTicksLimit: 8 } },
        y: {
          ...axis,
          grid: { color: colour('line'), drawTicks: false },
          ticks: { ...ticks, precision: 0, maxTicksLimit: 5, padding: 8 },
        },
      },
    },
  });
}

export function Bars({ title, labels, series }: { title: string; labels: string[]; series: Series[] }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    let chart = draw(element, labels, series);
    const redraw = (): void => {
      chart.destroy();
      chart = draw(element, labels, series);
    };
    addEventListener('themechange', redraw);
    return () => {
      removeEventListener('themechange', redraw);
      chart.destroy();
    };
  }, [JSON.stringify([labels, series])]);
  const sums = labels.map((label, i) => `${label}: ${series.reduce((sum, { values }) => sum + (values[i] ?? 0), 0)}`);
  return (
    <div class="body">
      <div class="chart">
        <canvas ref={canvas} role="img" aria-label={`${title}. ${sums.join(', ')}`} />
      </div>
      <ul class="legend">
        {series.map(({ label, tone }) => (
          <li key={label}>
            <i style={{ background: `var(--fill-${tone})` }} />
            {label}
          </li>
        ))}
      </ul>
    </div>
  );
}

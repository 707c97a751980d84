// What Python sends to the scripts, and what the scripts add to the browser's objects. Only `tsc` reads this.

/** A Plotly scatter trace: see marks.py. */
type Mark = Record<string, any>;
/** A layer's name → the option that it shows. */
type Picks = Record<string, number | null>;
/** An axis's name → its range. */
type Ranges = Record<string, number[]>;

/** See `chart_data` in __init__.py. */
interface ChartData {
  figure: string;
  streets: string | null;
  name: string;
  height: string;
  dark: Record<string, string>;
  library?: string;
  clickable?: boolean;
  sent?: number;
}

/** This and the next two are described in live/scene.py. */
interface LayerOption {
  marks?: Record<string, Mark[]>;
  texts?: Record<string, string>;
  views?: Record<string, Ranges>;
  picks?: Picks;
  value?: unknown;
}

interface Layer {
  options: LayerOption[];
  empty: LayerOption;
  lines: number[][][];
  pointing: { chart: string; places: [number, number][]; minor: number[]; question: string } | null;
  dragging: { chart: string; axis: "x" | "y"; positions: number[]; snaps: number[] } | null;
  clears: string[];
  steps: number[];
  only_with: Picks;
  trail: number;
}

interface Scene {
  layers: Record<string, string>;
  shown: [string, number | null][];
  keys: string[];
  turn: number;
}

/** This and the next are described in ui/components/live.py. */
interface Answer {
  texts: string[][];
  figure: string;
  layer: string;
}

interface AheadData {
  address: string | null;
  chart: string;
  menus: string[];
}

interface ChartFrame extends HTMLElement {
  chart?: Chart;
}

/** An element that Plotly draws in. Plotly ships no types for what it adds. */
interface Plot extends HTMLElement {
  on?(event: string, listener: (event: any) => unknown): void;
  layout?: any;
  calcdata?: any[];
  _fullLayout?: any;
  _fullData?: any[];
}

interface Window {
  Plotly: any;
  stdnPlotly?: Promise<any>;
}

// Every selector of ours finds HTML.
interface ParentNode {
  querySelector(selectors: string): HTMLElement | null;
  querySelectorAll(selectors: "button"): NodeListOf<HTMLButtonElement>;
  querySelectorAll(selectors: ".stdn-chart"): NodeListOf<ChartFrame>;
  querySelectorAll(selectors: string): NodeListOf<HTMLElement>;
}

// The page's data. Times are in nanoseconds, and Infinity if they never came.

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "gzip");
}

/** Equal values are one object, so `===` tells what has changed. */
type Value = string | number | boolean | Value[] | Map<string, Value>;
type Child = Node | string;
type Point = { x: number; y: number };

/** Something that takes each of `values` at the time of the same index. */
type Series<T> = { times: number[]; values: T[] };

interface Reel {
  rows: number[];
  pool: unknown[];
  value(place: number): Value | undefined;
}

/** A host, a switch or a LAN. */
interface Station {
  is: "node";
  name: string;
  kind: "host" | "switch" | "lan";
  isServer: boolean;
  spot: Point | undefined;
  links: Link[];
  agents: Map<string, Series<number>>; // places in the pool of states
  memberships: Membership[];
  losses: Loss[];
  gaps: Gap[];
  faults: Fault[];
}

interface Link {
  is: "link";
  number: number;
  a: Station;
  b: Station;
  rate: number;
  delay: number;
  state: Series<"up" | "cut" | "removed">;
  load: Series<number>; // shares of the rate
  faults: Fault[];
}

type Stretch = { start: number; end: number };
type Call = Stretch & { connected: number; cause: number | null };
type Leaf = Call & { node: Station | undefined };
type Branch = Stretch & { link: Link };

interface Vc extends Call {
  is: "vc";
  number: number;
  isMultipoint: boolean;
  isData: boolean;
  root: Station;
  groups: Set<string>;
  leaves: Leaf[];
  branches: Branch[];
  changes: number[]; // all the times above, in order
  packets: number[]; // when each was sent
}

type Fault = Stretch & { kind: string; name: string };
type Membership = Stretch & { group: string; firstPacket: number };
/** Packets in a row that were missed for one reason. */
type Gap = Stretch & { group: string; loss: Loss | undefined };

/** A row of the table `losses`. `start` and `end` are when its first and last packet were sent. */
interface Loss extends Stretch {
  sender: Station;
  receiver: Station;
  group: string;
  cause: string;
  place: string;
  detail: string | null;
  fault: Fault | undefined;
  packets: number;
}

/** A node's number, the delay or -1, and perhaps the message's fate and the link of its loss. */
type Landing = [number, number, string?, number?];

interface Message {
  is: "message";
  kind: "messages" | "signalling" | "packets";
  time: number;
  end: number;
  turn: number;
  protocol: string;
  type: string;
  sender: Station;
  vc: Vc | undefined;
  fields: number; // a place in the pool of its kind
  landings: Landing[];
}

interface Incident {
  is: "incident";
  kind: "fault" | "repair" | "move" | "membership" | "step" | "failure";
  time: number;
  turn: number;
  node?: Station;
  group?: string;
  text: string;
  detail?: string;
  weight: 0 | 1 | 2; // 1: a turning point; 2: one that the timeline marks
}

type Happening = Message | Incident;

interface Run {
  from: number;
  to: number;
  nodes: Station[];
  nodesByName: Map<string, Station>;
  links: Link[];
  vcs: Map<number, Vc>;
  losses: Loss[];
  groups: string[];
  happenings: Happening[]; // in the order of time
  reels: Record<string, Reel>;
  loadInterval: number;
  isWatched: boolean; // false if all comes from the trace
}

interface Filter {
  group: string;
  protocol: string;
  node: Station | undefined;
  shown: Set<string>;
}

/** What the filter lets through, and how long each stretch takes to play. */
interface Story {
  happenings: Happening[];
  times: number[];
  reach: number[]; // the latest end of any message up to that index
  keys: Float64Array; // times, between which time runs evenly
  pace: Float64Array; // seconds of playing until each
}

type Choice = Station | Link | Vc | Happening;

interface View {
  time: number;
  cursor: Happening | undefined; // which of that instant's happenings was stepped to
  chosen: Choice | undefined;
  loss: Loss | undefined; // whose cause is shown
  filter: Filter;
  list: string;
  zoom: number;
  isPlaying: boolean;
}

interface Layout {
  unit: number; // the size of a name, in pixels
  width: number;
  height: number;
  isFolded: boolean;
  hubs: Map<Station, Point>;
  seats: Map<Station, Map<Station, Point>>; // by host, and then by the hub that it is at
}

/** Where a node is drawn at one moment, and half of its size. A folded host has none. */
type Box = Point & { dx: number; dy: number };

/** All that one picture is drawn from. */
interface Scene {
  run: Run;
  story: Story;
  layout: Layout;
  boxes: Map<Station, Box>; // a new Map whenever one has moved
  index: number; // of the present happening in the story, or -1
}

type Hop = { from: Station; to: Station; link: Link };

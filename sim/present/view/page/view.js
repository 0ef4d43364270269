// What the user has chosen to see. Everything on the page follows from this and the run.
import { html, onClick } from "./tools.js";

/** @type {View} */
export const view = {
  time: 0,
  cursor: undefined,
  chosen: undefined,
  loss: undefined,
  filter: { group: "", protocol: "", node: undefined, shown: new Set() },
  list: "events",
  zoom: 1,
  isPlaying: false,
};

export const viewChanges = new EventTarget();

/** @param {Partial<View>} changes */
export function change(changes) {
  Object.assign(view, changes);
  viewChanges.dispatchEvent(new Event("change"));
}

/** @param {number} time @param {Partial<View>} [more] */
export const goTo = (time, more) => change({ time, cursor: undefined, isPlaying: false, ...more });

/** @param {Choice | undefined} chosen */
export const choose = (chosen) => change({ chosen, loss: undefined });

/** @param {Happening} happening */
export const open = (happening) =>
  goTo(happening.time, { cursor: happening, chosen: happening, loss: undefined });

/** @param {string} text @param {() => void} action */
export const textButton = (text, action) => onClick(html("button.plain", text), action);

/** @param {Station} node */
export const nodeButton = (node) => textButton(node.name, () => choose(node));

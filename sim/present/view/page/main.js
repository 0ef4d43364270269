// Starts the page, and draws it again whenever the view changes.
import {
  byId,
  changeDetector,
  clamp,
  countUpTo,
  formatTime,
  onClick,
  setAttribute,
  setText,
} from "./tools.js";
import { change, view, viewChanges } from "./view.js";
import { readRun } from "./data.js";
import { indexAt, tellStory } from "./story.js";
import { layOut, placeNodes } from "./layout.js";
import { drawMap } from "./map.js";
import { drawCircuits } from "./circuits.js";
import { drawMotion } from "./motion.js";
import { drawInspector } from "./inspector.js";
import { drawCaption, drawList } from "./lists.js";
import { drawTimeline, listenToTimeline } from "./timeline.js";
import { listenToPlayer } from "./player.js";
import { listenToFilters, readAddress, showFilter, writeAddress } from "./address.js";

// While it plays, what is slow to draw waits for this many times as long as it took.
const PATIENCE = 6;
const LEAST_WAIT_MS = 80;
const ADDRESS_WAIT_MS = 150; // browsers refuse many changes of the address in a row

/**
 * Gives a function that brings the scene up to date with the view.
 * @param {Run} run @returns {() => Scene}
 */
function sceneKeeper(run) {
  const [filterIsNew, sizeIsNew, placesAreNew] = [0, 1, 2].map(changeDetector);
  const linkChanges = run.links.flatMap((link) => link.state.times).sort((a, b) => a - b);
  const scene = /** @type {Scene} */ ({ run });
  const size = { width: 0, height: 0 };
  const measure = () =>
    Object.assign(size, { width: byId("frame").clientWidth, height: byId("frame").clientHeight });
  measure();
  new ResizeObserver(() => change(measure() && {})).observe(byId("frame"));
  return () => {
    if (filterIsNew(view.filter)) {
      scene.story = tellStory(run, view.filter);
      showFilter();
    }
    if (sizeIsNew(size.width, size.height, view.zoom))
      scene.layout = layOut(run, size.width * view.zoom, size.height * view.zoom);
    if (placesAreNew(scene.layout, countUpTo(linkChanges, view.time)))
      scene.boxes = placeNodes(run, scene.layout, view.time);
    scene.index = indexAt(scene.story, view);
    return scene;
  };
}

/** @param {Scene} scene */
function drawQuickParts(scene) {
  setText(byId("clock"), formatTime(view.time));
  setAttribute(byId("play"), "aria-pressed", String(view.isPlaying));
  byId("canvas").classList.toggle("playing-now", view.isPlaying);
  byId("canvas").classList.toggle("zoomed", view.zoom > 1.01);
  drawMotion(scene);
  drawCaption(scene);
  drawTimeline(scene);
}

/** @param {Run} run @param {() => Scene} sceneNow */
function keepDrawing(run, sceneNow) {
  let dueAt = 0,
    addressTimer = 0,
    isPressed = false;
  // A button that is replaced between press and release gets no click.
  for (const name of ["pointerdown", "pointerup", "pointercancel"])
    document.addEventListener(name, () => (isPressed = name === "pointerdown"));
  viewChanges.addEventListener("change", () => {
    const start = performance.now();
    view.time = clamp(view.time, run.from, run.to);
    const scene = sceneNow();
    if (!view.isPlaying || (start >= dueAt && !isPressed)) {
      for (const draw of [drawMap, drawCircuits, drawInspector, drawList]) draw(scene);
      dueAt = start + Math.max(PATIENCE * (performance.now() - start), LEAST_WAIT_MS);
    }
    drawQuickParts(scene);
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => writeAddress(run), ADDRESS_WAIT_MS);
  });
}

/** @param {Run} run */
function startPage(run) {
  const sceneNow = sceneKeeper(run);
  keepDrawing(run, sceneNow);
  listenToFilters(run);
  listenToPlayer(sceneNow);
  listenToTimeline();
  for (const tab of byId("lists").querySelectorAll("nav button"))
    onClick(tab, () => change({ list: String(tab.getAttribute("value")) }));
  window.addEventListener("hashchange", (event) => change(readAddress(run, event.newURL)));
  change(readAddress(run, location.href));
  document.body.dataset.ready = "true";
}

readRun()
  .then(startPage)
  .catch((error) => {
    setText(
      byId("caption"),
      `The replay cannot be shown: ${error.message}. It needs a browser of 2023 or later, and the whole file.`,
    );
    throw error;
  });

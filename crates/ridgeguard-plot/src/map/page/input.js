// Turns the mouse, fingers and keys on the map into actions of the explorer.

const KEY_ACTIONS = {
  arrowleft: "panLeft",
  arrowright: "panRight",
  arrowup: "panUp",
  arrowdown: "panDown",
  "+": "zoomIn",
  "=": "zoomIn",
  "-": "zoomOut",
  0: "showAll",
  home: "showAll",
  n: "next",
  p: "previous",
  l: "nextLink",
  k: "previousLink",
  g: "nextGap",
  enter: "showRegion",
  escape: "deselect",
};

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function listenToWheel(explorer) {
  const { surface, view } = explorer;
  const onWheel = (event) => {
    // With everything in view, the wheel scrolls the page.
    if (view.zoom > 1 || event.deltaY < 0 || event.ctrlKey) event.preventDefault();
    view.magnify(1 / wheelZoom(event), view.placeAt(surface.locate(event)));
    explorer.redraw();
  };
  surface.canvas.addEventListener("wheel", onWheel, { passive: false });
}

function listenToPointers(explorer) {
  const { surface, view } = explorer;
  const pressed = new Map();
  let travel = 0;
  const listen = (type, handle) =>
    surface.canvas.addEventListener(type, (event) => handle(event, surface.locate(event)));
  listen("pointerdown", (event, point) => {
    if (event.button !== 0) return;
    surface.canvas.setPointerCapture(event.pointerId);
    travel = pressed.size === 0 ? 0 : Infinity;
    pressed.set(event.pointerId, point);
    explorer.point(point);
  });
  listen("pointermove", (event, point) => {
    const before = pressed.get(event.pointerId);
    if (before) {
      const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
      const spread = other && clamp(distance(point, other) / distance(before, other) || 1, 0.5, 2);
      if (other) view.magnify(spread, view.placeAt(other));
      else view.pan(AXES.map((axis) => before[axis] - point[axis]));
      travel += distance(before, point);
      pressed.set(event.pointerId, point);
      explorer.redraw();
    }
    explorer.point(point);
  });
  listen("pointerup", (event, point) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_SLACK) explorer.selectAt(point);
  });
  listen("pointercancel", (event) => pressed.delete(event.pointerId));
  // A finger leaves as soon as it is lifted, and its place should still be read.
  listen("pointerleave", (event) => event.pointerType === "mouse" && explorer.point(null));
  listen("dblclick", () => explorer.showRegion());
}

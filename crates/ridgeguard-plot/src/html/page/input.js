// Turns the mouse, fingers and keys on the plot into actions of the explorer.

const PAN_KEYS = {
  arrowleft: "panLeft",
  arrowright: "panRight",
  arrowup: "zoomIn",
  arrowdown: "zoomOut",
  "+": "zoomIn",
  "=": "zoomIn",
  "-": "zoomOut",
  0: "showAll",
  home: "showAll",
  enter: "showRegion",
  escape: "deselect",
};

function listenToWheel(explorer, surface) {
  const onWheel = (event) => {
    const before = String(explorer.view);
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      explorer.pan((event.deltaX * wheelUnit(event)) / explorer.x.factor);
    } else {
      explorer.zoom(wheelZoom(event), explorer.x.valueAt(surface.locate(event)[0]));
    }
    // With everything in view, the wheel scrolls the page.
    if (String(explorer.view) !== before || event.deltaY < 0 || event.ctrlKey) event.preventDefault();
  };
  surface.canvas.addEventListener("wheel", onWheel, { passive: false });
}

function listenToPointers(explorer, surface) {
  const { canvas } = surface;
  const pressed = new Map();
  let travel = 0;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    if (pressed.size === 0) travel = 0;
    pressed.set(event.pointerId, surface.locate(event)[0]);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [now] = surface.locate(event);
    const before = pressed.get(event.pointerId);
    if (before !== undefined) {
      const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
      if (other === undefined) explorer.pan((before - now) / explorer.x.factor);
      else explorer.zoom(clamp((before - other) / (now - other) || 1, 0.5, 2), explorer.x.valueAt(other));
      travel += Math.abs(now - before);
      pressed.set(event.pointerId, now);
    }
    explorer.point(now);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_SLACK) explorer.selectAt(surface.locate(event));
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => explorer.point(null));
  canvas.addEventListener("dblclick", () => explorer.showRegion());
}

// Draws each explorer on a page from the numbers that the package stored during the build.
(() => {
  "use strict";
  const WIDTH_FOR_3D = 570;
  const STORED_SELECTION =
    "This page draws a stored selection of settings, which includes the paper's values. " +
    "In Jupyter the controls take any value, and rerun the experiment.";
  const MOVE_IN_JUPYTER = "This page draws stored runs. In Jupyter you can move the points.";
  const NO_MORE_STAGES = "This page stores no further stage. Step back, or go on in Jupyter.";
  const RESET = "Back to the paper's values";
  const { element, nearestIndex } = Parts;
  const PLOTLY = new URL("plotly.min.js", document.currentScript.src || "file:///");

  function position({ axes }, settings) {
    return axes.map((axis) => (Array.isArray(axis) ? axis[1] + axis[2] * settings[axis[0]] : axis));
  }

  const canMove = (scene, name) => scene.controls[name].values.length > 1;

  function storedIndex({ stored }, value) {
    return typeof value === "number" ? nearestIndex(stored, value) : stored.indexOf(value);
  }

  // Where a combination stands among all stored ones, and the stored values that it took.
  function onGrid(descriptions, names, settings) {
    const taken = { ...settings };
    let index = 0;
    for (const name of names) {
      const { stored } = descriptions[name];
      const k = storedIndex(descriptions[name], settings[name]);
      [index, taken[name]] = [index * stored.length + k, stored[k]];
    }
    return [index, taken];
  }

  // Finds the stored frame for a scene's settings, and says so if that is not the one asked for.
  function gridLookup(scene, settings) {
    const [frame, taken] = onGrid(scene.controls, scene.inputs, settings);
    const coarse = scene.inputs.filter((name) => {
      const { stored, values } = scene.controls[name];
      return stored.length < values.length;
    });
    const values = coarse.map((name) => `${scene.controls[name].label} = ${taken[name]}`);
    const snapped = coarse.some((name) => taken[name] !== settings[name]);
    const words = snapped ? "Snapped to the nearest stored run" : "Showing the stored run";
    return {
      frame,
      stored: snapped ? scene.handles.map((handle) => position(handle, taken)) : [],
      remark: coarse.length ? `${words}: ${values.join(", ")}.` : "",
    };
  }

  // The console's frames are courses of decisions, stored stage by stage. Each session has a tree.
  function consoleLookup({ trees, buttons: names }, redraw) {
    const courses = trees.map(() => [0]);
    const width = element("div", { className: "pm-width", style: "flex-basis: 100%" });
    let [course, tree, next, slider, fresh] = [];
    const button = (name, action) =>
      element("button", { type: "button", onclick: () => redraw(action(), (fresh = true)) }, name);
    const advance = button(names[0], () => fresh || course.push(next));
    const back = button(names[1], () => course.length > 1 && course.pop());
    const reset = button(RESET, () => {});
    const sequels = (stage) => stage.width?.values.length ?? 1;

    function lookup(scene, settings, number) {
      fresh ||= tree !== trees[number];
      [course, tree] = [courses[number], trees[number]];
      const { stages, planned } = tree;
      const done = course.length - 1;
      const stage = stages[Math.min(done, stages.length - 1)];
      if (fresh) {
        slider = stage.width && Parts.control(stage.width, redraw);
        width.replaceChildren(...(sequels(stage) > 1 ? [slider.row] : []));
      }
      fresh = false;
      next = course.at(-1) * sequels(stage) + (slider?.index ?? 0);
      let [earlier, size] = [0, 1];
      for (const past of stages.slice(0, done)) [earlier, size] = [earlier + size, size * sequels(past)];
      [advance.disabled, back.disabled] = [done === stages.length, done === 0];
      reset.hidden = !planned;
      const points = stage.points.map((point) => `(${point.join(", ")})`).join(" and ");
      const run = (planned ? "the paper's points" : points) + (slider ? ` with ε = ${slider.value}` : "");
      const remark = advance.disabled ? NO_MORE_STAGES : `The next stage uses ${run}.`;
      return {
        frame: earlier + course.at(-1),
        stored: [],
        remark: `${remark} ${planned ? STORED_SELECTION : MOVE_IN_JUPYTER}`,
      };
    }
    return [lookup, [width, advance, back, reset]];
  }

  // Only the direction from the ideal point aims a bundle, so that is what must be nearest.
  // A stored decision is a row: its width, and the first share of each of its directions.
  function nearestDirections({ decisions, "ideal point": [ideal], span: [span] }, { epsilon }, points) {
    const steps = points.map((q) => q.map((value, m) => Math.abs(value - ideal[m]) / span[m]));
    const wanted = steps.map(([u, v]) => ({ share: u / (u + v || 1), length: u + v }));
    wanted.sort((a, b) => a.share - b.share);
    const sharesOf = (row) => row.slice(1).filter((share) => share !== null);
    const gap = (row) =>
      row[0] === epsilon && sharesOf(row).length === wanted.length
        ? sharesOf(row).reduce((sum, share, k) => sum + Math.abs(share - wanted[k].share), 0)
        : Infinity;
    const answer = nearestIndex(decisions.map(gap), 0);
    const directions = sharesOf(decisions[answer]).map((share) => [share, 1 - share]);
    const words = directions.map((d) => `(${d.map((share) => +share.toFixed(3)).join(", ")})`);
    return {
      answer,
      stored: directions.map((d, k) => ideal.map((z, m) => z + wanted[k].length * d[m] * span[m])),
      remark: `The nearest stored choice of direction is ${words.join(" and ")}, with ε = ${epsilon}.`,
    };
  }

  // A dialogue's frames are its states, and each lists its sequels. Button k leads to sequel k,
  // unless the controls decide which sequel is meant.
  function dialogueLookup(names, redraw) {
    const answers = { bundle: nearestDirections, classification: Formulas.classification };
    const history = [0];
    let next = [];
    const button = (name, action) =>
      element("button", { type: "button", onclick: () => redraw(action(), (next = [])) }, name);
    const replies = names.slice(0, -2).map((name, k) => button(name, () => k in next && history.push(next[k])));
    const back = button(names.at(-2), () => history.length > 1 && history.pop());
    const again = button(names.at(-1), () => history.splice(1));

    function lookup(scene, settings, _, frames) {
      const numbers = frames(history.at(-1));
      const sequels = JSON.parse(numbers.sequels);
      const points = scene.handles.map((handle) => position(handle, settings));
      const found = answers[scene.formula]?.(numbers, settings, points);
      next = found ? sequels.filter((_, k) => k === found.answer) : sequels;
      replies.forEach((reply, k) => (reply.disabled = !(k in next)));
      back.disabled = again.disabled = history.length === 1;
      const before = history.length > 1 ? Object.entries(frames(history.at(-2))) : [];
      return {
        frame: history.at(-1),
        previous: Object.fromEntries(before.map(([name, value]) => [`previous ${name}`, value])),
        stored: found?.stored ?? [],
        remark: found && !sequels.length ? NO_MORE_STAGES : (found?.remark ?? ""),
      };
    }
    return [lookup, [...replies, back, again]];
  }

  function withNumbers(trace, numbers) {
    const rows = numbers[trace.name] ?? [];
    // An empty layer gets a gap, so that its legend stays put.
    const column = (m) => (rows.length ? rows.map((row) => row[m]) : [null]);
    const text = (numbers[`${trace.name} labels`] ?? []).map(Parts.plainText);
    const depth = trace.type === "scatter" ? {} : { z: column(2) };
    return { ...trace, x: column(0), y: column(1), ...depth, text };
  }

  function tableOf(rows) {
    const cells = (row, k) => row.map((text) => element(k ? "td" : "th", { textContent: text }));
    return element("table", {}, ...rows.map((row, k) => element("tr", {}, ...cells(row, k))));
  }

  function start(root) {
    const data = JSON.parse(root.querySelector("script[type='application/json']").textContent);
    const plot = element("div", { className: "pm-plot" });
    const [note, remark] = ["pm-note", "pm-remark"].map((className) => element("p", { className }));
    const [choiceRows, rows] = [element("div"), element("div")];
    const redraw = Parts.whenFree(draw);
    const [choices, controls, packs] = [{}, {}, []];
    const [lookup, buttons] = data.console
      ? consoleLookup(data.console, redraw)
      : data.dialogue
        ? dialogueLookup(data.dialogue, redraw)
        : [gridLookup, []];
    const table = element("div", { className: "pm-readout" });
    if (data.laboratory) {
      buttons.push(element("button", { type: "button", onclick: reset }, RESET));
    }
    const actions = element("div", { className: "pm-buttons" }, ...buttons);
    const parts = data.laboratory ? [rows, actions, plot] : [plot, rows, actions];
    const body = element("div", { className: "pm-body" }, ...parts, note, table, remark);
    if (data.dialogue) plot.after(note, table); // the question comes before the means to answer it
    let [scene, layout, grips, canTurn] = [];
    note.setAttribute("aria-live", "polite");

    for (const [name, all] of Object.entries(data.choices)) {
      const kept = all.stored.map((value) => all.values.indexOf(value));
      const offered = { values: all.stored, texts: kept.map((k) => all.texts[k]) };
      choices[name] = Parts.control({ ...all, ...offered, start: kept.indexOf(all.start) }, redraw);
      if (kept.length > 1) choiceRows.append(choices[name].row);
    }
    root.prepend(element("div", { className: "pm-stage" }, choiceRows, body));

    const valuesOf = (all) => Object.fromEntries(Object.entries(all).map(([k, c]) => [k, c.value]));

    function moved({ description: { resets } }) {
      if (resets) controls[resets].index = controls[resets].description.start;
      redraw();
    }

    function reset() {
      for (const control of Object.values(controls)) control.index = control.description.start;
      redraw();
    }

    // A control that the next scene has too keeps its place, unless that scene is another case.
    function enter(next) {
      for (const [name, description] of Object.entries(next.controls)) {
        const same = JSON.stringify(controls[name]?.description) === JSON.stringify(description);
        if (!same || data.laboratory) controls[name] = Parts.control(description, moved);
      }
      const offered = Object.keys(next.controls).filter((name) => canMove(next, name));
      rows.replaceChildren(...offered.map((name) => controls[name].row));
      const isNarrow = root.clientWidth < WIDTH_FOR_3D;
      [scene, layout] = [next, structuredClone((isNarrow && next.narrow) || next.layout)];
      plot.style.height = `${layout.height}px`;
      // plotly fits a 3D view to the height alone, so on a phone the eye steps back.
      for (const eye of Object.values(layout).map((part) => part?.camera?.eye ?? {})) {
        for (const axis in eye) eye[axis] *= Math.max(1, WIDTH_FOR_3D / (root.clientWidth || Infinity));
      }
    }

    function drag(k, point) {
      const asked = {};
      scene.handles[k].axes.forEach((axis, m) => {
        if (Array.isArray(axis)) (asked[axis[0]] ??= []).push((point[m] - axis[1]) / axis[2]);
      });
      for (const [name, values] of Object.entries(asked)) {
        const mean = values.reduce((a, b) => a + b) / values.length;
        controls[name].index = nearestIndex(scene.controls[name].values, mean);
      }
      redraw();
    }

    function pick({ points }, hovering) {
      const found = points.find((point) => point.data.name === scene.pick?.layer);
      if (!found || (hovering && !scene.pick.hover)) return;
      const target = controls[scene.pick.control];
      if (target.value === found.pointNumber) return;
      target.index = target.description.values.indexOf(found.pointNumber);
      // plotly's 3D view is still inside its own drawing when it reports a point.
      setTimeout(redraw);
    }

    async function draw() {
      const [number] = onGrid(data.choices, Object.keys(choices), valuesOf(choices));
      if (scene !== data.scenes[number]) enter(data.scenes[number]);
      const drawable = !scene.layout.scene || (canTurn ??= Parts.hasWebGL());
      const stored = Math.min(number, data.packs.length - 1);
      const frames = await (packs[stored] ??= Parts.unpack(data.packs[stored]));
      root.classList.toggle("pm-drawn", drawable);
      body.hidden = !drawable;
      if (!drawable) {
        for (const still of root.querySelectorAll(".pm-still")) {
          still.hidden = Number(still.dataset.scene) !== number;
        }
        return;
      }
      const settings = valuesOf(controls);
      const found = lookup(scene, settings, stored, frames);
      const numbers = { ...found.previous, ...frames(found.frame), "nearest stored": found.stored };
      const positions = scene.handles.map((handle) => position(handle, settings));
      for (const { layer } of scene.handles) {
        numbers[layer] = positions.filter((_, k) => scene.handles[k].layer === layer);
      }
      if (scene.formula) Object.assign(numbers, Formulas[scene.formula](numbers, settings));
      const count = (whole, name) => numbers[name]?.length ?? whole;
      note.textContent = (numbers.note ?? "").replace(/\{(.+?)\}/g, count);
      table.replaceChildren(...(numbers.table ? [tableOf(numbers.table)] : []));
      remark.textContent = `${found.remark} ${data.laboratory ? STORED_SELECTION : ""}`.trim();
      const traces = scene.data.map((trace) => withNumbers(trace, numbers));
      await Plotly.react(plot, traces, layout, data.config);
      if (!grips) {
        grips = Parts.grips(plot, drag);
        plot.on("plotly_click", (event) => pick(event, false));
        plot.on("plotly_hover", (event) => pick(event, true));
      }
      const isFree = ({ axes }) => axes.some((axis) => Array.isArray(axis) && canMove(scene, axis[0]));
      grips.place(scene.handles.some(isFree) ? positions : []);
      root.dispatchEvent(new Event("drawn"));
    }
    redraw();
  }

  // plotly is several times the size of a page, so it is fetched only when an explorer needs it.
  // Until it has come, or if it never does, the still picture stays.
  let fetched;
  const withPlotly = () =>
    (fetched ??= new Promise((onload) =>
      window.Plotly ? onload() : document.head.append(element("script", { src: PLOTLY, onload })),
    ));

  // Each starts as it nears the screen, which keeps a long page quick to open.
  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        watcher.unobserve(target);
        withPlotly().then(() => start(target));
      }
    },
    { rootMargin: "600px" },
  );
  if (window.DecompressionStream) {
    document.querySelectorAll(".pm-explorer").forEach((root) => watcher.observe(root));
  }
})();

// The explorer's page. Every text goes in as a text node, so none is read as markup.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const model = linearModel(data);
  const DOTS = 12; // quarters in which the rate can be set
  const STEP = 0.25;
  const LARGE_SHOCK = 3; // standard deviations, from which `prism scenario` warns too
  const DEEPEST_FALL = 75; // percent
  const dates = [...data.past, ...data.quarters];
  const origin = data.past.length;
  const hasDrivers = data.drivers.length > 0;
  const levers = hasDrivers ? data.drivers : data.shocks;
  const state = { sliders: levers.map(() => 0), duration: hasDrivers ? 8 : 1, pins: new Map() };
  const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
  let result = model.answer(state);
  let hovered = null;
  let dragging = false;

  function make(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function fixed(value, decimals, signed = false) {
    if (value === null || !Number.isFinite(value)) return "–";
    const digits = Math.abs(value).toFixed(decimals);
    return Number(digits) === 0 ? digits : (value < 0 ? "−" : signed ? "+" : "") + digits;
  }

  // Charts

  function columns(v) {
    const { history, mean, p16, p84 } = data.variables[v];
    const fromLast = (path) => [...history.map((value, i) => (i === origin - 1 ? value : null)), ...path];
    const ahead = [p84, p16, mean, result.paths[v].quarterly].map(fromLast);
    return [dates.map((_, i) => i), [...history, ...mean.map(() => null)], ...ahead];
  }

  function rule(plot, from, to, stroke) {
    const { ctx } = plot;
    ctx.save();
    Object.assign(ctx, { strokeStyle: stroke, lineWidth: uPlot.pxRatio });
    ctx.setLineDash([2 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
    ctx.beginPath();
    ctx.moveTo(...from);
    ctx.lineTo(...to);
    ctx.stroke();
    ctx.restore();
  }

  function drawMarks(plot, { floor }) {
    const { left, top, width, height } = plot.bbox;
    const x = plot.valToPos(origin - 1, "x", true);
    rule(plot, [x, top], [x, top + height], colour("grey"));
    const y = floor === null ? NaN : plot.valToPos(floor, "y", true);
    if (y >= top && y <= top + height) rule(plot, [left, y], [left + width, y], colour("red"));
  }

  // The scale stands still under a drag, or the dot would run away from the pointer.
  function valueRange(plot, low, high, v) {
    if (v === model.rate && dragging) return [plot.scales.y.min, plot.scales.y.max];
    const { floor } = data.variables[v];
    const least = v === model.rate && floor !== null ? Math.min(low, floor) : low;
    const margin = 0.12 * (high - least) || 1;
    return [least - margin, high + margin];
  }

  function chart(variable, v) {
    const [holder, readout] = [make("div", { class: "plot" }), make("div", { class: "readout note" })];
    const heading = make("div", {}, make("b", {}, variable.label), " ", make("small", {}, variable.unit));
    const panel = make("section", { id: `chart-${v}` }, heading, readout, holder);
    byId("charts")[v === model.rate ? "prepend" : "append"](panel);
    const line = (name, width, dash) => ({ stroke: colour(name), width, dash, points: { show: false } });
    const axis = { stroke: colour("grey"), font: `12px ${colour("sans")}`, ticks: { show: false }, gap: 4 };
    const yearStarts = dates.flatMap((date, i) => (date.endsWith("Q1") && i < dates.length - 1 ? [i] : []));
    const options = {
      width: 300,
      height: 150,
      padding: [6, 8, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false }, sync: { key: "quarter" } },
      scales: { x: { time: false }, y: { range: (plot, low, high) => valueRange(plot, low, high, v) } },
      axes: [
        {
          ...axis,
          size: 22,
          grid: { show: false },
          ticks: { size: 4, width: 1, stroke: colour("grey") },
          splits: () => yearStarts,
          values: (_, splits) => splits.map((i) => dates[i].slice(0, 4)),
        },
        {
          ...axis,
          size: (_, labels) => 12 + 7 * Math.max(3, ...(labels ?? []).map((label) => label.length)),
          space: 28,
          grid: { stroke: colour("rule"), width: 1 },
          values: (_, splits) => splits.map((value) => String(Number(value.toPrecision(8))).replace("-", "−")),
        },
      ],
      series: [{}, line("ink", 1.5), line("band", 0), line("band", 0), line("blue", 1.5, [6, 4]), line("scenario", 2.5)],
      bands: [{ series: [2, 3], fill: colour("band") }],
      hooks: {
        draw: [(plot) => drawMarks(plot, variable), (plot) => v === model.rate && placeDots(plot)],
        setCursor: [(plot) => showValues(plot.cursor.idx ?? null)],
      },
    };
    const plot = new uPlot(options, columns(v), holder);
    new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: holder.clientHeight })).observe(holder);
    return { plot, readout };
  }

  function showValues(index) {
    hovered = index;
    const at = index ?? Math.min(origin + data.first + 3, dates.length - 1);
    charts.forEach(({ readout }, v) => {
      const { history, mean, decimals } = data.variables[v];
      if (at < origin) return readout.replaceChildren(`${dates[at]}: ${fixed(history[at], decimals)}`);
      const [scenario, baseline] = [result.paths[v].quarterly, mean].map((path) => fixed(path[at - origin], decimals));
      readout.replaceChildren(`${dates[at]}: `, make("b", {}, `scenario ${scenario}`), `, baseline ${baseline}`);
    });
  }

  // The dots on the policy rate's path

  const rateAt = (t) => result.paths[model.rate].quarterly[t];

  function pin(t, value) {
    if (value === null) state.pins.delete(t);
    else state.pins.set(t, Number(value.toFixed(data.variables[model.rate].decimals)));
    hovered = origin + t;
    update();
  }

  function dot(t) {
    const label = `${data.variables[model.rate].label} in ${data.quarters[t]}`;
    const roles = { role: "slider", "aria-label": label, "aria-orientation": "vertical" };
    const element = make("div", { class: "dot", tabindex: t === data.first ? 0 : -1, ...roles });
    let grip = null; // where the dot was taken, so that it does not jump to the pointer
    element.onpointerenter = () => dragging || showValues(origin + t); // the chart ignores events on its dots
    element.onpointerdown = (event) => {
      element.setPointerCapture(event.pointerId);
      grip = event.clientY - charts[model.rate].plot.valToPos(rateAt(t), "y");
      dragging = true;
    };
    element.onpointermove = (event) => {
      if (grip === null) return;
      const { plot } = charts[model.rate];
      pin(t, plot.posToVal(Math.max(0, Math.min(event.clientY - grip, plot.over.clientHeight)), "y"));
    };
    element.onlostpointercapture = () => {
      [grip, dragging] = [null, false];
      update();
    };
    element.ondblclick = () => pin(t, null);
    element.onfocus = () => {
      dots.forEach((other) => (other.tabIndex = other === element ? 0 : -1));
      showValues(origin + t);
    };
    element.onkeydown = (event) => {
      const change = { ArrowUp: STEP, ArrowDown: -STEP, PageUp: 4 * STEP, PageDown: -4 * STEP }[event.key];
      const side = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (change) pin(t, rateAt(t) + change);
      else if (side) dots.get(t + side)?.focus();
      else if (event.key === "Delete" || event.key === "Backspace") pin(t, null);
      else return;
      event.preventDefault();
    };
    return element;
  }

  function placeDots(plot) {
    const { decimals } = data.variables[model.rate];
    const { min, max } = plot.scales.y;
    dots.forEach((element, t) => {
      element.style.left = `${plot.valToPos(origin + t, "x")}px`;
      element.style.top = `${plot.valToPos(Math.max(min, Math.min(rateAt(t), max)), "y")}px`;
      element.style.width = `${plot.valToPos(1, "x") - plot.valToPos(0, "x")}px`;
      element.classList.toggle("pinned", state.pins.has(t));
      for (const [name, value] of Object.entries({ now: rateAt(t), min, max })) {
        element.setAttribute(`aria-value${name}`, value.toFixed(decimals));
      }
    });
  }

  // Sliders, tables and warnings

  function sliderRange({ reach, inPoints }) {
    if (!hasDrivers) return { min: -LARGE_SHOCK, max: LARGE_SHOCK, step: STEP };
    const step = reach > 20 ? 5 : reach > 4 ? 0.5 : STEP;
    return { min: inPoints ? -reach : -Math.min(reach, DEEPEST_FALL), max: reach, step };
  }

  // A driver's change, and the level to which that takes it if it has data.
  function sliderText(lever, value) {
    if (!hasDrivers) return fixed(value, 2, true);
    const change = `${fixed(value, lever.reach > 20 ? 0 : lever.reach > 4 ? 1 : 2, true)}${lever.inPoints ? " pt" : "%"}`;
    const level = fixed(model.driverAt(lever, value, data.first), lever.decimals);
    return lever.observed ? `${change} → ${level}` : change;
  }

  function slider(lever, s) {
    const id = `${hasDrivers ? "driver" : "shock"}-${lever.name}`;
    const input = make("input", { type: "range", id, ...sliderRange(lever), value: 0, autocomplete: "off" });
    const shown = make("span", { class: "size", "aria-hidden": true });
    const label = make("label", { for: input.id, title: lever.unit ?? "" }, lever.label);
    byId("sliders").append(make("div", { class: "slider" }, label, shown, input));
    input.oninput = () => {
      state.sliders[s] = input.valueAsNumber;
      update();
    };
    return { input, shown };
  }

  const heading = (scope, kind, text, detail = "") =>
    make("th", { scope, class: kind }, text, " ", make("small", {}, detail));

  function numberCell(value, base, decimals) {
    const change = fixed(value - base, decimals, true);
    const moved = make("small", {}, /[1-9]/.test(change) ? change : "");
    return make("td", { class: "number" }, make("span", {}, fixed(value, decimals)), " ", moved);
  }

  function fill(id, header, rows) {
    const row = (cells) => make("tr", {}, ...cells);
    byId(id).replaceChildren(make("thead", {}, row([make("td", {}), ...header])), make("tbody", {}, ...rows.map(row)));
  }

  function showTables() {
    const years = data.variables.map(({ label, annualUnit, annual, decimals }, v) => [
      heading("row", "text", label, annualUnit),
      ...annual.map((base, y) => numberCell(result.paths[v].annual[y], base, decimals)),
    ]);
    fill("annual", data.years.map((year) => heading("col", "number", year)), years);
    const quarters = data.quarters.map((quarter, t) => [
      heading("row", "text", quarter),
      ...data.variables.map(({ mean, decimals }, v) => numberCell(result.paths[v].quarterly[t], mean[t], decimals)),
    ]);
    fill("quarterly", data.variables.map(({ label, unit }) => heading("col", "number", label, unit)), quarters);
  }

  function showWarnings() {
    const found = [];
    const warn = (level, title, text) => found.push(make("p", { class: `notice ${level}` }, make("strong", {}, title), text));
    data.variables.forEach(({ label, floor }, v) => {
      const t = floor === null ? -1 : result.paths[v].quarterly.findIndex((value) => value < floor - 1e-5);
      const text = ` ${label} crosses it in ${data.quarters[t]}, so this linear answer is no longer right.`;
      if (t >= 0) warn("warning", "Below the lower bound.", text);
    });
    const given = data.drivers.map(({ shock }) => shock); // a tariff is a decision, and no chance event
    const largest = Math.max(...result.sizes.filter((_, s) => !given.includes(s)).flat().map(Math.abs));
    const text = ` This path takes a policy surprise of ${fixed(largest, 1)} standard deviations.`;
    if (largest > LARGE_SHOCK) warn("caution", "Implausible.", text);
    // A screen reader would repeat a warning that is put back unchanged.
    const unchanged = found.map((each) => each.textContent).join("") === byId("warnings").textContent;
    if (!unchanged) byId("warnings").replaceChildren(...found);
  }

  function update() {
    result = model.answer(state);
    charts.forEach(({ plot }, v) => plot.setData(columns(v)));
    sliders.forEach(({ input, shown }, s) => {
      input.value = state.sliders[s];
      shown.textContent = sliderText(levers[s], state.sliders[s]);
      input.setAttribute("aria-valuetext", shown.textContent);
      shown.classList.toggle("moved", state.sliders[s] !== 0);
    });
    showValues(hovered);
    showTables();
    showWarnings();
    byId("file").textContent = model.toml(result);
  }

  const open = [...data.quarters.keys()].slice(data.first, data.first + DOTS);
  const dots = new Map(model.rate < 0 ? [] : open.map((t) => [t, dot(t)]));
  const charts = [];
  charts.push(...data.variables.map(chart));
  charts[model.rate]?.plot.over.append(...dots.values());
  const sliders = levers.map(slider);

  byId("duration").value = state.duration;
  byId("duration").onchange = (event) => {
    state.duration = Number(event.target.value);
    update();
  };
  byId("reset").onclick = () => {
    state.sliders.fill(0);
    state.pins.clear();
    update();
  };
  byId("export").onclick = () => {
    const href = URL.createObjectURL(new Blob([model.toml(result)], { type: "application/toml" }));
    make("a", { href, download: "scenario.toml" }).click();
  };
  update();
})();

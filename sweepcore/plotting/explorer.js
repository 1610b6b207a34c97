// Brings each <div class="explorer"> to life. explorer.py writes the data that it holds.
"use strict";
(() => {
  const MOST_LINES = 24;
  const MOST_SURFACES = 6;
  const KINDS = [["surface", "Surface"], ["contour", "Contour"], ["line", "Lines"]];
  const DASHES = ["solid", "dash", "dashdot", "dot", "longdash", "longdashdot", "2px,2px"];
  const COLOURS = ["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b"];
  const DIVERGING = [[0, "#053061"], [0.25, "#6bacd1"], [0.5, "#f7f7f7"], [0.75, "#e48066"], [1, "#67001f"]];
  const INK = "#111";

  // Plotly reads tags and %{...} in any text, so users' words go in as entities.
  const plain = (text) => String(text).replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);
  const range = (count) => Array.from({ length: count }, (_, index) => index);

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function hasWebGL() {
    hasWebGL.known ??= Boolean(document.createElement("canvas").getContext("webgl"));
    return hasWebGL.known;
  }

  // Where a table of heights crosses a level, as pairs of [column, row] between the grid's points.
  function crossings(heights, level) {
    const segments = [];
    for (const row of range(heights.length - 1)) {
      for (const column of range(heights[0].length - 1)) {
        const corners = [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]];
        const above = corners.map(([i, j]) => heights[j][i] - level);
        if (!above.every(Number.isFinite)) continue;
        const points = [];
        corners.forEach((corner, side) => {
          const next = (side + 1) % 4;
          if (above[side] > 0 === above[next] > 0) return;
          const share = above[side] / (above[side] - above[next]);
          points.push(corner.map((place, axis) => place + share * (corners[next][axis] - place)));
        });
        if (points.length) segments.push(points.slice(0, 2));
        if (points.length > 2) segments.push(points.slice(2));
      }
    }
    return segments;
  }

  // The coordinate at a fractional place of its grid.
  function between(values, place, isLog) {
    const [first, last, share] = [values[Math.floor(place)], values[Math.ceil(place)], place % 1];
    return isLog ? first * (last / first) ** share : first + (last - first) * share;
  }

  class Explorer {
    constructor(root) {
      const data = JSON.parse(root.querySelector("script").textContent);
      Object.assign(this, { root, notice: data.notice, colours: data.colours, dims: new Map(data.dims), variables: new Map(data.variables) });
      // A slider starts in the middle of its numbers, or at the first of its words.
      this.places = new Map(data.dims.map(([dim, axis]) => [dim, axis.words ? 0 : (axis.values.length - 1) >> 1]));
      this.logs = new Map(); // the scales that the reader has changed
      this.choose(data.start.variable, data.start);
      if (this.variable.isDeviation) this.leaveTheReference();
      for (const [axis, scale] of [[this.dims.get(this.x), data.start.xscale], [this.dims.get(this.y), data.start.yscale], [this.variable, data.start.zscale]]) {
        if (scale) this.logs.set(axis, scale === "log");
      }
      if (this.kind === "surface" && !hasWebGL()) {
        if (root.querySelector("img")) return;
        this.kind = "contour";
      }
      this.parts = Object.fromEntries(["choices", "chart", "sliders", "notice"].map((name) => [name, element("div", { className: name })]));
      root.replaceChildren(...Object.values(this.parts));
      this.rebuild();
    }

    // The reference deviates by 0 from itself, which is no view to open with.
    leaveTheReference() {
      const deviates = () => this.slice().flat().some(Boolean);
      for (const dim of this.sliding()) {
        const start = this.places.get(dim);
        for (let place = 0; place < this.size(dim) && !deviates(); place++) this.places.set(dim, place);
        if (!deviates()) this.places.set(dim, start);
      }
    }

    // Take a variable, and keep of the wanted axes and kind what it allows.
    choose(name, wanted) {
      this.name = name;
      this.variable = this.variables.get(name);
      this.variable.numbers ??= new Float64Array(Uint8Array.from(atob(this.variable.values), (c) => c.charCodeAt(0)).buffer);
      const merit = (dim) => this.dims.get(dim).rank + (this.variable.isMap ? { x: 2e9, y: 1e9 }[dim] ?? 0 : 0);
      this.free = this.variable.dims.filter((dim) => this.size(dim) > 1).sort((a, b) => merit(b) - merit(a));
      this.hue = this.free.length > 2 && this.free.includes(wanted.hue) ? wanted.hue : undefined;
      const axes = this.free.filter((dim) => dim !== this.hue);
      this.x = axes.includes(wanted.x) ? wanted.x : axes.find((dim) => dim !== wanted.y) ?? axes[0];
      const others = axes.filter((dim) => dim !== this.x);
      this.y = others.includes(wanted.y) ? wanted.y : wanted.y === "" && wanted.kind === "line" ? undefined : others[0];
      const wide = this.y !== undefined && (this.hue !== undefined || this.dims.get(this.y).rank > 10);
      this.kind = this.y === undefined ? "line" : wanted.kind ?? (this.variable.isMap ? "contour" : wide ? "surface" : "line");
    }

    size(dim) {
      return this.dims.get(dim).values.length;
    }

    // The dimension that has a surface for each of its values, if any.
    layered() {
      return this.kind === "surface" ? this.hue : undefined;
    }

    sliding() {
      return this.free.filter((dim) => ![this.x, this.y, this.layered()].includes(dim));
    }

    isLog(axis) {
      return !axis.words && (this.logs.get(axis) ?? axis.log);
    }

    // The values as [y][x], at the sliders' places.
    slice(places = this.places) {
      let [start, stride, strides] = [0, 1, new Map()];
      for (const dim of [...this.variable.dims].reverse()) {
        strides.set(dim, stride);
        if (dim !== this.x && dim !== this.y) start += stride * places.get(dim);
        stride *= this.size(dim);
      }
      const steps = (dim) => (dim === undefined ? [0] : range(this.size(dim)).map((index) => index * strides.get(dim)));
      return steps(this.y).map((row) => steps(this.x).map((column) => this.variable.numbers[start + row + column]));
    }

    menu(text, key, options, current) {
      const menu = element("select", { name: key }, ...options.map(([value, words]) => new Option(words, value, false, value === current)));
      menu.onchange = () => {
        const wanted = { kind: this.kind, x: this.x, y: this.y ?? "", hue: this.hue, [key]: menu.value };
        if (key !== "hue" && menu.value === this.hue) wanted.hue = undefined;
        if (wanted.x === wanted.y) wanted[key === "x" ? "y" : "x"] = this[key];
        if (key === "variable" && this.free.length < 2) wanted.kind = wanted.y = undefined;
        this.choose(wanted.variable ?? this.name, wanted);
        this.rebuild();
      };
      return options.length > 1 ? [element("label", {}, text, menu)] : [];
    }

    logBox(text, axis, values) {
      if (!axis || axis.words || !values.some((value) => value > 0)) return [];
      const box = element("input", { type: "checkbox", checked: this.isLog(axis) });
      box.onchange = () => (this.logs.set(axis, box.checked), this.draw());
      return [element("label", {}, box, `log ${text}`)];
    }

    slider(dim) {
      const axis = this.dims.get(dim);
      const input = element("input", { type: "range", name: dim, max: this.size(dim) - 1, value: this.places.get(dim) });
      const shown = element("output", { innerHTML: axis.amounts[input.value] });
      input.oninput = () => {
        this.places.set(dim, Number(input.value));
        shown.innerHTML = axis.amounts[input.value];
        this.draw();
      };
      return element("label", {}, `${axis.name}: `, shown, input);
    }

    rebuild() {
      const dims = this.free.map((dim) => [dim, this.dims.get(dim).name]);
      const [x, y, isLine] = [this.dims.get(this.x), this.dims.get(this.y), this.kind === "line"];
      const kinds = KINDS.filter(([kind]) => dims.length > 1 && (kind !== "surface" || hasWebGL()));
      const further = dims.filter(([dim]) => dim !== this.x && dim !== this.y);
      this.parts.choices.replaceChildren(
        ...this.menu("Output", "variable", [...this.variables].map(([name, each]) => [name, each.name]), this.name),
        ...this.menu("View", "kind", kinds, this.kind),
        ...this.menu("x", "x", dims, this.x),
        ...this.menu(isLine ? "Colours" : "y", "y", dims.length < 2 ? [] : [...dims, ...(isLine ? [["", "None"]] : [])], this.y ?? ""),
        ...this.menu("Surfaces", "hue", this.kind === "surface" ? [["", "One"], ...further] : [], this.hue ?? ""),
        ...this.logBox("x", x, x?.values),
        ...this.logBox("y", isLine ? undefined : y, y?.values),
        ...this.logBox("value", x && this.variable, this.variable.numbers),
      );
      this.parts.sliders.replaceChildren(...this.sliding().map((dim) => this.slider(dim)));
      this.draw();
    }

    axis(axis, first = 0) {
      const ticks = axis.words ? { tickvals: axis.words.map((_, index) => first + index), ticktext: axis.words } : {};
      const type = this.isLog(axis) ? "log" : "linear";
      return { title: { text: axis.label }, type, exponentformat: "power", automargin: true, zeroline: false, ...ticks };
    }

    // Seen at a slant, Plotly's digits between the decades would run into each other.
    floorAxis(axis) {
      const places = axis.values.filter((value) => value > 0);
      const decades = Math.log10(Math.max(...places) / Math.min(...places));
      return { ...this.axis(axis), ...(this.isLog(axis) && decades > 1.99 && decades < 6 ? { dtick: 1 } : {}) };
    }

    // Each point's own words, so that they hold the dataset's value whatever the scale.
    hovers(values) {
      const [x, y, value] = [this.dims.get(this.x), this.dims.get(this.y), this.variable];
      const at = (axis, index) => (axis ? `${axis.markup}: ${axis.amounts[index]}<br>` : "");
      const amount = (number) => value.words?.[number - 1] ?? plain(`${Number(number.toPrecision(7))} ${value.unit}`);
      const columns = values[0].map((_, index) => at(x, index));
      return values.map((row, j) => row.map((number, i) => `${columns[i]}${at(y, j)}${value.markup}: ${amount(number)}`));
    }

    lines(values, notices) {
      const [x, y] = [this.dims.get(this.x), this.dims.get(this.y)];
      const step = Math.ceil(values.length / MOST_LINES);
      const [shown, hovers] = [range(values.length).filter((index) => index % step === 0), this.hovers(values)];
      if (step > 1) notices.push(`${shown.length} of ${values.length} lines are drawn.`);
      const mode = x.words || !x.isJoined || this.variable.words ? "markers" : x.values.length <= 12 ? "lines+markers" : "lines";
      const traces = shown.map((index, number) => ({
        type: "scatter", mode, x: x.values, y: values[index], hovertext: hovers[index], hoverinfo: "text",
        name: y ? y.amounts[index] : "", line: { dash: DASHES[number % DASHES.length] },
      }));
      const layout = { xaxis: this.axis(x), yaxis: this.axis(this.variable, 1), hovermode: "closest", ...this.legend(y) };
      return [[...traces, ...this.limits(notices).map((limit) => this.limitLine(limit))], layout];
    }

    legend(axis) {
      const below = this.root.clientWidth < 600 ? { orientation: "h", y: -0.25, yanchor: "top" } : {};
      return { showlegend: Boolean(axis), legend: { title: { text: axis?.markup ?? "", side: "top" }, ...below } };
    }

    // Those that the scale has a place for.
    limits(notices) {
      const limits = this.variable.limits.filter(({ level }) => level > 0 || !this.isLog(this.variable));
      if (limits.length < this.variable.limits.length) notices.push("A limit of 0 or less has no place on a log scale.");
      return limits;
    }

    limitLine({ level, text }) {
      const x = this.dims.get(this.x);
      const places = x.values.filter((value) => value !== null && (value > 0 || !this.isLog(x)));
      return {
        type: "scatter", mode: "lines+text", name: text, x: [places[0], places.at(-1)], y: [level, level],
        text: [text, ""], textposition: "top right", line: { color: INK, width: 1.5, dash: "dash" }, showlegend: false, hoverinfo: "skip",
      };
    }

    // Each limit's contour on all the sheets, and a label in its middle.
    limitContours(sheets, notices) {
      const [traces, labels] = [[], []];
      const [logX, logY] = [this.x, this.y].map((dim) => this.isLog(this.dims.get(dim)));
      for (const { level, text, caption } of this.limits(notices)) {
        const segments = sheets.flatMap(({ x, y, heights }) => crossings(heights, this.scaled(level))
          .map((ends) => ends.map(([column, row]) => [between(x, column, logX), between(y, row, logY)])));
        if (!segments.length) {
          notices.push(`The values in view do not cross ${caption}.`);
          continue;
        }
        const along = (pick) => segments.flatMap((ends) => [...ends.map(pick), null]);
        const trace = { mode: "lines", name: text, x: along(([x]) => x), y: along(([, y]) => y), showlegend: false, hoverinfo: "skip" };
        const [x, y] = segments[segments.length >> 1][0];
        // Plotly places a label on a log axis by its exponent.
        const label = { text, x: logX ? Math.log10(x) : x, y: logY ? Math.log10(y) : y, showarrow: false, bgcolor: "#ffffffd9" };
        if (this.kind === "surface") {
          traces.push({ ...trace, type: "scatter3d", z: along(() => level), line: { color: INK, width: 6 } });
          labels.push({ ...label, z: this.scaled(level) });
        } else {
          const rim = { ...trace, type: "scatter", line: { color: "white", width: 4.5 } };
          traces.push(rim, { ...rim, line: { color: INK, width: 2 } });
          labels.push(label);
        }
      }
      return [traces, labels];
    }

    scaled(number) {
      if (!this.isLog(this.variable)) return number;
      return number > 0 ? Math.log10(number) : NaN;
    }

    // The least and greatest of all values, so that colours and heights keep their meaning while a slider moves.
    extent() {
      let [low, high] = [Infinity, -Infinity];
      for (const number of this.variable.numbers) {
        const value = this.scaled(number);
        if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
      return low < high ? [low, high] : undefined;
    }

    // A slice without the rows and columns that have no place on their axis. Its `heights` are on the value's scale.
    sheet(values) {
      const [x, y] = [this.dims.get(this.x), this.dims.get(this.y)];
      const kept = (axis) => range(axis.values.length).filter((index) => (this.isLog(axis) ? axis.values[index] > 0 : axis.values[index] !== null));
      const [columns, rows] = [kept(x), kept(y)];
      const cut = (table) => rows.map((row) => columns.map((column) => table[row][column]));
      const heights = cut(values).map((row) => row.map((number) => (this.variable.isBlankAtZero && !number ? NaN : this.scaled(number))));
      return {
        x: columns.map((index) => x.values[index]), y: rows.map((index) => y.values[index]),
        z: cut(values), heights, hovertext: cut(this.hovers(values)),
      };
    }

    // A deviation's colours are centred on 0.
    colouring() {
      const extent = this.extent();
      if (!this.variable.isDeviation || this.isLog(this.variable)) return [this.colours ?? "Viridis", extent];
      const reach = extent ? Math.max(...extent.map(Math.abs)) : 1;
      return [this.colours ?? DIVERGING, [-reach, reach]];
    }

    contour(values, notices) {
      const [x, y, value] = [this.dims.get(this.x), this.dims.get(this.y), this.variable];
      const sheet = this.sheet(values);
      const [colorscale, extent] = this.colouring();
      const style = value.isMap || value.words ? { type: "heatmap" } : { type: "contour", ncontours: 20, line: { width: 0.3 } };
      const trace = {
        ...style, x: sheet.x, y: sheet.y, z: sheet.heights, hovertext: sheet.hovertext, hoverinfo: "text",
        colorscale, zmin: extent?.[0], zmax: extent?.[1],
        colorbar: { title: { text: value.label, side: "right" }, thickness: 14, ...this.colourTicks(extent) },
      };
      const yaxis = { ...this.axis(y), ...(value.isMap && x.unit === y.unit ? { scaleanchor: "x" } : {}) };
      const [contours, annotations] = this.limitContours([sheet], notices);
      return [[trace, ...contours], { xaxis: this.axis(x), yaxis, annotations }];
    }

    // The places along the hue that get a surface.
    layers(notices) {
      const size = this.size(this.hue);
      const step = Math.ceil((size - 1) / (MOST_SURFACES - 1));
      const places = range(size).filter((place) => place % step === 0 || place === size - 1);
      if (places.length < size) notices.push(`${places.length} of ${size} surfaces are drawn.`);
      return places;
    }

    surfaces(slices, layers, notices) {
      const hue = this.dims.get(this.hue);
      const sheets = slices.map((values) => this.sheet(values));
      const [colorscale, extent] = this.colouring();
      const traces = sheets.map(({ x, y, z, heights, hovertext }, number) => {
        const trace = { type: "surface", x, y, z, hovertext, hoverinfo: "text", showscale: false };
        if (!hue) return { ...trace, surfacecolor: heights, colorscale, cmin: extent?.[0], cmax: extent?.[1] };
        // They are opaque, since Plotly paints translucent surfaces in their order and not by their depth.
        const colour = this.colours ? this.colours[Math.round(2 + 12 * number / (sheets.length - 1))][1] : COLOURS[number];
        return { ...trace, name: hue.amounts[layers[number]], showlegend: true, colorscale: [[0, colour], [1, colour]] };
      });
      const [contours, annotations] = this.limitContours(sheets, notices);
      const scene = {
        xaxis: this.floorAxis(this.dims.get(this.x)), yaxis: this.floorAxis(this.dims.get(this.y)),
        zaxis: { ...this.axis(this.variable, 1), range: this.extent() },
        aspectmode: "cube", camera: { eye: this.eye(sheets.at(-1).heights), center: { z: -0.18 } }, annotations,
      };
      const legend = { title: { text: hue?.markup ?? "" }, x: 0, y: 1, bgcolor: "#ffffffb0" };
      return [[...traces, ...contours], { scene, showlegend: Boolean(hue), legend, margin: { l: 0, r: 0, t: 0, b: 0 } }];
    }

    // Look from the side where the surface is low, so that it does not hide itself.
    eye(heights) {
      // The view's angle is fixed by its height, so a narrow chart must stand back to show its labels.
      const { clientHeight, clientWidth } = this.parts.chart;
      const distance = Math.max(1.35, 1.8 * clientHeight / (clientWidth || Infinity));
      const sum = (numbers = []) => numbers.reduce((total, number) => total + (number || 0), 0);
      const side = (first, last) => (sum(last) <= sum(first) ? distance : -distance);
      const x = side(heights.map((row) => row[0]), heights.map((row) => row.at(-1)));
      return { x, y: side(heights[0], heights.at(-1)), z: 0.85 * distance };
    }

    // What the view cannot show of these axes and values.
    omissions(axes, numbers) {
      const notices = [];
      for (const axis of axes) {
        const values = axis === this.variable ? numbers : axis.values;
        if (this.isLog(axis) && values.some((value) => value !== null && value <= 0)) {
          notices.push(`${axis.name} is shown only above 0, on its log scale.`);
        }
        if (axis.unplaced?.length) notices.push(`${axis.name} = ${axis.unplaced[0]} has no place on its axis.`);
      }
      const missing = this.variable.isDensity ? 0 : numbers.filter(Number.isNaN).length;
      if (missing) notices.push(`${missing} of ${numbers.length} points have no finite value.`);
      return notices;
    }

    colourTicks(extent) {
      const value = this.variable;
      if (value.words) return { tickvals: value.words.map((_, index) => index + 1), ticktext: value.words };
      if (!this.isLog(value) || !extent) return {};
      const [first, decades] = [Math.floor(extent[0]), extent[1] - extent[0]];
      const multiples = decades > 3 ? [1] : decades > 1 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
      const marks = range(Math.ceil(decades) + 2).flatMap((power) => multiples.map((each) => each * 10 ** (first + power)));
      return { tickvals: marks.map(Math.log10), ticktext: marks.map((mark) => (mark >= 1e5 || mark < 1e-3 ? mark.toExponential(0) : String(Number(mark.toPrecision(2))))) };
    }

    draw() {
      const [values, chart, notices] = [this.slice(), this.parts.chart, this.notice ? [this.notice] : []];
      this.isReleased = false;
      let drawing;
      if (chart.classList.contains("single") || this.x === undefined) {
        Plotly.purge(chart);
        chart.replaceChildren();
      }
      chart.classList.toggle("single", this.x === undefined);
      if (this.x === undefined) {
        chart.textContent = `${this.variable.name}: ${Number(values[0][0].toPrecision(7))} ${this.variable.unit}`;
      } else {
        const shown = [this.dims.get(this.x), this.kind === "line" ? undefined : this.dims.get(this.y), this.variable];
        const layers = this.layered() === undefined ? [] : this.layers(notices);
        const slices = layers.length ? layers.map((place) => this.slice(new Map(this.places).set(this.hue, place))) : [values];
        notices.push(...this.omissions(shown.filter(Boolean), slices.flat(2)));
        const [traces, layout] = {
          line: () => this.lines(values, notices),
          contour: () => this.contour(values, notices),
          surface: () => this.surfaces(slices, layers, notices),
        }[this.kind]();
        // While a slider moves, the reader's turn and zoom stay.
        const uirevision = JSON.stringify([this.name, this.kind, this.x, this.y, shown.map((axis) => axis && this.isLog(axis))]);
        const frame = { uirevision, margin: { l: 10, r: 10, t: 30, b: 10 }, font: { size: this.root.clientWidth < 600 ? 10 : 12 } };
        // A report must still scroll when the pointer crosses a surface.
        const config = { responsive: true, displaylogo: false, scrollZoom: Boolean(this.root.closest(".alone")), modeBarButtonsToRemove: ["sendChartToCloud"] };
        drawing = Plotly.react(chart, traces, { ...frame, ...layout }, config);
      }
      this.parts.notice.textContent = notices.join(" ");
      this.busyUntil(drawing);
    }

    // A browser allows only a few 3-D views at once. The chart keeps its place and its controls, and is drawn again later.
    release() {
      if (this.kind !== "surface" || !this.parts || this.isReleased) return;
      const contexts = [...this.parts.chart.querySelectorAll("canvas")].map((canvas) => canvas.getContext("webgl"));
      Plotly.purge(this.parts.chart);
      contexts.forEach((context) => context?.getExtension("WEBGL_lose_context")?.loseContext());
      this.isReleased = true;
    }

    // Plotly draws in the background, and a surface takes a drag only after its next frame.
    async busyUntil(drawing) {
      const turn = (this.turn = {});
      this.root.setAttribute("aria-busy", "true");
      await drawing;
      await new Promise(requestAnimationFrame);
      if (this.turn === turn) this.root.setAttribute("aria-busy", "false");
    }
  }

  // Each view takes a moment, so those of a report start as they come into sight.
  function start() {
    const explorers = new Map();
    const watcher = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        const explorer = explorers.get(target);
        if (!isIntersecting) explorer?.release();
        else if (!explorer) explorers.set(target, new Explorer(target));
        else if (explorer.isReleased) explorer.draw();
      }
    }, { rootMargin: "400px" });
    document.querySelectorAll(".explorer").forEach((root) => (root.closest(".alone") ? new Explorer(root) : watcher.observe(root)));
  }

  // In a notebook each page is a frame. The first lends its copy of Plotly to the others, through the notebook's window.
  function notebook() {
    try {
      return parent !== window && parent.document ? parent : {};
    } catch {
      return {}; // a frame within another site's page
    }
  }

  async function borrowPlotly() {
    const advice = element("p", { className: "notice" }, "This page borrows Plotly from the notebook's first page of sc.explore. " +
      "Scroll to that page, or if it is gone, run this cell again with sc.explore(…, standalone=True).");
    document.querySelector("main").append(advice);
    while (!notebook().sweepcorePlotly) await new Promise((resolve) => setTimeout(resolve, 200));
    advice.remove();
    document.head.append(element("script", { textContent: notebook().sweepcorePlotly }));
  }

  const library = document.getElementById("plotly-library");
  if (library) {
    notebook().sweepcorePlotly = library.textContent;
    start();
  } else {
    borrowPlotly().then(start);
  }
})();
